"""Finitely many subsets of one line, seen as a single subset so that sweeps stay exact."""

import bisect
from collections.abc import Iterable, Sequence
from typing import Any

from metricspaces._exact import Real, at_most, compare, exact, maximum, minimum, sort_key
from metricspaces._random import Rng
from metricspaces._space import Point, Space
from metricspaces._spaces.line import Interval, LineSet


class LineUnion(LineSet):
    """The union of `sets` and of single `points`, with the distance of the line."""

    def __init__(self, sets: Sequence[LineSet], points: Iterable[Point]) -> None:
        self._sets = tuple(sets)
        self._points = tuple(sorted(map(exact, points), key=sort_key))
        self.low = minimum([*(piece.low for piece in sets), *self._points[:1]])
        self.high = maximum([*(piece.high for piece in sets), *self._points[-1:]])

    def _key(self) -> tuple[Any, ...]:
        return self._sets, self._points

    def sample(self, rng: Rng) -> Point:
        return self._after(exact(Interval(self.low, self.high).sample(rng)))

    def _after(self, x: Real, strictly: bool = False) -> Real:
        find = bisect.bisect_right if strictly else bisect.bisect_left
        place = find(self._points, sort_key(x), key=sort_key)
        reaching = (piece for piece in self._sets if compare(piece.high, x) >= strictly)
        return minimum(
            [*(p._after(x, strictly) for p in reaching), *self._points[place : place + 1]]
        )

    def _before(self, x: Real, strictly: bool = False) -> Real:
        find = bisect.bisect_left if strictly else bisect.bisect_right
        place = find(self._points, sort_key(x), key=sort_key)
        reaching = (piece for piece in self._sets if compare(x, piece.low) >= strictly)
        return maximum([*(p._before(x, strictly) for p in reaching), *self._points[:place][-1:]])

    def _includes(self, other: Space) -> bool | None:
        if not isinstance(other, LineSet):
            return None
        reached = other.low
        for piece in sorted(self._sets, key=lambda piece: sort_key(piece.low)):
            if isinstance(piece, Interval) and at_most(piece.low, reached):
                reached = maximum([reached, piece.high])
        return at_most(other.high, reached) or None
