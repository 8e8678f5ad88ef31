"""Brute force and plain counting, which share no rule with the library."""

import itertools
import math

import sympy
from hypothesis import settings

import metricspaces as ms
from metricspaces import testing

fewer = settings(max_examples=max(1, settings().max_examples // 4))
"""For properties whose examples are slow. It follows the profile."""

level_trees = testing.typed_trees().filter(lambda tree: tree.ratio is not None)


def at_most(a, b):
    """Compare exact numbers. Those of the tests tie or differ well before 40 digits."""
    if isinstance(difference := a - b, sympy.Expr):
        return bool(difference.evalf(50) <= 1e-40)
    return difference <= 0


def brute_counts(space, r):
    """Return (B, P, N): the fewest balls, the largest packing and the fewest sets."""
    points = list(space.finite_points())
    near = [{j for j, v in enumerate(points) if at_most(space.distance(u, v), r)} for u in points]
    everyone = range(len(points))

    def some(size, holds):
        return any(map(holds, itertools.combinations(everyone, size)))

    def fewest_sets(groups, point, best):
        if len(groups) >= best or point == len(points):
            return min(best, len(groups))
        for k, group in enumerate(groups):
            if group <= near[point]:
                best = fewest_sets(
                    [*groups[:k], group | {point}, *groups[k + 1 :]], point + 1, best
                )
        return fewest_sets([*groups, {point}], point + 1, best)

    def covers(centers):
        return len(set().union(*(near[c] for c in centers))) == len(points)

    def packs(chosen):
        return all(v not in near[u] for u, v in itertools.combinations(chosen, 2))

    balls = next(size for size in itertools.count(1) if some(size, covers))
    packing = next(size for size in itertools.count(1) if not some(size + 1, packs))
    return balls, packing, fewest_sets([], 0, len(points))


def counts(space, r):
    """Return the library's (B, P, N)."""
    functions = ms.ball_covering_number, ms.packing_number, ms.covering_number
    return tuple(function(space, r) for function in functions)


def three_dimensions(space):
    """Return (MinCOV, MaxMinCOV, COV) as floats."""
    found = ms.dimensions(space)
    return float(found.min_cov), float(found.max_min_cov), float(found.cov)


def slope_of_covering_numbers(space):
    """Return bounds on the slope of log N(r) against log(1/r), from r = 2**-200 to 2**-400."""
    near, far = (ms.covering_number(space, sympy.S.Half**k) for k in (200, 400))
    least = math.log2(far.lower) - math.log2(near.upper)
    most = math.log2(far.upper) - math.log2(near.lower)
    return least / 200, most / 200


def counted_dimensions(tree, *, frozen=False):
    """Return, for each type, the COV of its subtree, from its nodes on levels 120 and 240.

    With `frozen`, every node has only as many children as it would have on level 0.
    """
    rules = {
        name: [(edge.child, edge.count.at) for edge in edges] for name, edges in tree._rules.items()
    }

    def leaves(depth):
        below = dict.fromkeys(rules, 1)
        for level in reversed(range(depth)):
            below = {
                name: sum(count(0 if frozen else level) * below[child] for child, count in edges)
                or 1
                for name, edges in rules.items()
            }
        return below

    near, far, unit = leaves(120), leaves(240), -120 * math.log2(tree.ratio)
    return {name: (math.log2(far[name]) - math.log2(near[name])) / unit for name in rules}


COUNTING_ERROR = 0.09
"""A factor level**6 adds 6/120 to a slope in bits, and a ratio of 2/3 magnifies that by 1.71."""
