"""Cantor sets on the line."""

import itertools
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from metricspaces._bounds import Bounds, dimension
from metricspaces._errors import InputError, UndecidedError
from metricspaces._exact import (
    Number,
    Real,
    first_power_at_most,
    is_rational,
    less,
    literal,
    log_ratio,
    positive,
    power,
    show,
)
from metricspaces._exact.quick import ONE, ZERO, quick, settle
from metricspaces._random import Rng
from metricspaces._space import Dimensions, Point, homogeneous
from metricspaces._spaces.line import LineSet, divide, plain

_MAX_LEVELS = 20_000
_MAX_IRRATIONAL_LEVELS = 500
_SAMPLED_DIGITS = 32


class CantorSet(LineSet):
    """What remains of [0, 1] when each interval keeps only the share `ratio` at either end.

    >>> 1 / 4 in CantorSet(), 1 / 2 in CantorSet()
    (True, False)
    """

    low, high = 0, 1

    def __init__(self, ratio: Number = Fraction(1, 3)) -> None:
        self.ratio = positive(ratio, "the ratio")
        if not less(self.ratio, Fraction(1, 2)):
            raise InputError(f"the ratio must be below 1/2, not {ratio}: at 1/2 it is Interval()")

    def _key(self) -> tuple[Any, ...]:
        return (self.ratio,)

    def __repr__(self) -> str:
        return f"CantorSet({literal(self.ratio) * (self.ratio != Fraction(1, 3))})"

    def sample(self, rng: Rng) -> Point:
        digits = int(rng.random() * 2**_SAMPLED_DIGITS)
        x: Real = 0
        for place in range(_SAMPLED_DIGITS):
            x = self.ratio * x + (1 - self.ratio) if digits >> place & 1 else self.ratio * x
        return plain(x)

    def derive_dimensions(self) -> Dimensions:
        reason = f"every piece is two disjoint copies of itself, {show(self.ratio)} of its size"
        return homogeneous(dimension(self._dimension, reason=reason))

    @property
    def _dimension(self) -> Real:
        return log_ratio(2, divide(1, self.ratio))

    def _after(self, x: Real, strictly: bool = False) -> Real:
        # Follow x down, keeping it at start + width * place.
        ratio, grow = quick(self.ratio), quick(divide(1, self.ratio))
        skip = ONE - ratio
        start, width, place = ZERO, ONE, quick(x)
        is_plain = is_rational(x) and is_rational(self.ratio)
        seen = set()
        for _ in range(_MAX_LEVELS if is_plain else _MAX_IRRATIONAL_LEVELS):
            if place <= ZERO:
                return plain(settle(start))
            # A periodic point is in the set, and a limit from the right unless it is a right end.
            if (key := (place.p, place.q) if is_plain else settle(place)) in seen:
                return x
            seen.add(key)
            if place >= ratio if strictly else place > ratio:
                start, place = start + width * skip, place - skip
            place, width = place * grow, width * ratio
            place = place if is_plain else quick(plain(settle(place)))
        raise UndecidedError(f"{show(x)} stays in {self!r} for {len(seen):,} levels, not repeating")

    def _before(self, x: Real, strictly: bool = False) -> Real:
        return plain(1 - self._after(plain(1 - x), strictly))

    def _count(self, r: Real, centred: bool, deadline: float, end: Real | None = None) -> Bounds:
        levels = first_power_at_most(self.ratio, divide(r, 1 - 2 * self.ratio))
        each = super()._count(divide(r, power(self.ratio, levels)), centred, deadline)
        return Bounds(
            each.lower << levels,
            each.upper << levels,
            reason=f"gaps wider than r part the set into 2**{levels} equal pieces",
            given=[("one piece", each)],
        )

    def _jumps(self) -> Iterator[Real] | None:
        if less(Fraction(1, 3), self.ratio):  # A set can then bridge a gap with profit.
            return None
        return (power(self.ratio, n) for n in itertools.count())

    def _envelope(self, below: Real) -> tuple[Real, Real]:
        return 2, self._dimension
