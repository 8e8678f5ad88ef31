"""Compact subsets of the line, on which a sweep from the left gives optimal covers.

Each new set starts at the first point that is not yet covered, and no cover can do better. The
starts of a sweep at a slightly larger scale are a packing of the same size, so packing and
covering numbers agree.
"""

import itertools
import time
from abc import abstractmethod
from collections.abc import Callable, Collection, Iterator, Sequence
from fractions import Fraction
from typing import Any

import sympy

from metricspaces._bounds import Bounds, dimension
from metricspaces._cells.line import Segment
from metricspaces._errors import InputError
from metricspaces._exact import (
    INFINITY,
    Number,
    Real,
    at_most,
    ceiling,
    compare,
    exact,
    is_rational,
    less,
    literal,
    maximum,
    minimum,
    power,
    show,
    tidy,
    to_float,
)
from metricspaces._exact.quick import quick
from metricspaces._lazy import Lazy, lazy_map
from metricspaces._random import Rng
from metricspaces._space import Dimensions, Point, Space, Value, homogeneous


def plain(value: Real) -> Real:
    """Keep the result of arithmetic flat, so that a long sweep does not nest its terms."""
    return tidy(value if is_rational(value) else sympy.expand(value, log=False))


def divide(top: Real, bottom: Real) -> Real:
    """Return the exact quotient."""
    return plain((Fraction(top) if is_rational(top) else top) / bottom)


class LineSet(Value):
    """A compact set of numbers, known through its neighbours of any number."""

    low: Real
    high: Real

    @abstractmethod
    def _after(self, x: Real, strictly: bool = False) -> Real:
        """The infimum of the points >= x, or > x. There must be one."""

    @abstractmethod
    def _before(self, x: Real, strictly: bool = False) -> Real:
        """The supremum of the points <= x, or < x. There must be one."""

    def distance(self, u: Point, v: Point) -> Real:
        u, v = exact(u, "a point of the line"), exact(v, "a point of the line")
        return plain(v - u if less(u, v) else u - v)

    @property
    def diameter(self) -> Real:
        return plain(self.high - self.low)

    def __contains__(self, point: object) -> bool:
        try:
            x = exact(point)
        except InputError:
            return False
        return at_most(self.low, x) and at_most(x, self.high) and compare(self._after(x), x) == 0

    def derive_covering_number(self, r: Real, time_limit: float) -> Bounds:
        count = self._count(r, False, time.monotonic() + time_limit)
        return _with_witness(count, lambda: (Interval(x, plain(x + r)) for x in self._sweep(r)))

    def derive_ball_covering_number(self, r: Real, time_limit: float) -> Bounds:
        count = self._count(r, True, time.monotonic() + time_limit)
        return _with_witness(count, lambda: self._sweep(r, centred=True))

    def derive_packing_number(self, r: Real, time_limit: float) -> Bounds:
        count = self._count(r, False, time.monotonic() + time_limit)
        return _with_witness(count, lambda: self._packing(r, count.lower))

    def _sweep(self, r: Real, centred: bool = False, end: Real | None = None) -> Iterator[Real]:
        """Yield the left ends of the sets, or the centres of the balls, that cover up to `end`."""
        x = self.low
        while True:
            x = self._before(plain(x + r)) if centred else x
            yield x
            if at_most(self.high if end is None else end, x := plain(x + r)):
                return
            x = self._after(x, strictly=True)

    def _count(self, r: Real, centred: bool, deadline: float, end: Real | None = None) -> Bounds:
        count = 0
        for count, x in enumerate(self._sweep(r, centred, end), 1):
            if count > 1 and time.monotonic() > deadline:
                most = count + ceiling(divide(self.high - x, r))
                return Bounds(count, most, reason="time ran out in the sweep from the left")
        return Bounds(count, reason="a sweep from the left is optimal on the line")

    def _packing(self, r: Real, count: int) -> Iterator[Real]:
        # N is continuous from the right, so some wider sweep takes as many steps.
        wider = (plain(r + divide(r or self.diameter, 4**k)) for k in itertools.count(1))
        return self._sweep(next(s for s in wider if self._count(s, False, _NEVER).lower == count))

    @property
    def _is_perfect(self) -> bool:
        return True

    def _float_distance(self, u: Point, v: Point) -> float:
        if type(u) is float and type(v) is float and abs(u - v) > 1e-6 * abs(u):
            return abs(u - v)
        return super()._float_distance(u, v)

    def _embedding(self) -> tuple[Callable[[Point], tuple[float, ...]], float]:
        return (lambda x: (float(x),)), 2

    def _region(self, sharp: bool) -> Segment:
        return Segment(self, quick(self.low), quick(self.high), sharp)

    def _extremes(self) -> Collection[Point]:
        return [self.low, self.high]

    def _nearest(self, point: Point) -> Sequence[Point]:
        x = minimum([maximum([exact(point), self.low]), self.high])
        left, right = self._before(x), self._after(x)
        order = compare(plain(x - left), plain(right - x))
        return [left] * (order <= 0) + [right] * (order >= 0)

    def _approaches(self, point: Point, center: Point) -> bool:
        x = exact(point)
        if less(x, exact(center)):
            return less(x, self.high) and compare(self._after(x, strictly=True), x) == 0
        return less(self.low, x) and compare(self._before(x, strictly=True), x) == 0

    def _doubling(self, factor: Real) -> Bounds:
        return Bounds(1, ceiling(divide(1, factor)), reason="a set on the line fits in an interval")

    def _envelope(self, below: Real) -> tuple[Real, Real]:
        return plain(self.diameter + below), 1


_NEVER = to_float(INFINITY)


def _with_witness(count: Bounds, generate: Callable[[], Any]) -> Bounds:
    witness = Lazy(count.lower, generate) if count.exact else None
    return Bounds(count.lower, count.upper, reason=count.reason, witness=witness, given=count.given)


class Interval(LineSet):
    """The numbers from `low` to `high`, both included.

    >>> Interval().distance(0.1, 1 / 3)
    Fraction(7, 30)
    """

    def __init__(self, low: Number = 0, high: Number = 1) -> None:
        self.low = exact(low, "low")
        self.high = exact(high, "high")
        if less(self.high, self.low):
            raise InputError(f"an interval needs low <= high, not {low} and {high}")

    def _key(self) -> tuple[Any, ...]:
        return self.low, self.high

    def __repr__(self) -> str:
        ends = "" if self._key() == (0, 1) else f"{literal(self.low)}, {literal(self.high)}"
        return f"Interval({ends})"

    def sample(self, rng: Rng) -> Point:
        share = Fraction(int(rng.random() * 2**32), 2**32)
        if self._key() == (0, 1):
            return float(share)
        x = plain(self.low + self.diameter * share)
        return near if (near := to_float(x)) in self else x

    def finite_points(self) -> Collection[Point] | None:
        return [self.low] if compare(self.low, self.high) == 0 else None

    def derive_dimensions(self) -> Dimensions:
        return homogeneous(dimension(1, reason="each subinterval has N(r) = ceil(length / r)"))

    def derive_packing_number(self, r: Real, time_limit: float) -> Bounds:
        count = self._count(r, False, _NEVER).lower
        step = divide(self.diameter, max(count - 1, 1))
        points = lazy_map(lambda k: plain(self.low + k * step), Lazy(count, lambda: range(count)))
        reason = f"n points need a length above (n - 1) r, so n = ceil({show(self.diameter)} / r)"
        return Bounds(count, reason=reason, witness=points)

    def _after(self, x: Real, strictly: bool = False) -> Real:
        return self.low if less(x, self.low) else x

    def _before(self, x: Real, strictly: bool = False) -> Real:
        return self.high if less(self.high, x) else x

    def _count(self, r: Real, centred: bool, deadline: float, end: Real | None = None) -> Bounds:
        width = 2 * r if centred else r
        reason = f"ceil({show(self.diameter)} / ({show(width)})), since lengths add"
        return Bounds(max(1, ceiling(divide(self.diameter, width))), reason=reason)

    def _region(self, sharp: bool) -> Segment:
        return Segment(None, quick(self.low), quick(self.high), sharp)

    def _includes(self, other: Space) -> bool | None:
        if not isinstance(other, LineSet):
            return None
        return at_most(self.low, other.low) and at_most(other.high, self.high)

    def _jumps(self) -> Iterator[Real]:
        return (plain(self.diameter * power(n, -1)) for n in itertools.count(1))
