"""Regions of a subset of the line.

A sharp segment is cut between the ends of the balls, never at them, so that a ball can shrink a
little and keep its segments. Once a segment holds one such end at most, a single point of it
lies outside every ball that does not hold it all. That is why the search is exact.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

from metricspaces._cells.region import Disc, Region, Spot
from metricspaces._exact.quick import ZERO, Deferred, Quick, quick, rough, settle
from metricspaces._random import Rng

if TYPE_CHECKING:
    from metricspaces._spaces.line import LineSet

_HALF = quick(0.5)


class Segment(Region):
    """The points of a set from `low` to `high`, which are two of them."""

    def __init__(self, points: LineSet | None, low: Quick, high: Quick, sharp: bool) -> None:
        self._points = points  # None where every number in between belongs.
        self._low, self._high = low, high
        self.size = rough(high - low)
        self.is_exact = sharp

    def locate(self, point: Any) -> Spot:
        return quick(point, "a point of the line")

    def between(self, spot: Spot, center: Spot) -> Quick:
        return abs(spot - center)

    def near(self, center: Spot) -> Quick:
        if center < self._low:
            return self._low - center
        return center - self._high if center > self._high else ZERO

    def far(self, center: Spot) -> Quick:
        return max(center - self._low, self._high - center)

    def probe(self, discs: Sequence[Disc], rng: Rng) -> Any:
        if not self.is_exact:  # A random point keeps ties between closed balls away.
            quarter = (self._high - self._low) * quick(0.25)
            start = self._low + quarter * quick(0.5 + int(rng.random() * 2**20) / 2**20)
            stretches = [(start, start + quarter + quarter), (self._low, self._high)]
        else:
            gaps = sorted(self._gaps(discs), key=lambda gap: rough(gap[0] - gap[1]))
            stretches = [*gaps, *self._exposed(discs), (self._low, self._high)]
        return next(x for ends in stretches if (x := self._point_within(*ends)) is not None)

    def split(self, discs: Sequence[Disc], blocker: Disc | None) -> Sequence[Region]:
        ends = self._ends(discs) if self.is_exact else [self._low, self._high]
        if len(ends) > 1 and ends[0] != ends[-1]:
            skipped = (len(ends) - 1) // 4
            central = itertools.pairwise(ends[skipped : len(ends) - skipped])
            cut = _inside(*max(central, key=lambda pair: rough(pair[1] - pair[0])))
        elif blocker is not None and self._low != self._high:
            cut = ends[0]  # It is not a point of the set, or the probe would have been there.
        else:
            return []
        left = right = cut
        if self._points is not None:
            left, right = (
                quick(f(settle(cut))) for f in (self._points._before, self._points._after)
            )
        return [
            Segment(self._points, low, high, self.is_exact)
            for low, high in ((self._low, left), (right, self._high))
        ]

    def _ends(self, discs: Sequence[Disc]) -> list[Quick]:
        """The distinct ends of the balls within this segment, in order."""
        ends = (x for center, radius in discs for x in (center - radius, center + radius))
        within = sorted(x for x in ends if self._low <= x <= self._high)
        return [x for x, _ in itertools.groupby(within)]

    def _gaps(self, discs: Sequence[Disc]) -> Iterator[tuple[Quick, Quick]]:
        """The closed stretches outside the balls, bar those that hold the whole segment."""
        reached = self._low
        spans = [(center - radius, center + radius) for center, radius in discs]
        for start, stop in sorted(spans, key=lambda span: span[0]):
            if start >= self._low or stop <= self._high:
                if reached <= min(start, self._high):
                    yield reached, min(start, self._high)
                reached = max(reached, stop)
        if reached <= self._high:
            yield reached, self._high

    def _exposed(self, discs: Sequence[Disc]) -> list[tuple[Quick, Quick]]:
        """The widest stretch with no end of a ball inside. Other axes of a product may clear it."""
        stops = itertools.pairwise([self._low, *self._ends(discs), self._high])
        return [max(stops, key=lambda pair: rough(pair[1] - pair[0]))]

    def _point_within(self, low: Quick, high: Quick) -> Any:
        """A point of the set near the middle, as a float where one will do."""
        middle = (low + high) * _HALF
        if self._points is not None:
            found = (f(settle(middle)) for f in (self._points._after, self._points._before))
            within = [x for x in found if low <= quick(x) <= high]
            return min(within, key=lambda x: rough(abs(quick(x) - middle)), default=None)
        near = rough(middle)
        if abs(near) * 1e-12 < rough(high - low) < float("inf") and low < quick(near) < high:
            return near
        value = settle(middle)
        return near if value == near and quick(near) == middle else value


def _inside(low: Quick, high: Quick) -> Quick:
    """A number strictly between two others, rational if they are not too close."""
    middle = (low + high) * _HALF
    if isinstance(middle, Deferred) and low < (near := quick(rough(middle))) < high:
        return near
    return middle
