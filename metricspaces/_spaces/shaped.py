"""`Shaped`: the quasi-distance f(L) - f(0), for a shape function of the user's."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import sympy

from metricspaces._cells import combined
from metricspaces._cells.custom import region_of
from metricspaces._errors import InputError
from metricspaces._exact import (
    Real,
    at_most,
    bracket,
    exact,
    is_less,
    literal,
    maximum,
    show,
    simplest_between,
    symbolic,
    tidy,
    to_float,
)
from metricspaces._exact.quick import quick, settle
from metricspaces._space import Point, Space, as_space
from metricspaces._spaces.reshaped import PowerLaw, Reshaped

_X = sympy.Symbol("x", positive=True)
_CHECKS = 32
_HALVINGS = 2000
_PRECISION = Fraction(1, 2**64)
_FLOAT_ERROR = Fraction(1, 10**12)


class Shaped(Reshaped):
    """A space with the quasi-distance f(L) - f(0), for a continuous, non-decreasing f.

    Write f with arithmetic and SymPy's functions, and its formula gives exact answers. Any other
    f is a black box: its floats bound the covering numbers, and nothing bounds the dimensions.
    That f never falls is checked at a few points, and otherwise taken on trust.

    >>> from metricspaces import Interval, dimensions
    >>> dimensions(Shaped(Interval(), lambda x: 0.1 + x**2 + x**3)).cov
    Bounds(1/2)
    """

    _factor: Real

    def __new__(cls, space: Any = None, f: Any = None) -> Any:
        formula = _trace(f) if cls is Shaped and callable(f) else None
        is_power = formula is not None and _power_law(formula) is not None
        return super().__new__(_ShapedPower if is_power else cls)

    def __init__(self, space: Space, f: Callable[[Any], Any]) -> None:
        if not callable(f):
            raise InputError(f"f must be a function of the distance, not {f!r}")
        self.space = as_space(space)
        self._formula = _trace(f)
        self._function = f if self._formula is None else None
        law = None if self._formula is None else _leading_power(self._formula)
        self._factor, self._order = law or (1, None)
        grid = [tidy(self.space._extent * Fraction(k, _CHECKS)) for k in range(_CHECKS + 1)]
        for (a, low), (b, high) in itertools.pairwise((x, self._forward(x)) for x in grid):
            if is_less(high, low):
                raise InputError(
                    f"f must not fall, but f({show(a)}) > f({show(b)})", witness=(a, b)
                )

    def _key(self) -> tuple[Any, ...]:
        return self.space, self._formula, self._function

    def __repr__(self) -> str:
        return f"Shaped({self.space!r}, {self._argument()})"

    def __str__(self) -> str:
        return f"Shaped({self.space}, {self._argument()})"

    def _argument(self) -> str:
        return "<function>" if self._formula is None else f"lambda x: {literal(self._formula)}"

    def _forward(self, distance: Real) -> Real:
        if distance == 0:
            return 0
        if self._formula is not None:
            return exact(self._formula.subs(_X, symbolic(distance)), f"f({show(distance)})")
        return tidy(self._call(distance) - self._call(0))

    def _call(self, distance: Real) -> Real:
        assert self._function is not None
        try:
            return exact(self._function(to_float(distance)), f"f({show(distance)})")
        except (ArithmeticError, ValueError, TypeError) as error:
            raise InputError(f"f fails at {show(distance)}: {error}") from error

    def _old_scales(self, r: Real) -> tuple[Real, Real]:
        if self._function is None:
            return self._crossing(r)
        # A float decides no tie: 0.1**2 is above 0.01.
        error = (r + maximum([self._call(0), -self._call(0)])) * _FLOAT_ERROR
        return self._crossing(r - error)[0], self._crossing(r + error)[1]

    def _crossing(self, r: Real) -> tuple[Real, Real]:
        """Bisect for the last distance that f takes to at most r."""
        low, high = Fraction(0), bracket(self.space._extent)[1]
        if at_most(self._extent, r):
            return high, high
        for _ in range(_HALVINGS):
            if high - low <= low * _PRECISION:
                break
            middle = (low + high) / 2
            low, high = (middle, high) if at_most(self._forward(middle), r) else (low, middle)
        simple = simplest_between(low, high)
        return (simple if at_most(self._forward(simple), r) else low), high

    def _approaches(self, point: Point, center: Point) -> bool | None:
        # An analytic function that never falls rises strictly. Another may be flat at the rim.
        if self._formula is None or self._formula.has(sympy.Max, sympy.Min, sympy.Abs):
            return super()._approaches(point, center)
        return self.space._approaches(point, center)

    def _region(self, sharp: bool) -> combined.Reshaped:
        inner = region_of(self.space, False)
        return combined.Reshaped(inner, lambda x: quick(self._forward(settle(x))), None)


class _ShapedPower(PowerLaw, Shaped):
    """A shape that is exactly c * x**e, with all that an exact inverse gives."""

    _key = Shaped._key


def _trace(f: Callable[[Any], Any]) -> sympy.Expr | None:
    """Return f(x) - f(0) as a formula, if f computes one and agrees with it on numbers."""
    try:
        formula = f(_X)
        if not isinstance(formula, sympy.Expr) or formula.free_symbols != {_X}:
            return None
        floats = {x: symbolic(exact(float(x))) for x in formula.atoms(sympy.Float)}
        formula = formula.xreplace(floats)
        for x in (0, 0.0625, 0.25, 0.3, 0.5, 1):
            traced = exact(formula.subs(_X, symbolic(exact(x))))
            if not math.isclose(to_float(traced), float(f(x)), rel_tol=1e-9, abs_tol=1e-15):
                return None
    except Exception:  # A user's function may fail on a symbol in any way.
        return None
    return formula - formula.subs(_X, 0)


def _power_law(formula: sympy.Expr) -> tuple[Real, Real] | None:
    factor, order = formula.as_coeff_exponent(_X)
    if factor.has(_X) or order.has(_X) or not (is_less(0, factor) and is_less(0, order)):
        return None
    return tidy(factor), tidy(order)


def _leading_power(formula: sympy.Expr) -> tuple[Real, Real] | None:
    """Return (c, e) where the formula is proved to be c * x**e near 0, up to lower terms."""
    try:
        return _power_law(formula) or _power_law(formula.as_leading_term(_X, cdir=1))
    except (NotImplementedError, ValueError, sympy.PoleError):
        return None
