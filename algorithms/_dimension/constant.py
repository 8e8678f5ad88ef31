"""The zooming dimension with its constant c.

The shell's covering number N is a step function of r. A step that ends at b < 1 asks for
d >= log(N/c) / log(1/b), and the dimension is the largest of these demands.
"""

import bisect
import functools
import itertools
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction

import metricspaces as ms
from algorithms._instances.instance import Instance
from algorithms._instances.targets import Target
from metricspaces._bounds import dimension
from metricspaces._exact import (
    INFINITY,
    Real,
    at_most,
    ceiling,
    exact,
    first_power_at_most,
    is_less,
    less,
    log_ratio,
    maximum,
    minimum,
    power,
    show,
    sort_key,
    tidy,
)
from metricspaces._finite import finite_copy
from metricspaces._lazy import size_of
from metricspaces._scaling import doubling, envelope
from metricspaces._trees.ruled import RuledTree

_EIGHTH = Fraction(1, 8)
_GENTLEST = Fraction(1, 1000)
_MOST_POINTS = 10**5
_MOST_TABULATED = 400
_LEVELS = 48
_MOST_LEVELS = 500


@dataclass(frozen=True)
class _Steps:
    """The steps of N, down to the least of `jumps`. `most` is a quick upper bound on `count`.

    Below that, N either repeats values that it has had, or is at most C * r**-D for `tail`.
    """

    jumps: Iterable[Real]
    count: Callable[[Real, float], ms.Bounds]
    most: Callable[[Real], Real] = lambda r: INFINITY
    tail: tuple[Real, Real] | None = None


def with_constant(
    instance: Instance, c: Real, limit: ms.Bounds | None, seconds: float
) -> ms.Bounds | None:
    """Return bounds on the c-zooming dimension, or None. It is at least `limit`."""
    steps = _finite_steps(instance)
    if isinstance(instance, Target) and instance.ambient == instance.space:
        if (most := _most_by_doubling(instance)) is not None and at_most(most, c):
            return dimension(0, reason=f"by doubling, no shell needs over {show(most)} sets")
        steps = steps or _interval_steps(instance) or _tree_steps(instance)
    if steps is None:
        return None

    deadline = time.monotonic() + seconds
    jumps = sorted(
        {1, *(r for r in map(tidy, steps.jumps) if less(0, r) and less(r, 1))}, key=sort_key
    )
    lower = upper = 0 if limit is None else tidy(limit.lower)
    reason = "no shell asks for more than the limit at small scales"
    for start, end in [(1, 1), *reversed(list(itertools.pairwise(jumps)))]:
        most = steps.most(start)
        if (left := deadline - time.monotonic()) > 0 and is_less(lower, _demand(most, end, c)):
            count = steps.count(start, left)
            most = count.upper
            if is_less(lower, demand := _demand(count.lower, end, c)):
                where = "at r = 1" if start == 1 else f"just below r = {show(end)}"
                lower, reason = demand, f"{where} the shell needs {show(count.lower)} sets"
        upper = maximum([upper, lower, _demand(most, end, c)])
    if steps.tail is not None:
        factor, rate = steps.tail
        upper = maximum([upper, tidy(rate + _demand(factor, jumps[0], c))])
    if is_less(lower, upper):
        reason += "; other shells are only bounded"
    return dimension(lower, upper, reason=reason)


def _demand(count: Real, end: Real, c: Real) -> Real:
    if at_most(count, c):
        return 0
    if end == 1 or count is INFINITY:
        return INFINITY
    return log_ratio(tidy(count * power(c, -1)), power(end, -1))


def _in_shell(gap: Real, r: Real) -> bool:
    return at_most(gap, r) and less(r, 2 * gap)


def _most_by_doubling(instance: Target) -> Real | None:
    """Around each target point, a shell's diameter is at most a fixed multiple of r."""
    space, points = instance.space, instance._listed()
    if points is None or instance.power != 1 or not space.is_metric:
        return None
    multiple = maximum([2 * power(instance.slope, -1), space._extent * power(instance.height, -1)])
    factor = minimum([_EIGHTH * power(multiple, -1), Fraction(1, 2)])
    return tidy(doubling(space, factor).upper * len(points))


def _finite_steps(instance: Instance) -> _Steps | None:
    space, listed = instance.space, instance.space.finite_points()
    is_taxonomy = isinstance(space, ms.Taxonomy)
    if listed is None or size_of(listed) > (_MOST_POINTS if is_taxonomy else _MOST_TABULATED):
        return None
    gaps = [instance._exact_gap(point) for point in listed]
    pairs = sorted(zip(map(sort_key, gaps), listed, strict=True), key=lambda pair: pair[0])
    keys, points = [key for key, _ in pairs], [point for _, point in pairs]

    def shell(r: Real) -> range:
        return range(*(bisect.bisect_right(keys, sort_key(x)) for x in (r * Fraction(1, 2), r)))

    def count(r: Real, seconds: float) -> ms.Bounds:
        return ms.covering_number(subspace(shell(r)), r * _EIGHTH, time_limit=seconds)

    @functools.lru_cache(maxsize=1)
    def subspace(places: range) -> ms.Space:
        if isinstance(space, ms.Taxonomy):
            return ms.Taxonomy.from_paths([points[i] for i in places], space.ratio)
        return finite_copy(places, distance, is_metric=space.is_metric)

    @functools.cache
    def distance(i: int, j: int) -> Real:
        return exact(space.distance(points[i], points[j]))

    every = (distance(i, j) for i in range(len(points)) for j in range(i))
    distances = set((space._jumps() or ()) if is_taxonomy else every)
    jumps = [*gaps, *(2 * gap for gap in gaps), *(8 * d for d in distances)]
    return _Steps(jumps, count, lambda r: len(shell(r)))


def _interval_steps(instance: Target) -> _Steps | None:
    """A shell is a half-open interval on each side of the peak, and no set meets both."""
    line, points, slope = instance.space, instance._listed() or [], instance.slope
    if not isinstance(line, ms.Interval) or len(points) != 1 or instance.power != 1:
        return None
    sides = [tidy(exact(points[0]) - line.low), tidy(line.high - exact(points[0]))]
    is_clipped = less(instance.height, slope * maximum(sides))
    if is_clipped or less(slope, _GENTLEST) or less(8, slope):
        return None
    inner = 4 * power(slope, -1)  # A shell's distance from the peak, in units of r/8.

    def count(r: Real, seconds: float) -> ms.Bounds:
        lengths = (minimum([inner, side * power(r * _EIGHTH, -1) - inner]) for side in sides)
        return ms.Bounds(sum(max(0, ceiling(length)) for length in lengths))

    sets = range(ceiling(inner) + 1)
    jumps = [8 * side * power(inner + k, -1) for side in sides if side != 0 for k in sets]
    return _Steps([*jumps, minimum([1, *jumps]) * Fraction(1, 2)], count)


def _tree_steps(instance: Target) -> _Steps | None:
    """A shell is made of the branches that leave the peak's path at a few levels."""
    tree, points = instance.space, instance._listed() or []
    if not isinstance(tree, RuledTree) or tree.ratio is None or len(points) != 1:
        return None
    peak, ratio, height = points[0], tree.ratio, instance.height
    # From this level on the path is in its last cycle of types, and the payoff is not clipped.
    period = len(tree._tail_types(peak)) if isinstance(tree, ms.TypedTree) else 0
    unclipped = first_power_at_most(ratio, height * power(instance.slope, -1))
    settled = max(len(peak.path) + period, unclipped) + 1
    repeats = period and instance.power == 1 and doubling(tree, ratio).upper is not INFINITY
    last = settled + (period if repeats else _LEVELS)
    depth = last + first_power_at_most(ratio, Fraction(1, 2))
    if depth > _MOST_LEVELS:
        return None

    nodes = [tree.root_node]
    for index in tree._address(peak)(depth + 1):
        nodes += [tree._step(nodes[-1], index)] if tree.child_count(nodes[-1]) else []
    forks = [
        (instance._drop(node.weight), node, child)
        for node, child in itertools.pairwise(nodes)
        if tree.child_count(node) > 1
    ]

    def count(r: Real, seconds: float) -> ms.Bounds:
        size, deadline = r * _EIGHTH, time.monotonic() + seconds
        shell = [(node, child) for gap, node, child in forks if _in_shell(gap, r)]
        # Branches that part below a node of this size share one set.
        total = int(any(at_most(node.weight, size) for node, _ in shell))
        for pair in (pair for pair in shell if less(size, pair[0].weight)):
            whole, part = (tree._count_below(n.label, n.level, 1, size, deadline) for n in pair)
            if not (whole.exact and part.exact):
                return ms.Bounds(total, INFINITY)
            total += whole.value - part.value
        return ms.Bounds(total)

    least = instance._drop(power(ratio, last))
    sizes = (8 * power(ratio, n) for n in range(first_power_at_most(ratio, least * _EIGHTH) + 1))
    jumps = [least, *sizes, *(factor * gap for gap, _, _ in forks for factor in (1, 2))]
    jumps = [r for r in jumps if at_most(least, r)]
    if repeats:
        return _Steps(jumps, count)
    factor, rate = envelope(tree, least * _EIGHTH) or (INFINITY, 0)
    return _Steps(jumps, count, tail=(tidy(factor * power(8, rate)), rate))
