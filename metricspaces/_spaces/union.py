"""Disjoint unions."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from metricspaces._bounds import Bounds
from metricspaces._cells.combined import Pieces
from metricspaces._cells.custom import region_of
from metricspaces._covering import TIME_LIMIT, Kind, count, net
from metricspaces._dimensions import dimensions, largest, least, local_dimension, local_values
from metricspaces._errors import InputError, UndecidedError
from metricspaces._exact import (
    Number,
    Real,
    exact,
    is_equal,
    less,
    literal,
    maximum,
    positive,
    show,
    tidy,
    to_float,
)
from metricspaces._exact.quick import quick
from metricspaces._fatness import Layers, fat_points, layers_of
from metricspaces._lazy import lazy_chain, lazy_map
from metricspaces._random import Rng, below, seeded
from metricspaces._scaling import doubling, merged_jumps, summed_envelope
from metricspaces._space import Dimensions, Point, Space, as_space, brief
from metricspaces._spaces.composite import Composite
from metricspaces._subsets import EmptySpace, all_of, includes, nearest


class Union(Composite):
    """Spaces side by side. A point is a pair (number of the part, its point there).

    Points of different parts are `gap` apart. That is at least the largest diameter, and by
    default equal to it, or 1 if all parts are single points. To unite subsets of one space
    at their own distances, use `Subspace`.

    >>> from metricspaces import Cube, Interval
    >>> Union(Interval(), Cube(2)).distance((0, 0.5), (1, (0, 0)))
    1
    """

    def __init__(self, *parts: Space, gap: Number | None = None) -> None:
        if not parts:
            raise InputError("a union needs at least one part")
        self.parts = tuple(map(as_space, parts))
        self._filled = {i: part for i, part in enumerate(self.parts) if not part.is_empty}
        widest = maximum(map(_width, self.parts))
        self._default_gap = 1 if widest == 0 else widest
        self.gap = self._default_gap if gap is None else positive(gap, "the gap")
        if less(self.gap, widest):
            raise InputError(f"the gap {gap} is less than a part's diameter, {show(widest)}")

    def _key(self) -> tuple[Any, ...]:
        return self.parts, self.gap

    def _text(self, write: Callable[[Space], str]) -> str:
        gap = f", gap={literal(self.gap)}" * (self.gap != self._default_gap)
        return f"Union({', '.join(map(write, self.parts))}{gap})"

    def __repr__(self) -> str:
        return self._text(repr)

    def __str__(self) -> str:
        return self._text(str)

    def _with(self, parts: Iterable[Space]) -> Space:
        union = Union(*parts, gap=self.gap)
        return EmptySpace() if union.is_empty else union

    def _tagged(self, gather: Callable[[Space], Any], tag: Any = lambda i, x: (i, x)) -> Any:
        """Chain what each part gives, each item under the number of its part."""
        found = {i: gather(part) for i, part in self._filled.items()}
        if any(items is None for items in found.values()):
            return None
        return lazy_chain([lazy_map(partial(tag, i), items) for i, items in found.items()])

    # ----- The space

    def _is_pair(self, point: Any) -> bool:
        is_pair = isinstance(point, tuple) and len(point) == 2
        return is_pair and isinstance(point[0], int) and 0 <= point[0] < len(self.parts)

    def _across(self, u: Point, v: Point) -> bool:
        for point in (u, v):
            if not self._is_pair(point):
                raise InputError(
                    f"{brief(repr(point))} is not a pair (number of the part, its point)"
                )
        return bool(u[0] != v[0])

    def distance(self, u: Point, v: Point) -> Real:
        return self.gap if self._across(u, v) else self.parts[u[0]].distance(u[1], v[1])

    @property
    def diameter(self) -> Real:
        return self.gap if len(self._filled) > 1 else maximum(exact(p.diameter) for p in self.parts)

    @property
    def _extent(self) -> Real:
        return self.gap if len(self._filled) > 1 else maximum(p._extent for p in self.parts)

    def __contains__(self, point: Any) -> bool:
        return self._is_pair(point) and point[1] in self.parts[point[0]]

    def sample(self, rng: Rng) -> Point:
        index = [*self._filled, 0][below(rng, len(self._filled))]
        return index, self.parts[index].sample(rng)

    @property
    def is_metric(self) -> bool:
        return all(part.is_metric for part in self.parts)

    @property
    def is_ultrametric(self) -> bool:
        return all(part.is_ultrametric for part in self.parts)

    @property
    def is_empty(self) -> bool:
        return not self._filled

    def finite_points(self) -> Collection[Point] | None:
        return self._tagged(lambda part: part.finite_points())  # type: ignore[no-any-return]

    # ----- Covers

    def _count(self, kind: Kind, r: Real, time_limit: float) -> Bounds:
        share = time_limit / len(self._filled)
        counts = {part: count(part, kind, r, share) for part in self._filled.values()}
        given = [(f"part {i}", counts[part]) for i, part in self._filled.items()]
        tag = _PartSet if kind == "covering" else lambda i, x: (i, x)
        return Bounds(
            sum(part.lower for _, part in given),
            tidy(sum(part.upper for _, part in given)),
            reason="the parts are more than r apart, so their numbers add",
            witness=self._tagged(lambda part: counts[part].witness, tag),
            given=given,
        )

    def derive_net(self, r: Real) -> Collection[Point] | None:
        return self._tagged(lambda part: net(part, r)) if less(r, self.gap) else None

    # ----- Dimensions

    def derive_dimensions(self) -> Dimensions:
        parts = [(brief(part), dimensions(part)) for part in self._filled.values()]
        return Dimensions(
            largest(((name, d.cov) for name, d in parts), "the largest over the parts"),
            least(((name, d.min_cov) for name, d in parts), "the least over the parts, all open"),
            largest(((name, d.max_min_cov) for name, d in parts), "the largest over the parts"),
            all(d.regular for _, d in parts),
        )

    def derive_local_dimension(self, point: Point) -> Bounds:
        return local_dimension(self.parts[point[0]], point[1])

    def derive_fat_points(self, d: Real) -> Space:
        return self._with(fat_points(part, d) for part in self.parts)

    def _local_dimensions(self, limit: Real) -> Iterable[Real] | None:
        found = self._tagged(lambda part: local_values(part, limit))
        return found and [value for _, value in found]

    def _layers(self, d: Real) -> Layers | None:
        if all(part._layers(d) is None for part in self.parts):
            return None
        parts = [layers_of(part, d) for part in self.parts]
        return Layers(
            max(part.depth for part in parts),
            lambda k: self._with(part.at(k) for part in parts),
            "set k unites set k of each part",
        )

    # ----- Finer structure

    @property
    def _is_perfect(self) -> bool:
        return all(part._is_perfect for part in self.parts)

    @property
    def _constituents(self) -> Sequence[Space]:
        return self.parts

    def _float_distance(self, u: Point, v: Point) -> float:
        return (
            to_float(self.gap)
            if self._across(u, v)
            else self.parts[u[0]]._float_distance(u[1], v[1])
        )

    def _region(self, sharp: bool) -> Pieces:
        regions = [None if part.is_empty else region_of(part, sharp) for part in self.parts]
        return Pieces(self, regions, quick(self.gap))

    def _closed_parts(self) -> Sequence[Space]:
        if len(self._filled) < 2:
            return [self]
        empty = [EmptySpace()] * len(self.parts)
        return [self._with([*empty[:i], part, *empty[i + 1 :]]) for i, part in self._filled.items()]

    def _without(self, closed: Space) -> Space | None:
        if not isinstance(closed, Union):
            return None
        pairs = list(zip(self.parts, closed.parts, strict=True))
        if not all(gone.is_empty or gone == part for part, gone in pairs):
            return None
        return self._with(part if gone.is_empty else EmptySpace() for part, gone in pairs)

    def _includes(self, other: Space) -> bool | None:
        if not isinstance(other, Union):
            return None
        if len(other.parts) != len(self.parts) or not is_equal(other.gap, self.gap):
            return False
        return all_of(list(map(includes, self.parts, other.parts)))

    def _nearest(self, point: Point) -> Sequence[Point]:
        if (own := self._filled.get(point[0])) is None:
            return [self.sample(seeded())]
        return [(point[0], x) for x in nearest(own, own, point[1])]

    def _extremes(self) -> Collection[Point] | None:
        return self._tagged(lambda part: part._extremes())  # type: ignore[no-any-return]

    def _approaches(self, point: Point, center: Point) -> bool | None:
        if self._across(point, center):
            return False
        return self.parts[int(point[0])]._approaches(point[1], center[1])

    def _doubling(self, factor: Real) -> Bounds:
        given = [(f"part {i}", doubling(part, factor)) for i, part in self._filled.items()]
        if len(given) > 1:
            given.append(("all parts", count(self, "covering", factor * self.gap, TIME_LIMIT)))
        return Bounds(
            maximum(part.lower for _, part in given),
            maximum(part.upper for _, part in given),
            reason="a set lies in one part, or has the diameter of the whole",
            given=given,
        )

    def _jumps(self) -> Iterator[Real] | None:
        if (inner := merged_jumps(self._filled.values())) is None:
            return None
        return itertools.chain([self.gap], (scale for scale in inner if less(scale, self.gap)))

    def _envelope(self, below: Real) -> tuple[Real, Real] | None:
        return summed_envelope(list(self._filled.values()), below)


def _width(part: Space) -> Real:
    try:
        return exact(part.diameter)
    except UndecidedError:
        return part._extent


@dataclass(frozen=True, repr=False)
class _PartSet:
    """A set of a cover, within one part."""

    index: int
    inner: Any

    def __contains__(self, point: Any) -> bool:
        return bool(point[0] == self.index and point[1] in self.inner)

    def __repr__(self) -> str:
        return f"<{self.inner!r} in part {self.index}>"
