"""The rules that prove a zooming dimension without its constant. docs/simulation.md proves them."""

from functools import singledispatch
from typing import Any

import metricspaces as ms
from algorithms._dimension.trees import around_points, around_subtree
from algorithms._instances.instance import Instance
from algorithms._instances.targets import Target
from metricspaces._bounds import dimension
from metricspaces._exact import INFINITY, Real, is_less, power, show, tidy
from metricspaces._spaces.reshaped import Reshaped
from metricspaces._spaces.similarity import open_set
from metricspaces._subsets import includes


def without_constant(instance: Instance) -> ms.Bounds | None:
    """Return the exact zooming dimension, or None if no rule gives it."""
    cov = ms.dimensions(instance.space).cov
    if cov.upper == 0:
        return dimension(0, reason="the whole space has COV 0", given=[("COV", cov)])
    if not isinstance(instance, Target) or instance.ambient != instance.space:
        return None
    if isinstance(instance.target, ms.Space) and includes(instance.target, instance.space):
        return dimension(0, reason="every point is optimal, so every shell is empty")
    for rule in (_by_doubling, _by_volume, _by_types):
        if (found := rule(instance)) is not None:
            return found
    return None


def _rim(instance: Target) -> ms.Bounds:
    """Return the COV of the target, or of its boundary where that is known to be finite."""
    if not isinstance(target := instance.target, ms.Space):
        return dimension(0, reason="the target is finite")
    pieces = getattr(target, "_pieces", [target])
    if all(isinstance(piece, ms.Interval) or piece.finite_points() for piece in pieces) and (
        isinstance(instance.space, ms.Interval)
    ):
        return dimension(0, reason="only the target's ends, finitely many, border on other points")
    return ms.dimensions(target).cov


def _by_doubling(instance: Target) -> ms.Bounds | None:
    space, rim = instance.space, _rim(instance)
    if instance.power != 1 or rim.upper != 0 or not space.is_metric:
        return None
    if (doubling := ms.doubling_dimension(space)).upper is INFINITY:
        return None
    reason = "in a doubling space, a shell needs only a constant times as many sets as the target"
    return dimension(0, reason=reason, given=[("target", rim), ("doubling dimension", doubling)])


def _by_volume(instance: Target) -> ms.Bounds | None:
    whole, rim = ms.dimensions(instance.space).cov, _rim(instance)
    if not (whole.exact and rim.exact and is_ahlfors_regular(instance.space)):
        return None
    k, s = tidy(whole.value), tidy(rim.value)
    if not is_less(s, k):
        return None
    value: Real = tidy(k - (k - s) * power(instance.power, -1))
    reason = (
        f"k - (k - s)/p for the power p = {show(instance.power)}, since every ball of radius r "
        "has a volume near r**k and the target has none"
    )
    return dimension(value, reason=reason, given=[("k", whole), ("s", rim)])


def _by_types(instance: Target) -> ms.Bounds | None:
    tree, target = instance.space, instance.target
    if not isinstance(tree, ms.TypedTree) or tree.ratio is None:
        return None
    if (points := instance._listed()) is not None:
        return around_points(tree, points, instance.slope, instance.power)
    if isinstance(target, ms.TypedTree):
        return around_subtree(tree, target, instance.slope, instance.power)
    return None


@singledispatch
def is_ahlfors_regular(space: Any) -> bool:
    """Whether some measure is known to give every small ball of radius r a mass near r**COV."""
    return False


@is_ahlfors_regular.register(ms.Interval)
@is_ahlfors_regular.register(ms.CantorSet)
def _(space: ms.Space) -> bool:
    return True


@is_ahlfors_regular.register
def _(space: ms.TypedTree) -> bool:
    return len(space._growth.components) == 1


@is_ahlfors_regular.register
def _(space: ms.Product) -> bool:
    return all(map(is_ahlfors_regular, space.factors))


@is_ahlfors_regular.register
def _(space: ms.SelfSimilar) -> bool:
    return space.open_set_condition or open_set(space.maps) is not None


@is_ahlfors_regular.register
def _(space: Reshaped) -> bool:
    return space._order is not None and is_ahlfors_regular(space.space)
