"""Powers and logarithms that stay rational whenever they can."""

import math
from fractions import Fraction
from functools import lru_cache

import sympy

from metricspaces._exact.compare import at_most, bracket, compare
from metricspaces._exact.enclosure import enclose, ends
from metricspaces._exact.identities import is_zero
from metricspaces._exact.numbers import INFINITY, Real, is_rational, symbolic, tidy
from metricspaces._exact.roots import Radical, rational_power

_LARGEST_DENOMINATOR = 1000


def power(base: Real, exponent: Real) -> Real:
    """Return base ** exponent, for base >= 0."""
    if is_rational(base) and is_rational(exponent):
        return tidy(rational_power(Fraction(base), Fraction(exponent)))
    return tidy(symbolic(base) ** symbolic(exponent))


@lru_cache(maxsize=1 << 14)
def log_ratio(value: Real, base: Real) -> Real:
    """Return log(value) / log(base), as a rational where that is proved.

    >>> log_ratio(8, 4), log_ratio(4, 9)
    (Fraction(3, 2), log(2)/log(3))
    """
    if value is INFINITY:
        return INFINITY
    ratio = _log(value) / _log(base)
    if ratio.is_Rational:
        return tidy(ratio)
    low, high = ends(enclose(ratio, 128))
    guess = low.limit_denominator(_LARGEST_DENOMINATOR)
    return tidy(guess) if low <= guess <= high and is_zero(ratio - symbolic(guess)) else ratio


def first_power_at_most(ratio: Real, bound: Real) -> int:
    """Return the least n >= 0 with ratio ** n <= bound, for 0 < ratio < 1 and bound > 0."""
    if at_most(1, bound):
        return 0
    level = max(1, round(_float_log(bound) / _float_log(ratio)))
    while compare(power(ratio, level), bound) > 0:
        level += 1
    while at_most(power(ratio, level - 1), bound):
        level -= 1
    return level


def _float_log(value: Real) -> float:
    near = bracket(value)[0]
    if Fraction(1, 2) < near < 2:
        return math.log1p(near - 1)
    return math.log(near.numerator) - math.log(near.denominator)


def _log(value: Real) -> sympy.Expr:
    """Return a logarithm with its powers pulled out, so that plain ties cancel."""
    number = value.as_power() if isinstance(value, Radical) else symbolic(value)
    if number.is_Pow and enclose(number.base, 64) > 0:
        return number.exp * _log(number.base)
    if number.is_Rational and 0 < number < 1:
        return -_log(1 / number)
    if number.is_Integer and number > 1 and (found := sympy.perfect_power(int(number))):
        return found[1] * sympy.log(found[0])
    return sympy.log(number)
