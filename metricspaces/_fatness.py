"""Fat points, and the layers that come of taking them over and over.

A point is d-thin if some neighbourhood has COV <= d, and d-fat otherwise. The paper's strict
inequality would stall at d = MaxMinCOV, even on an interval.
"""

from collections.abc import Callable
from dataclasses import dataclass

from metricspaces._dimensions import dimensions
from metricspaces._errors import BudgetError, DecompositionError, InputError, UndecidedError
from metricspaces._exact import Number, Real, at_most, exact, is_less, less, show, tidy
from metricspaces._ordinals import OrdinalLike
from metricspaces._space import Space, as_space, brief
from metricspaces._subsets import EmptySpace, includes

_MAX_STEPS = 2000
_PATIENCE = 8


@dataclass(frozen=True)
class Layers:
    """Sets number 0 to `depth` of a fat decomposition, built on demand."""

    depth: OrdinalLike
    build: Callable[[OrdinalLike], Space]
    reason: str

    def at(self, ordinal: OrdinalLike) -> Space:
        """Return a set, which is empty past the depth."""
        return self.build(ordinal) if ordinal <= self.depth else EmptySpace()


def fat_points(space: Space, d: Number) -> Space:
    """Return the closed subset of the points whose every neighbourhood has COV above d.

    >>> from metricspaces import fat_leaf
    >>> list(fat_points(fat_leaf(), 1).finite_points())
    [TreePoint([])]
    """
    space, d = as_space(space), read_threshold(d)
    whole = dimensions(space)
    if space.is_empty or at_most(tidy(whole.cov.upper), d):
        return EmptySpace()
    if less(d, tidy(whole.min_cov.lower)):
        return space
    if (own := space.derive_fat_points(d)) is None:
        raise UndecidedError(
            f"no rule gives the {show(d)}-fat points of {brief(space)}, whose MinCOV is "
            f"{whole.min_cov} and whose COV is {whole.cov}"
        )
    return own


def read_threshold(d: Number) -> Real:
    """Read a dimension to compare with."""
    if less(threshold := exact(d, "d"), 0):
        raise InputError(f"d cannot be negative, not {d}")
    return threshold


def layers_of(space: Space, d: Real) -> Layers:
    """Return a d-fat decomposition, or raise `DecompositionError` with what stays fat."""
    require_compact(space, d)
    if is_less(d, tidy(dimensions(space).max_min_cov.lower)):
        raise _stays_fat(space, d)
    if (own := space._layers(d)) is not None:
        return own
    sets = [space]
    while not (fat := fat_points(sets[-1], d)).is_empty:
        if includes(fat, sets[-1]):
            raise _stays_fat(fat, d)
        if len(sets) > _MAX_STEPS:
            raise BudgetError(f"the decomposition of {brief(space)} is over {_MAX_STEPS:,} deep")
        sets.append(fat)
    reason = "each set is the fat points of the one before"
    return Layers(len(sets) - 1, lambda k: sets[k], reason)  # type: ignore[index]


def require_compact(space: Space, d: Real) -> None:
    """Refuse a space in which thin neighbourhoods may be too many to add up to a thin set."""
    if not space._is_compact and less(d, tidy(dimensions(space).cov.upper)):
        raise UndecidedError(
            f"{brief(space)} is not known to be compact, so its fat points give no decomposition"
        )


def _stays_fat(space: Space, d: Real) -> DecompositionError:
    try:
        core, verb = _fat_core(space, d), "stays"
    except UndecidedError:
        core, verb = space, "has a subspace that stays"
    return DecompositionError(
        f"there is no {show(d)}-fat decomposition: {brief(core, 200)} {verb} fat. "
        f"d must be at least MaxMinCOV, which is {dimensions(space).max_min_cov}",
        witness=core,
    )


def _fat_core(space: Space, d: Real) -> Space:
    """Return a subset that is all fat in itself."""
    for step in range(_MAX_STEPS):
        if includes(fat := fat_points(space, d), space):
            return space
        space = fat
        # The other parts may take infinitely many steps to go.
        for part in space._closed_parts() if step >= _PATIENCE else ():
            if is_less(d, tidy(dimensions(part).min_cov.lower)):
                return part
    raise BudgetError(f"fat points are still being lost after {_MAX_STEPS:,} steps")
