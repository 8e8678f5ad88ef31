"""Exact numbers for inner loops, with plain operators.

A rational is FLINT's `fmpq`. Anything else is an enclosure that works out its exact value only
when a comparison is too close to call.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from fractions import Fraction
from typing import Any, TypeAlias

from flint import arb, fmpq

from metricspaces._exact.compare import compare
from metricspaces._exact.enclosure import enclose
from metricspaces._exact.numbers import Real, exact, is_rational, tidy
from metricspaces._exact.powers import power

Quick: TypeAlias = Any  # fmpq | Deferred, whose mixed operators the stubs cannot express.

ZERO: Quick = fmpq(0)
ONE: Quick = fmpq(1)
_SHORT_MANTISSA = 2**32


def quick(value: Any, name: str = "the value") -> Quick:
    """Read a number as `exact` does."""
    if type(value) is float and math.isfinite(value):
        top, bottom = value.as_integer_ratio()
        if -_SHORT_MANTISSA < top < _SHORT_MANTISSA:
            return fmpq(top, bottom)
    number = exact(value, name)
    if is_rational(number):
        return fmpq(number.numerator, number.denominator)
    return Deferred(enclose(number, 64), lambda: number)


def settle(value: Quick) -> Real:
    """Return the exact value."""
    if isinstance(value, Deferred):
        return value.exactly()
    return tidy(Fraction(int(value.numerator), int(value.denominator)))


def rough(value: Quick) -> float:
    """Return a float near the value, for priorities."""
    try:
        return float(value.ball if isinstance(value, Deferred) else value)
    except OverflowError:
        return math.inf if value > 0 else -math.inf


def float_range(value: Quick) -> tuple[float, float]:
    """Return floats that are sure to lie on either side of the value."""
    low = high = rough(value)
    if isinstance(value, Deferred):
        if not value.ball.is_finite():
            return -math.inf, math.inf
        low, high = float(value.ball.lower()), float(value.ball.upper())
    return math.nextafter(low, -math.inf), math.nextafter(high, math.inf)


def quick_power(base: Quick, exponent: Quick) -> Quick:
    """Return base ** exponent, for base >= 0 and exponent > 0."""
    if not isinstance(base, Deferred):
        if not isinstance(exponent, Deferred) and exponent.denominator == 1:
            return base ** int(exponent.numerator)
        if base == 0:
            return base
    return Deferred(_ball(base) ** _ball(exponent), lambda: power(settle(base), settle(exponent)))


def _ball(value: Quick) -> arb:
    return value.ball if isinstance(value, Deferred) else arb(value)


def _lifted(apply: Callable[[Any, Any], Any], *, swap: bool = False) -> Any:
    def method(self: Deferred, other: Quick) -> Deferred:
        a, b = (other, self) if swap else (self, other)
        return Deferred(apply(_ball(a), _ball(b)), lambda: tidy(apply(settle(a), settle(b))))

    return method


def _ordered(holds: Callable[[int, int], bool]) -> Any:
    def method(self: Deferred, other: Quick) -> bool:
        ball = _ball(other)
        order = -1 if self.ball < ball else 1 if self.ball > ball else 0
        if not order and other is not self:
            order = compare(self.exactly(), settle(other))
        return holds(order, 0)

    return method


class Deferred:
    """A number inside `ball`, whose exact value `work_out` gives."""

    __slots__ = ("_value", "_work_out", "ball")

    def __init__(self, ball: arb, work_out: Callable[[], Real]) -> None:
        self.ball = ball
        self._work_out = work_out
        self._value: Real | None = None

    def exactly(self) -> Real:
        if self._value is None:
            self._value = self._work_out()
        return self._value

    def __abs__(self) -> Quick:
        return self if self >= 0 else 0 - self

    __add__ = __radd__ = _lifted(operator.add)
    __mul__ = __rmul__ = _lifted(operator.mul)
    __sub__, __rsub__ = _lifted(operator.sub), _lifted(operator.sub, swap=True)
    __lt__, __le__, __eq__ = map(_ordered, (operator.lt, operator.le, operator.eq))
    __gt__, __ge__ = map(_ordered, (operator.gt, operator.ge))
