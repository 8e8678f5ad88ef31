"""Products, under the max, sum and Euclidean norms.

Under the max norm, products of covers are covers and products of packings are packings. With k
factors the other norms lie between the max norm and k**(1/p) times it.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

from metricspaces._bounds import Bounds
from metricspaces._cells.combined import Box
from metricspaces._cells.custom import region_of
from metricspaces._covering import Kind, net
from metricspaces._dimensions import local_dimension
from metricspaces._errors import InputError
from metricspaces._exact import Real, exact, less, maximum, power, show, tidy, whole
from metricspaces._fatness import Layers
from metricspaces._lazy import lazy_map, lazy_product
from metricspaces._random import Rng
from metricspaces._scaling import doubling, envelope, merged_jumps
from metricspaces._space import Dimensions, Point, Space, Value, as_space, brief
from metricspaces._spaces import product_laws
from metricspaces._spaces.composite import Composite
from metricspaces._spaces.line import Interval, LineSet, divide, plain
from metricspaces._spaces.subspace import joined
from metricspaces._subsets import all_of, includes, nearest

_EXPONENTS = {"max": math.inf, "sum": 1, "euclidean": 2}
_MAX_FACTORS = 10_000


class Product(Composite):
    """The tuples with one point of each factor.

    Their distance is the `norm` of the distances in the factors: "max", "sum" or "euclidean".

    >>> Product(Interval(), Interval(0, 2), norm="sum").distance((0, 0), (1, 1 / 2))
    Fraction(3, 2)
    """

    def __init__(self, *factors: Space, norm: str = "max") -> None:
        if not isinstance(norm, str) or norm not in _EXPONENTS:
            raise InputError(f"the norm must be 'max', 'sum' or 'euclidean', not {norm!r}")
        if not 1 <= len(factors) <= _MAX_FACTORS:
            raise InputError(
                f"a product needs from 1 to {_MAX_FACTORS} factors, not {len(factors)}"
            )
        self.factors = tuple(map(as_space, factors))
        self.norm = norm

    def _key(self) -> tuple[Any, ...]:
        return self.factors, self.norm

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Product) and self._key() == other._key()

    __hash__ = Value.__hash__

    def _text(self, write: Callable[[Space], str]) -> str:
        return f"Product({', '.join(map(write, self.factors))}{self._option})"

    @property
    def _option(self) -> str:
        return f", norm={self.norm!r}" * (self.norm != "max")

    def __repr__(self) -> str:
        return self._text(repr)

    def __str__(self) -> str:
        return self._text(str)

    # ----- The space

    def _length(self, sides: Iterable[Real]) -> Real:
        if self.norm == "max":
            return maximum(sides)
        if self.norm == "sum":
            return tidy(sum(sides))
        return power(plain(sum(side * side for side in sides)), Fraction(1, 2))

    def _paired(self, *points: Point) -> Iterator[tuple[Any, ...]]:
        for point in points:
            if not hasattr(point, "__len__") or len(point) != len(self.factors):
                raise InputError(
                    f"{brief(repr(point))} is not a tuple of {len(self.factors)} points"
                )
        return zip(self.factors, *points, strict=True)

    def distance(self, u: Point, v: Point) -> Real:
        return self._length(exact(factor.distance(x, y)) for factor, x, y in self._paired(u, v))

    @cached_property
    def diameter(self) -> Real:
        return 0 if self.is_empty else self._length(exact(f.diameter) for f in self.factors)

    @cached_property
    def _extent(self) -> Real:
        return self._length(factor._extent for factor in self.factors)

    def __contains__(self, point: object) -> bool:
        is_tuple = isinstance(point, tuple) and len(point) == len(self.factors)
        return is_tuple and all(x in factor for factor, x in self._paired(point))

    def sample(self, rng: Rng) -> Point:
        return tuple(factor.sample(rng) for factor in self.factors)

    @cached_property
    def _stretch(self) -> Real:
        """The most that this norm can exceed the max norm by. Single points do not count."""
        wide = sum(factor._extent != 0 for factor in self.factors)
        return self._length([1] * max(wide, 1))

    @property
    def is_metric(self) -> bool:
        return all(factor.is_metric for factor in self.factors)

    @property
    def is_ultrametric(self) -> bool:
        return self._stretch == 1 and all(factor.is_ultrametric for factor in self.factors)

    @property
    def is_empty(self) -> bool:
        return any(factor.is_empty for factor in self.factors)

    def finite_points(self) -> Collection[Point] | None:
        lists = [factor.finite_points() for factor in self.factors]
        return () if self.is_empty else None if None in lists else lazy_product(lists)

    # ----- Covers

    def _count(self, kind: Kind, r: Real, time_limit: float) -> Bounds:
        if self._stretch == 1:
            return self._count_by_max(kind, r, time_limit)
        scales = r, divide(r, self._stretch)
        coarse, fine = (self._count_by_max(kind, scale, time_limit / 2) for scale in scales)
        return Bounds(
            coarse.lower,
            fine.upper,
            reason=f"the norm lies between the max norm and {show(self._stretch)} times it",
            witness=(coarse if kind == "packing" else fine).witness,
            given=[("max norm, at r", coarse), (f"max norm, at {show(scales[1])}", fine)],
        )

    def _count_by_max(self, kind: Kind, r: Real, time_limit: float) -> Bounds:
        least, most, parts = product_laws.count_by_max(self.factors, kind, r, time_limit)
        witnesses = [parts[factor].witness for factor in self.factors]
        witness = None if None in witnesses else lazy_product(witnesses)
        if witness is not None and kind == "covering":
            witness = lazy_map(_ProductSet, witness)
        reason = "covers multiply, and so do the packings that prove them necessary"
        given = [(brief(factor), part) for factor, part in parts.items()]
        return Bounds(least, most, reason=reason, witness=witness, given=given)

    def derive_net(self, r: Real) -> Collection[Point] | None:
        return lazy_product([net(f, r) for f in self.factors]) if self._stretch == 1 else None

    # ----- Dimensions

    def derive_dimensions(self) -> Dimensions:
        return product_laws.product_dimensions(self.factors)

    def derive_local_dimension(self, point: Point) -> Bounds:
        parts = [local_dimension(factor, x) for factor, x in self._paired(point)]
        return product_laws.added(self.factors, parts)

    def derive_fat_points(self, d: Real) -> Space | None:
        pieces = product_laws.fat_pieces(self.factors, d)
        return None if pieces is None else self._joined(pieces)

    def _joined(self, pieces: Iterable[Sequence[Space]]) -> Space:
        return joined(self, [Product(*factors, norm=self.norm) for factors in pieces])

    def _local_dimensions(self, limit: Real) -> Iterable[Real] | None:
        return product_laws.local_sums(self.factors, limit)

    def _layers(self, d: Real) -> Layers | None:
        return product_laws.natural_layers(self.factors, d, self._joined)

    # ----- Finer structure

    @property
    def _is_perfect(self) -> bool:
        return self._stretch == 1 and all(factor._is_perfect for factor in self.factors)

    @property
    def _constituents(self) -> Sequence[Space]:
        return self.factors

    def _float_distance(self, u: Point, v: Point) -> float:
        sides = [factor._float_distance(x, y) for factor, x, y in self._paired(u, v)]
        return (
            max(sides)
            if self.norm == "max"
            else sum(sides)
            if self.norm == "sum"
            else math.hypot(*sides)
        )

    def _embedding(self) -> tuple[Callable[[Point], tuple[float, ...]], float] | None:
        p, maps = _EXPONENTS[self.norm], []
        for factor in self.factors:
            own = factor._embedding()
            if own is None or (own[1] != p and not isinstance(factor, LineSet)):
                return None
            maps.append(own[0])
        return (lambda point: tuple(c for f, x in zip(maps, point, strict=True) for c in f(x))), p

    def _region(self, sharp: bool) -> Box:
        norm = "max" if len(self.factors) == 1 else self.norm
        return Box([region_of(factor, sharp and norm == "max") for factor in self.factors], norm)

    def _includes(self, other: Space) -> bool | None:
        if not isinstance(other, Product):
            return None
        if len(other.factors) != len(self.factors):
            return False
        if other.norm != self.norm:  # A flat piece has the same distances, but not to centres.
            return None if other._stretch == 1 else False
        return all_of(list(map(includes, self.factors, other.factors)))

    def _nearest(self, point: Point) -> Sequence[Point]:
        sides = [nearest(factor, factor, x) for factor, x in self._paired(point)]
        return list(lazy_product(sides))

    def _extremes(self) -> Collection[Point] | None:
        ends = [factor._extremes() for factor in self.factors]
        return None if None in ends else lazy_product(ends)

    def _approaches(self, point: Point, center: Point) -> bool | None:
        rim = self.distance(point, center)
        sides = [(f, x, c, exact(f.distance(x, c))) for f, x, c in self._paired(point, center)]
        if self.norm == "max":  # Every side that reaches the rim must give way.
            return all_of([f._approaches(x, c) for f, x, c, gap in sides if not less(gap, rim)])
        verdicts = [f._approaches(x, c) for f, x, c, gap in sides if gap != 0]
        return True if True in verdicts else None if None in verdicts else False

    def _doubling(self, factor: Real) -> Bounds:
        finer = divide(factor, self._stretch)
        least = {f: doubling(f, factor) for f in self.factors}
        most = least if finer == factor else {f: doubling(f, finer) for f in least}
        return Bounds(
            maximum(part.lower for part in least.values()),
            tidy(math.prod(most[f].upper for f in self.factors)),
            reason="at least a factor's, and at most what the factors' covers multiply to",
            given=[(brief(f), part) for f, part in most.items()],
        )

    def _jumps(self) -> Iterator[Real] | None:
        return merged_jumps(set(self.factors)) if self._is_perfect else None

    def _envelope(self, below: Real) -> tuple[Real, Real] | None:
        finer = divide(below, self._stretch)
        found = [pair for factor in self.factors if (pair := envelope(factor, finer))]
        if len(found) < len(self.factors):
            return None
        total = tidy(sum(d for _, d in found))
        return tidy(math.prod(c for c, _ in found) * power(self._stretch, total)), total


class Cube(Product):
    """The tuples of `dim` numbers from 0 to 1, under the "max", "sum" or "euclidean" norm."""

    def __init__(self, dim: int, norm: str = "max") -> None:
        self.dim = whole(dim, "the dimension", 1, _MAX_FACTORS)
        super().__init__(*[Interval()] * self.dim, norm=norm)

    def _text(self, write: Callable[[Space], str]) -> str:
        return f"Cube({self.dim}{self._option})"


@dataclass(frozen=True, repr=False)
class _ProductSet:
    """A set of a cover: the product of one set for each factor."""

    sides: tuple[Any, ...]

    def __contains__(self, point: Any) -> bool:
        return all(x in side for side, x in zip(self.sides, point, strict=True))

    def __repr__(self) -> str:
        return " x ".join(map(repr, self.sides))
