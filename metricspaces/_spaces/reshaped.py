"""Spaces with the points of another, and its distances passed through a rising function.

Such a function only renames the scales, so all covers and packings carry over. Where it is near
c * x**e at 0, every dimension is divided by e.
"""

from __future__ import annotations

import copy
import math
from abc import abstractmethod
from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import Any

from metricspaces._bounds import Bounds, dimension
from metricspaces._cells import combined
from metricspaces._cells.custom import region_of
from metricspaces._covering import Kind, count, net
from metricspaces._dimensions import dimensions, local_dimension, local_values
from metricspaces._exact import (
    INFINITY,
    Number,
    Real,
    at_most,
    exact,
    literal,
    positive,
    power,
    show,
    tidy,
    to_float,
)
from metricspaces._exact.quick import quick, quick_power
from metricspaces._fatness import Layers, fat_points
from metricspaces._random import Rng
from metricspaces._scaling import doubling, envelope, jumps
from metricspaces._space import Dimensions, Point, Space, as_space, brief
from metricspaces._spaces.composite import Composite
from metricspaces._spaces.line import divide
from metricspaces._subsets import includes, nearest


class Reshaped(Composite):
    """The base of `Scaled`, `Snowflake` and `Shaped`."""

    space: Space
    _order: Real | None  # The e for which the function is near c * x**e at 0, if that is known.

    @abstractmethod
    def _forward(self, distance: Real) -> Real:
        """The new distance for an old one."""

    @abstractmethod
    def _old_scales(self, r: Real) -> tuple[Real, Real]:
        """Bounds on the largest old distance that becomes at most r."""

    @abstractmethod
    def _argument(self) -> str:
        """The second argument of the constructor, as text."""

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.space!r}, {self._argument()})"

    def __str__(self) -> str:
        return f"{type(self).__name__}({self.space}, {self._argument()})"

    def _over(self, subset: Space) -> Space:
        """The same function on a subset."""
        if subset.is_empty:
            return subset
        twin = copy.copy(self)
        vars(twin).pop("_dimensions", None)
        vars(twin)["space"] = subset
        return twin

    # ----- The space

    def distance(self, u: Point, v: Point) -> Real:
        return self._forward(exact(self.space.distance(u, v)))

    @property
    def diameter(self) -> Real:
        return self._forward(exact(self.space.diameter))

    @property
    def _extent(self) -> Real:
        return self._forward(self.space._extent)

    def __contains__(self, point: object) -> bool:
        return point in self.space

    def sample(self, rng: Rng) -> Point:
        return self.space.sample(rng)

    @property
    def is_metric(self) -> bool:
        return self.is_ultrametric

    @property
    def is_ultrametric(self) -> bool:
        return self.space.is_ultrametric

    @property
    def is_empty(self) -> bool:
        return self.space.is_empty

    def finite_points(self) -> Collection[Point] | None:
        return self.space.finite_points()

    # ----- Covers

    def _count(self, kind: Kind, r: Real, time_limit: float) -> Bounds:
        low, high = self._old_scales(r)
        coarse = count(self.space, kind, high, time_limit / (1 if low == high else 2))
        if low == high:
            fine, reason = coarse, f"the same as at scale {show(low)} in the inner space"
        else:
            reason = f"the same as in the inner space at a scale near {to_float(low):.6g}"
            is_usable = low != 0 or self.finite_points() is not None
            fine = (
                count(self.space, kind, low, time_limit / 2) if is_usable else Bounds(1, INFINITY)
            )
        witness = (coarse if kind == "packing" else fine).witness
        given = [(brief(self.space), coarse)]
        return Bounds(coarse.lower, fine.upper, reason=reason, witness=witness, given=given)

    def derive_net(self, r: Real) -> Collection[Point] | None:
        low, high = self._old_scales(r)
        return net(self.space, low) if low == high else None

    # ----- Dimensions

    def _divided(self, inner: Bounds) -> Bounds:
        if self._order is None:
            return dimension(0, INFINITY, reason="the function's order at 0 is not known")
        lower, upper = (divide(tidy(end), self._order) for end in (inner.lower, inner.upper))
        reason = f"small distances go as the power {show(self._order)}, which divides dimensions"
        reason = "scaling changes no dimension" if self._order == 1 else reason
        return dimension(lower, upper, reason=reason, given=[(brief(self.space), inner)])

    def derive_dimensions(self) -> Dimensions:
        inner = dimensions(self.space)
        cov, low, middle = map(self._divided, inner.named().values())
        return Dimensions(cov, low, middle, inner.regular and self._order is not None)

    def derive_local_dimension(self, point: Point) -> Bounds:
        return self._divided(local_dimension(self.space, point))

    def derive_fat_points(self, d: Real) -> Space | None:
        return None if self._order is None else self._over(fat_points(self.space, d * self._order))

    def _local_dimensions(self, limit: Real) -> Iterable[Real] | None:
        if (order := self._order) is None:
            return None
        values = local_values(self.space, tidy(limit * order))
        return values and [divide(value, order) for value in values]

    def _layers(self, d: Real) -> Layers | None:
        inner = None if self._order is None else self.space._layers(tidy(d * self._order))
        if inner is None:
            return None
        reason = f"in the inner space, {inner.reason}"
        return Layers(inner.depth, lambda k: self._over(inner.at(k)), reason)

    # ----- Finer structure

    @property
    def _is_perfect(self) -> bool:
        return self.space._is_perfect

    @property
    def _constituents(self) -> Sequence[Space]:
        return [self.space]

    def _closed_parts(self) -> Sequence[Space]:
        return [self._over(part) for part in self.space._closed_parts()]

    def _includes(self, other: Space) -> bool | None:
        is_alike = type(other) is type(self) and other._key()[1:] == self._key()[1:]
        return includes(self.space, other.space) if is_alike else None  # type: ignore[attr-defined]

    def _nearest(self, point: Point) -> Sequence[Point]:
        return nearest(self.space, self.space, point)

    def _extremes(self) -> Collection[Point] | None:
        return self.space._extremes()


class PowerLaw(Reshaped):
    """The distance `_factor * L**_order`, whose inverse is exact."""

    _factor: Real
    _order: Real

    def _key(self) -> tuple[Any, ...]:
        return self.space, self._factor, self._order

    def _forward(self, distance: Real) -> Real:
        return tidy(self._factor * (distance if self._order == 1 else power(distance, self._order)))

    def _old_scales(self, r: Real) -> tuple[Real, Real]:
        old = power(divide(r, self._factor), divide(1, self._order))
        return old, old

    @property
    def is_metric(self) -> bool:
        space, order = self.space, self._order
        while isinstance(space, PowerLaw) and not at_most(order, 1):  # Powers of powers multiply.
            order *= space._order
            space = space.space
        return self.is_ultrametric or (space.is_metric and at_most(order, 1))

    def _float_distance(self, u: Point, v: Point) -> float:
        inner = self.space._float_distance(u, v)
        return to_float(self._factor) * math.pow(inner, to_float(self._order))

    def _region(self, sharp: bool) -> combined.Reshaped:
        factor, order = quick(self._factor), quick(self._order)
        shrink, root = quick(divide(1, self._factor)), quick(divide(1, self._order))
        return combined.Reshaped(
            region_of(self.space, sharp),
            lambda distance: factor * quick_power(distance, order),
            lambda radius: quick_power(radius * shrink, root),
        )

    def _approaches(self, point: Point, center: Point) -> bool | None:
        return self.space._approaches(point, center)

    def _doubling(self, factor: Real) -> Bounds:
        return doubling(self.space, power(factor, divide(1, self._order)))

    def _jumps(self) -> Iterator[Real] | None:
        return None if (inner := jumps(self.space)) is None else map(self._forward, inner)

    def _envelope(self, below: Real) -> tuple[Real, Real] | None:
        if (inner := envelope(self.space, self._old_scales(below)[0])) is None:
            return None
        d = divide(inner[1], self._order)
        return tidy(inner[0] * power(self._factor, d)), d


class Scaled(PowerLaw):
    """A space with every distance multiplied by `factor`."""

    def __init__(self, space: Space, factor: Number) -> None:
        self.space = as_space(space)
        self.factor = self._factor = positive(factor, "the factor")
        self._order = 1

    def _argument(self) -> str:
        return literal(self.factor)


class Snowflake(PowerLaw):
    """A space with every distance raised to `exponent`, which divides its dimensions.

    An exponent above 1 gives only a quasi-distance, unless the space is an ultrametric.

    >>> from metricspaces import Interval
    >>> dimensions(Snowflake(Interval(), 1 / 3)).cov, Snowflake(Interval(), 2).is_metric
    (Bounds(3), False)
    """

    def __init__(self, space: Space, exponent: Number) -> None:
        self.space = as_space(space)
        self.exponent = self._order = positive(exponent, "the exponent")
        self._factor = 1

    def _argument(self) -> str:
        return literal(self.exponent)
