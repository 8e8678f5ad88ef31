"""COV, MinCOV, MaxMinCOV and the local dimension, for any space."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from metricspaces._bounds import Bounds, dimension
from metricspaces._errors import InputError
from metricspaces._exact import INFINITY, Real, at_most, is_less, maximum, minimum, sort_key, tidy
from metricspaces._lazy import size_of
from metricspaces._space import (
    Dimensions,
    Point,
    Space,
    Value,
    as_space,
    brief,
    declared,
    homogeneous,
    require_point,
)


def dimensions(space: Space) -> Dimensions:
    """Return COV, MinCOV, MaxMinCOV and the best regret exponent, each as `Bounds`.

    They come from the structure of the space. What a user's space declares is marked as
    declared, and what nothing proves lies between 0 and infinity.

    >>> from metricspaces import fat_subtree
    >>> dimensions(fat_subtree())
    <COV 2, MinCOV 1, MaxMinCOV 1>
    """
    space = as_space(space)
    if isinstance(space, Value) and "_dimensions" in vars(space):
        return vars(space)["_dimensions"]  # type: ignore[no-any-return]
    found = replace(_derive(space), metric=space.is_metric)
    if _is_one_point(space):  # The formula in MaxMinCOV assumes that there is a choice to make.
        vars(found)["regret_exponent"] = dimension(0, reason="all points pay the same")
    if isinstance(space, Value):
        vars(space)["_dimensions"] = found
    return found


def local_dimension(space: Space, point: Point) -> Bounds:
    """Return the infimum of COV over the neighbourhoods of a point.

    >>> from metricspaces import fat_leaf
    >>> tree = fat_leaf()
    >>> local_dimension(tree, tree.point([])), local_dimension(tree, tree.point([0, 0, 5]))
    (Bounds(2), Bounds(1))
    """
    space = as_space(space)
    require_point(space, point)
    if (own := space.derive_local_dimension(point)) is not None:
        return _as_dimension(declared(space, "derive_local_dimension", own))
    whole = dimensions(space)
    given = [("MinCOV", whole.min_cov), ("COV", whole.cov)]
    reason = "every local dimension lies from MinCOV to COV"
    return dimension(whole.min_cov.lower, whole.cov.upper, reason=reason, given=given)


def local_values(space: Space, limit: Real) -> list[Real] | None:
    """Return, in order, a list that has every local dimension up to `limit`."""
    whole = dimensions(space)
    is_uniform = at_most(whole.cov.upper, whole.min_cov.lower)
    values = [whole.cov.upper] if is_uniform else space._local_dimensions(limit)
    if values is None:
        return None
    return sorted((x for x in set(map(tidy, values)) if at_most(x, limit)), key=sort_key)


def largest(parts: Iterable[tuple[str, Bounds]], reason: str) -> Bounds:
    """Return the maximum of some named dimensions."""
    return _combined(maximum, list(parts), reason)


def least(parts: Iterable[tuple[str, Bounds]], reason: str) -> Bounds:
    """Return the minimum of some named dimensions."""
    return _combined(minimum, list(parts), reason)


def _combined(
    choose: Callable[[list[Real]], Real], parts: list[tuple[str, Bounds]], reason: str
) -> Bounds:
    lower = choose([tidy(part.lower) for _, part in parts])
    upper = choose([tidy(part.upper) for _, part in parts])
    return dimension(lower, upper, reason=reason, given=parts)


def _derive(space: Space) -> Dimensions:
    if space.is_empty:
        return homogeneous(dimension(0, reason="the space is empty"))
    if space.finite_points() is not None:
        return homogeneous(dimension(0, reason="N(r) is at most the number of points"))
    if (own := space.derive_dimensions()) is None:
        reason = f"{brief(space)} declares no dimensions; estimate_dimensions can estimate them"
        return homogeneous(dimension(0, INFINITY, reason=reason), regular=False)
    if not isinstance(own, Dimensions):
        raise InputError(f"derive_dimensions() must return Dimensions or None, not {own!r}")
    cov, low, middle = (
        _as_dimension(declared(space, "derive_dimensions", x)) for x in own.named().values()
    )
    if is_less(middle.upper, low.lower) or is_less(cov.upper, middle.lower):
        raise InputError(f"{brief(space)} declares {own}, but MinCOV <= MaxMinCOV <= COV")
    return Dimensions(cov, low, middle, own.regular)


def _is_one_point(space: Space) -> bool:
    points = space.finite_points()
    return points is not None and (size_of(points) <= 1 or space._extent == 0)


def _as_dimension(value: Bounds) -> Bounds:
    return dimension(value.lower, value.upper, reason=value.reason, given=value.given)
