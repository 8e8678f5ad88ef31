"""The zooming dimension of a target in a typed tree with one ratio.

The points that leave the target at level n have one gap, and their shell is covered by their
nodes at a deeper level m. The log of that count is linear in the levels at which a path changes
component, so it is largest when each change happens at level 0, n or m.
"""

from collections.abc import Hashable, Iterable
from fractions import Fraction
from typing import TypeAlias

import metricspaces as ms
from metricspaces._bounds import dimension
from metricspaces._exact import Real, first_power_at_most, log_ratio, maximum, power, show, tidy
from metricspaces._space import Point
from metricspaces._trees.growth import radius

# For some types, the g such that about g**n nodes at level n have that type.
Rates: TypeAlias = dict[Hashable, Real]


def around_points(
    tree: ms.TypedTree, points: Iterable[Point], slope: Real, exponent: Real
) -> ms.Bounds | None:
    """Return the zooming dimension of a finite target."""
    exits = []
    for point in points:
        *earlier, last = tree._tail_types(point)
        cycle = point.cycle or (earlier[earlier.index(last) :] if last in earlier else [])
        for name, following in zip(cycle, [*cycle[1:], *cycle[:1]], strict=True):
            exits += [
                (edge.child, edge.count.base)
                for edge in tree._rules[name]
                if edge.child != following or edge.count.formula != 1
            ]
    return _beyond(tree, _largest(exits), slope, exponent)


def around_subtree(
    tree: ms.TypedTree, target: ms.TypedTree, slope: Real, exponent: Real
) -> ms.Bounds | None:
    """Return the zooming dimension of the paths that keep to some of the types."""
    cycles = [c for c in target._growth.components if c.is_cyclic]
    rates = _spread(target, {name: radius(c.matrix) for c in cycles for name in c.types})
    exits = _largest(
        (edge.child, rate * edge.count.base)
        for name, rate in rates.items()
        for edge in tree._rules[name]
        if edge.child not in target._rules
    )
    return _beyond(tree, exits, slope, exponent)


def _beyond(tree: ms.TypedTree, exits: Rates, slope: Real, exponent: Real) -> ms.Bounds | None:
    """Follow the nodes that have just left the target down to the level that covers them."""
    if not exits:
        return dimension(0, reason="no path leaves the target deep down, so small shells are empty")

    def dim(rate: Real) -> Real:
        return 0 if rate == 1 else log_ratio(rate, power(tree.ratio, -1))

    if exponent == 1:
        if not (levels := first_power_at_most(tree.ratio, slope * Fraction(1, 8))):
            return None
        rate = maximum(_spread(tree, exits, levels - 1).values())
        reason = (
            f"the points that leave the target at level n are covered at level n + {levels}, "
            f"by about ({show(rate)})**n nodes"
        )
        return dimension(dim(rate), reason=reason)

    share, of = power(exponent, -1), tree._growth.of
    value = maximum(
        tidy(share * dim(rate) + (1 - share) * of[name].own + dim(of[name].out))
        for name, rate in _spread(tree, exits).items()
        if of[name].is_end
    )
    reason = (
        f"the points that leave the target at level n are covered near level {show(exponent)} n"
    )
    return dimension(value, reason=reason + ", along the fastest growing path of types")


def _spread(tree: ms.TypedTree, rates: Rates, levels: int | None = None) -> Rates:
    """Return the rates of the types that are reached within so many more levels."""
    longest = len(tree._rules)  # Counts do not grow in a cycle, so no longer path gains more.
    for _ in range(longest if levels is None else min(levels, longest)):
        below = [
            (edge.child, rate * edge.count.base)
            for name, rate in rates.items()
            for edge in tree._rules[name]
        ]
        rates, before = _largest([*rates.items(), *below]), rates
        if rates == before:
            break
    return rates


def _largest(pairs: Iterable[tuple[Hashable, Real]]) -> Rates:
    rates: Rates = {}
    for name, rate in pairs:
        rates[name] = maximum([rates.get(name, 1), rate])
    return rates
