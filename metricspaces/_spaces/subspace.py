"""`Subspace`: finitely many closed pieces of one space, which may overlap."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Collection, Iterable, Sequence
from functools import cached_property
from typing import Any

import sympy

from metricspaces._bounds import Bounds, dimension
from metricspaces._cells.combined import Pieces
from metricspaces._cells.custom import region_of
from metricspaces._cells.finite import Points
from metricspaces._cells.region import Region
from metricspaces._covering import Kind, count
from metricspaces._dimensions import dimensions, largest, least, local_dimension, local_values
from metricspaces._errors import InputError, UndecidedError
from metricspaces._exact import INFINITY, Real, exact, is_less, literal, maximum, minimum, tidy
from metricspaces._fatness import Layers, fat_points, layers_of
from metricspaces._lazy import lazy_chain, size_of
from metricspaces._random import Rng, below, seeded
from metricspaces._scaling import doubling, summed_envelope
from metricspaces._space import (
    Dimensions,
    Point,
    Space,
    Value,
    as_space,
    brief,
    building_blocks,
    require_point,
)
from metricspaces._spaces.composite import Composite
from metricspaces._spaces.line import LineSet
from metricspaces._spaces.line_union import LineUnion
from metricspaces._subsets import EmptySpace, closest, includes, nearest, require_subset

_LISTED_POINTS = 100_000
_DIAMETER_POINTS = 1000
_PROBES = 8


class Within(Value):
    """A subset that takes its distances from `space`."""

    space: Space

    def distance(self, u: Point, v: Point) -> Real:
        return self.space.distance(u, v)

    @property
    def is_metric(self) -> bool:
        return self.space.is_metric

    @property
    def is_ultrametric(self) -> bool:
        return self.space.is_ultrametric

    @property
    def _extent(self) -> Real:
        return self.space._extent

    @property
    def _constituents(self) -> Sequence[Space]:
        return [self.space]

    def _float_distance(self, u: Point, v: Point) -> float:
        return self.space._float_distance(u, v)

    def _embedding(self) -> tuple[Callable[[Point], tuple[float, ...]], float] | None:
        return self.space._embedding()

    @cached_property
    def diameter(self) -> Real:
        ends = self._extremes()
        if ends is None or size_of(ends) > _DIAMETER_POINTS:
            raise UndecidedError(f"no rule gives the diameter of {brief(self)}")
        return maximum(
            [0, *(exact(self.distance(*pair)) for pair in itertools.combinations(ends, 2))]
        )


class _Listed(Within):
    """A piece that is a list of points."""

    def __init__(self, space: Space, points: Iterable[Point]) -> None:
        self.space = space
        self._by_value = {_by_value(point): point for point in points}
        self._points = tuple(self._by_value.values())

    def _key(self) -> tuple[Any, ...]:
        return self.space, frozenset(self._by_value)

    def __repr__(self) -> str:
        return literal(list(self._points))

    def __contains__(self, point: object) -> bool:
        return point in self.space and _by_value(point) in self._by_value

    def sample(self, rng: Rng) -> Point:
        return self._points[below(rng, len(self._points))]

    @property
    def is_empty(self) -> bool:
        return not self._points

    def finite_points(self) -> Collection[Point]:
        return self._points

    @property
    def _listed_in(self) -> Space:
        return self.space

    def _region(self, sharp: bool) -> Region:
        return Points.of(self.space, self._points)


class Subspace(Within, Composite):
    """The union of some closed pieces of `space`, with its points and its distances.

    A piece is a list of points, or a space that is proved to lie in `space`: a subinterval, a
    pruned tree, a product of such subsets.

    >>> from metricspaces import Interval, covering_number
    >>> covering_number(Subspace(Interval(), Interval(0, 1 / 4), [0.9, 1]), 1 / 8).value
    3
    """

    _pieces: tuple[Space, ...]

    def __init__(self, space: Space, *pieces: Space | Iterable[Point]) -> None:
        outer = as_space(space)
        self.space = outer.space if isinstance(outer, Subspace) else outer
        listed: list[Point] = []
        closed: list[Space] = []
        for piece in pieces:
            given = read_piece(outer, piece)
            require_subset(outer, given)
            for part in given._pieces if isinstance(given, Subspace) else [given]:
                if isinstance(part, _Listed):
                    listed += part._points
                else:
                    closed.append(part)
        closed = maximal([piece for piece in closed if not piece.is_empty])
        listed = [point for point in listed if not any(point in piece for piece in closed)]
        self._pieces = (*closed, *[_Listed(self.space, listed)] * bool(listed))

    def _key(self) -> tuple[Any, ...]:
        return self.space, frozenset(self._pieces)

    def __repr__(self) -> str:
        return f"Subspace({', '.join(map(repr, [self.space, *self._pieces]))})"

    def __str__(self) -> str:
        return " | ".join(map(str, self._pieces)) or "EmptySpace()"

    def __contains__(self, point: object) -> bool:
        return any(point in piece for piece in self._pieces)

    def sample(self, rng: Rng) -> Point:
        pieces = self._pieces or [EmptySpace()]
        return pieces[below(rng, len(pieces))].sample(rng)

    @property
    def is_empty(self) -> bool:
        return not self._pieces

    def finite_points(self) -> Collection[Point] | None:
        lists = [piece.finite_points() for piece in self._pieces]
        if None in lists or sum(map(size_of, lists)) > _LISTED_POINTS:
            return None
        return tuple(dict.fromkeys(itertools.chain.from_iterable(filter(None, lists))))

    @cached_property
    def _whole(self) -> Space | None:
        """The same set as one space with rules of its own, where there is one."""
        sets = [piece for piece in self._pieces if not isinstance(piece, _Listed)]
        if len(self._pieces) == len(sets) == 1:
            return sets[0]
        lines = [piece for piece in sets if isinstance(piece, LineSet)]
        if self._pieces and isinstance(self.space, LineSet) and len(lines) == len(sets):
            return LineUnion(
                lines, [x for p in self._pieces[len(sets) :] for x in p.finite_points() or ()]
            )
        return None

    # ----- Covers

    def _count(self, kind: Kind, r: Real, time_limit: float) -> Bounds:
        if self._whole is not None:
            return count(self._whole, kind, r, time_limit)
        share = time_limit / (len(self._pieces) + 1)
        parts = [(brief(piece), count(piece, kind, r, share)) for piece in self._pieces]
        total = tidy(sum(part.upper for _, part in parts))
        covers = [part.witness for _, part in parts]
        witness = lazy_chain(covers) if kind != "packing" and None not in covers else None
        if kind == "ball_covering":  # Balls, unlike the other two, do not pass to subsets.
            return Bounds(
                1, total, reason="the pieces' covers together", witness=witness, given=parts
            )
        largest_part = max((part for _, part in parts), key=lambda part: part.lower)
        around = count(self.space, kind, r, share) if r != 0 else Bounds(1, INFINITY)
        most = minimum([total, around.upper])
        return Bounds(
            largest_part.lower,
            most,
            reason="at least any piece; at most all pieces together, and at most the whole space",
            witness=largest_part.witness
            if kind == "packing"
            else witness
            if most == total
            else None,
            given=[*parts, ("the whole space", around)],
        )

    # ----- Dimensions

    def derive_dimensions(self) -> Dimensions:
        parts = [(brief(piece), dimensions(piece)) for piece in self._pieces]
        if len(parts) == 1:
            return parts[0][1]
        cov = largest(((name, d.cov) for name, d in parts), "the largest over the pieces")
        top = largest(((name, d.max_min_cov) for name, d in parts), "the largest over the pieces")
        floor = least(((name, d.min_cov) for name, d in parts), "the least over the pieces")
        # A thin part of one piece may lie inside a fat part of another, so look at some points.
        rng = seeded()
        ceiling = tidy(top.upper)
        for piece in self._pieces * _PROBES:
            if is_less(floor.lower, ceiling):
                ceiling = minimum([ceiling, self.derive_local_dimension(piece.sample(rng)).upper])
        reason = "at least that of some piece; at most MaxMinCOV, and any point's local dimension"
        low = dimension(floor.lower, ceiling, reason=reason, given=floor.given)
        return Dimensions(cov, low, top, all(d.regular for _, d in parts))

    @cached_property
    def _may_part_twins(self) -> bool:
        """Whether a point of one piece may lie at distance 0 from another piece that lacks it."""
        blocks = (block for piece in self._pieces for block in building_blocks(piece))
        ambients = {block._listed_in for block in blocks}
        return len(self._pieces) > 1 and any(
            count(block, "packing", 0, 1).lower < size_of(points)
            for ambient in ambients
            if ambient is not None
            for block in building_blocks(ambient)
            if not block._constituents and (points := block.finite_points()) is not None
        )

    def derive_local_dimension(self, point: Point) -> Bounds:
        holders = [piece for piece in self._pieces if point in piece]
        own = largest(
            ((brief(piece), local_dimension(piece, point)) for piece in holders),
            "the largest over the pieces that hold the point",
        )
        if not self._may_part_twins:
            return own
        most = maximum(tidy(dimensions(piece).cov.upper) for piece in self._pieces)
        reason = f"at least {own.reason}; other pieces may lie at distance 0 from it"
        return dimension(own.lower, most, reason=reason, given=own.given)

    def derive_fat_points(self, d: Real) -> Space | None:
        if self._may_part_twins:
            return None
        return joined(self.space, [fat_points(piece, d) for piece in self._pieces])

    def _local_dimensions(self, limit: Real) -> Iterable[Real] | None:
        values = [local_values(piece, limit) for piece in self._pieces]
        return None if None in values else itertools.chain.from_iterable(filter(None, values))

    def _layers(self, d: Real) -> Layers | None:
        if all(piece._layers(d) is None for piece in self._pieces):
            return None
        parts = [layers_of(piece, d) for piece in self._pieces]
        return Layers(
            max(part.depth for part in parts),
            lambda k: joined(self.space, [part.at(k) for part in parts]),
            "set k unites set k of each piece",
        )

    # ----- Finer structure

    @property
    def _is_perfect(self) -> bool:
        return self._whole._is_perfect if self._whole is not None else self.is_ultrametric

    def _region(self, sharp: bool) -> Region:
        if self._whole is not None:
            return region_of(self._whole, sharp)
        return Pieces(self, [region_of(piece, sharp) for piece in self._pieces], None)

    @property
    def _constituents(self) -> Sequence[Space]:
        return [self.space, *self._pieces]

    def _closed_parts(self) -> Sequence[Space]:
        return list(self._pieces)

    def _includes(self, other: Space) -> bool | None:
        holders = [*self._pieces, *[self._whole] * isinstance(self._whole, LineUnion)]
        return any(includes(holder, other) for holder in holders if holder is not None) or None

    def _nearest(self, point: Point) -> Sequence[Point]:
        found = [x for piece in self._pieces for x in nearest(self.space, piece, point)]
        return closest(self.space, found, point)

    def _extremes(self) -> Collection[Point] | None:
        if self._whole is not None:
            return self._whole._extremes()
        ends = [piece._extremes() for piece in self._pieces]
        return None if None in ends else lazy_chain(ends)

    def _approaches(self, point: Point, center: Point) -> bool | None:
        if self._whole is not None:
            return self._whole._approaches(point, center)
        verdicts = [p._approaches(point, center) for p in self._pieces if point in p]
        return True if True in verdicts else None if None in verdicts else False

    def _doubling(self, factor: Real) -> Bounds | None:
        if len(self._pieces) == 1 and self._whole in self._pieces:
            return self._pieces[0]._doubling(factor)
        around = doubling(self.space, factor)
        return Bounds(1, around.upper, reason="at most the whole space's", given=[("it", around)])

    def _envelope(self, below: Real) -> tuple[Real, Real] | None:
        return summed_envelope(self._pieces, below)


def joined(space: Space, pieces: Iterable[Space]) -> Space:
    """Return the union of some subsets of `space`, in its plainest form."""
    union = Subspace(space, *pieces)
    if len(union._pieces) == 1 and not isinstance(union._pieces[0], _Listed):
        return union._pieces[0]
    return union if union._pieces else EmptySpace()


def maximal(pieces: Sequence[Space]) -> list[Space]:
    """Leave out the pieces that are proved to lie in another."""
    kept: list[Space] = []
    for piece in pieces:
        if not any(includes(other, piece) for other in kept):
            kept = [other for other in kept if not includes(piece, other)] + [piece]
    return kept


def _by_value(point: Point) -> Any:
    """0.1 and Fraction(1, 10) are one point, though they are not equal."""
    if isinstance(point, tuple):
        return tuple(map(_by_value, point))
    return exact(point) if isinstance(point, float | sympy.Expr) else point


def read_piece(space: Space, piece: Any) -> Space:
    """Return a piece as a space. A finite space of another kind lends its points alone."""
    if isinstance(piece, Space):
        listed = piece.finite_points()
        if listed is None or size_of(listed) > _LISTED_POINTS or includes(space, piece):
            return piece
        piece = listed
    if isinstance(piece, str) or not isinstance(piece, Iterable):
        raise InputError(f"a piece is a subspace or a list of points, not {brief(repr(piece))}")
    points = list(piece)
    for point in points:
        require_point(space, point)
    return _Listed(space.space if isinstance(space, Subspace) else space, points)
