"""The thin points of a space: an open subset, and so seldom a compact space of its own."""

from collections.abc import Collection
from functools import cached_property
from typing import Any

from metricspaces._bounds import Bounds, dimension
from metricspaces._covering import Kind, count
from metricspaces._dimensions import dimensions, local_dimension, local_values
from metricspaces._errors import BudgetError, UndecidedError
from metricspaces._exact import Number, Real, at_most, is_less, literal, maximum, minimum, tidy
from metricspaces._fatness import fat_points, read_threshold
from metricspaces._random import Rng
from metricspaces._space import Dimensions, Point, Space, as_space, brief
from metricspaces._spaces.subspace import Within
from metricspaces._subsets import EmptySpace, includes

_TRIES = 10_000


def thin_points(space: Space, d: Number) -> Space:
    """Return the open subset of the points that have a neighbourhood with COV at most d.

    >>> from metricspaces import PowerSequence
    >>> thin = thin_points(PowerSequence(1), 0)
    >>> 1 / 2 in thin, 0 in thin
    (True, False)
    """
    space, d = as_space(space), read_threshold(d)
    if (fat := fat_points(space, d)).is_empty:
        return space
    if is_all := includes(fat, space):
        return EmptySpace()
    if is_all is None and is_less(d, dimensions(space).min_cov.upper):
        raise UndecidedError(f"no rule tells whether {brief(space)} has a thin point")
    return _ThinPoints(space, d, fat) if (own := space._without(fat)) is None else own


class _ThinPoints(Within):
    def __init__(self, space: Space, d: Real, fat: Space) -> None:
        self.space, self._d, self._fat = space, d, fat

    def _key(self) -> tuple[Any, ...]:
        return self.space, self._d

    def __repr__(self) -> str:
        return f"thin_points({self.space!r}, {literal(self._d)})"

    def __contains__(self, point: object) -> bool:
        return point in self.space and point not in self._fat

    def sample(self, rng: Rng) -> Point:
        for _ in range(_TRIES):
            if (point := self.space.sample(rng)) not in self._fat:
                return point
        raise BudgetError(f"{_TRIES:,} points drawn from {brief(self.space)} were all fat")

    @cached_property
    def _is_dense(self) -> bool:
        """Where local dimensions are discrete, an open set of fat points has MinCOV above d."""
        has_decomposition = at_most(tidy(dimensions(self.space).max_min_cov.upper), self._d)
        return has_decomposition and local_values(self.space, self._d + 1) is not None

    @property
    def _is_compact(self) -> bool:
        return False

    def _extremes(self) -> Collection[Point] | None:
        return self.space._extremes() if self._is_dense else None

    def _count(self, kind: Kind, r: Real, time_limit: float) -> Bounds:
        whole = count(self.space, kind, r, time_limit / 2)
        given = [("the whole space", whole)]
        if self._is_dense and self.is_metric:
            reason = "a dense subset has the number of its closure"
            return Bounds(whole.lower, whole.upper, reason=reason, given=given)
        fat = count(self._fat, kind, r, time_limit / 2)
        least = whole.lower - fat.upper if is_less(fat.upper, whole.lower) else 1
        reason = "at most the whole space's, and at least that less the fat points'"
        return Bounds(least, whole.upper, reason=reason, given=[*given, ("the fat points", fat)])

    def derive_covering_number(self, r: Real, time_limit: float) -> Bounds:
        return self._count("covering", r, time_limit)

    def derive_packing_number(self, r: Real, time_limit: float) -> Bounds:
        return self._count("packing", r, time_limit)

    def derive_dimensions(self) -> Dimensions:
        whole, fat = dimensions(self.space), dimensions(self._fat)
        low = whole.min_cov
        cov = dimension(low.lower, whole.cov.upper, reason="at most that of the whole space")
        if self._is_dense or is_less(fat.cov.upper, whole.cov.lower):
            reason = "the whole space's, since the thin points are dense or the fat ones smaller"
            cov = dimension(
                whole.cov.lower, whole.cov.upper, reason=reason, given=[("it", whole.cov)]
            )
        least = tidy(low.lower)
        if is_less(fat.max_min_cov.upper, whole.max_min_cov.lower):
            least = maximum([least, tidy(whole.max_min_cov.lower)])
        most = minimum([self._d, tidy(whole.max_min_cov.upper)])
        reason = "at most d and the whole space's, which it attains if the fat points do not"
        return Dimensions(cov, low, dimension(least, most, reason=reason))

    def derive_local_dimension(self, point: Point) -> Bounds:
        return local_dimension(self.space, point)

    def derive_fat_points(self, d: Real) -> Space | None:
        return EmptySpace() if at_most(self._d, d) else None
