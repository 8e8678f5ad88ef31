"""Proved enclosures of SymPy values, in FLINT's ball arithmetic."""

from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache, reduce
from typing import Any

import sympy
from flint import arb, ctx, fmpq

_FUNCTIONS: dict[type, Callable[..., arb]] = {
    sympy.Add: lambda *terms: reduce(arb.__add__, terms),
    sympy.Mul: lambda *factors: reduce(arb.__mul__, factors),
    sympy.Max: lambda *values: reduce(arb.max, values),
    sympy.Min: lambda *values: reduce(arb.min, values),
    sympy.Pow: arb.__pow__,
    sympy.Abs: arb.__abs__,
    sympy.log: arb.log,
    sympy.exp: arb.exp,
    sympy.sin: arb.sin,
    sympy.cos: arb.cos,
    sympy.tan: arb.tan,
    sympy.tanh: arb.tanh,
    sympy.atan: arb.atan,
    type(sympy.pi): arb.pi,
    type(sympy.E): arb.const_e,
    type(sympy.GoldenRatio): lambda: (1 + arb(5).sqrt()) / 2,
}


@lru_cache(maxsize=1 << 16)
def enclose(value: Any, bits: int) -> arb:
    """Return a ball that holds `value`: NaN if it is not a real number that we can evaluate."""
    with ctx.workprec(bits):
        if isinstance(value, int | Fraction | sympy.Rational):
            return arb(fmpq(int(value.numerator), int(value.denominator)))
        if hasattr(value, "enclosure"):
            ball: arb = value.enclosure(bits)
            return ball
        if isinstance(value, sympy.CRootOf) and value.is_real:
            step = sympy.Rational(1, 2**bits)
            middle = value.eval_rational(dx=step)
            return enclose(middle - step, bits).union(enclose(middle + step, bits))
        if isinstance(value, sympy.Pow) and value.exp.is_Integer:
            return enclose(value.base, bits) ** int(value.exp)
        function = _FUNCTIONS.get(type(value))
        return function(*(enclose(x, bits) for x in value.args)) if function else arb.nan()


def ends(ball: arb) -> tuple[Fraction, Fraction]:
    """Return the exact ends of a finite ball."""
    middle, radius = _fraction(ball.mid()), _fraction(ball.rad())
    return middle - radius, middle + radius


def _fraction(point: arb) -> Fraction:
    mantissa, exponent = point.man_exp()
    return int(mantissa) * Fraction(2) ** int(exponent)
