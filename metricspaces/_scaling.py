"""The two dimensions that look at every scale: the c-covering and the doubling dimension."""

import heapq
import itertools
import math
import time
from collections.abc import Collection, Iterable, Iterator, Sequence
from fractions import Fraction

import networkx as nx

from metricspaces._bounds import Bounds, dimension
from metricspaces._covering import TIME_LIMIT, count, covering_number
from metricspaces._dimensions import dimensions
from metricspaces._errors import UndecidedError
from metricspaces._exact import (
    INFINITY,
    Number,
    Real,
    at_most,
    bracket,
    ceiling,
    exact,
    is_less,
    less,
    log_ratio,
    maximum,
    minimum,
    positive,
    power,
    show,
    sort_key,
    tidy,
)
from metricspaces._finite import finite_copy
from metricspaces._lazy import size_of
from metricspaces._space import Point, Space, as_space

_HALF = Fraction(1, 2)
_FINE = Fraction(1, 256)
_MAX_SCALES = 128
_SCALES_WITHOUT_BOUND = 16
_MAX_SKIPPED = 10_000
_SEARCHED_POINTS = 200


def c_covering_dimension(space: Space, c: Number) -> Bounds:
    """Return the least d >= 0 with N(r) <= c * r**-d for all 0 < r <= 1.

    It is at least COV, and it is infinite if scales near 1 already need more than c sets.

    >>> from metricspaces import Interval
    >>> c_covering_dimension(Interval(), 2), c_covering_dimension(Interval(), 1)
    (Bounds(1), Bounds(infinity))
    """
    space, c = as_space(space), positive(c, "c")
    cov, deadline = dimensions(space).cov, time.monotonic() + TIME_LIMIT
    scales, are_jumps = _scales(space)
    lower, why = tidy(cov.lower), "COV"
    upper: Real = INFINITY
    checked: Real = 0  # This d serves all the scales that were looked at.
    high: Real = 1
    for step, low in enumerate(itertools.chain([1], scales)):
        sets = count(space, "covering", low, max(0, deadline - time.monotonic()) / 8)
        checked = maximum([checked, _needed(sets.upper, c, high)])
        if is_less(lower, forced := _needed(sets.lower, c, high if are_jumps else low)):
            lower, why = forced, f"N({show(low)}) = {sets}"
        if step & (step - 1) == 0 or low == 0:
            upper = minimum([upper, maximum([lower, checked, _needed_below(space, c, low)])])
        is_hopeless = upper is INFINITY and step >= _SCALES_WITHOUT_BOUND
        if not is_less(lower, upper) or is_hopeless or time.monotonic() > deadline:
            break
        high = low
    reason = f"forced by {why}; the scales down to {show(low)} were checked one by one, "
    reason += "and the rest by a bound of the form C * r**-D"
    if is_less(lower, upper) and upper is not INFINITY:  # An open end reads better rounded.
        upper = Fraction(math.ceil(bracket(upper)[1] * 1000), 1000)
    return dimension(lower, maximum([lower, upper]), reason=reason, given=[("COV", cov)])


def doubling_dimension(space: Space) -> Bounds:
    """Return log2 of the most sets of diameter r/2 that one set of diameter r can need.

    >>> from metricspaces import Cube, fat_leaf
    >>> doubling_dimension(Cube(3)), doubling_dimension(fat_leaf())
    (Bounds(3), Bounds(infinity))
    """
    most = doubling(as_space(space), _HALF)
    lower, upper = (log_ratio(tidy(end), 2) for end in (most.lower, most.upper))
    return dimension(lower, upper, reason="log2 of M", given=[("M", most)])


def doubling(space: Space, factor: Real) -> Bounds:
    """Return the most sets of diameter factor * r that a set of diameter r can need."""
    if space.is_empty or space._extent == 0:
        return Bounds(1, reason="there is one point at most")
    own = space._doubling(factor)
    if not (own and own.exact) and (points := space.finite_points()) is not None:
        own = _doubling_of_points(space, points, factor, own)
    if own and own.exact:
        return own
    own = own or Bounds(1, INFINITY, reason="no rule is known")
    # Using M sets k times over gives N(factor**k * diameter) <= M**k.
    cov = tidy(dimensions(space).cov.lower)
    by_cov = INFINITY if cov is INFINITY else _at_least(power(factor, -cov))
    try:
        whole = covering_number(space, factor * exact(space.diameter), time_limit=1).lower
    except UndecidedError:
        whole = 1
    reason = f"at least {show(factor)}**-COV and what the whole space needs; {own.reason}"
    return Bounds(maximum([own.lower, by_cov, whole]), own.upper, reason=reason, given=own.given)


def envelope(space: Space, below: Real) -> tuple[Real, Real] | None:
    """Return (C, D) with N(r) <= C * r**-D for every r < below."""
    if (points := space.finite_points()) is not None:
        return size_of(points), 0
    if (own := space._envelope(below)) is None:
        if (most := space._doubling(_FINE)) is None or most.upper is INFINITY:
            return None
        d = log_ratio(most.upper, power(_FINE, -1))  # Each step of _FINE costs a factor `most`.
        own = most.upper * power(space._extent, d), d
    return maximum([own[0], power(below, own[1])]), own[1]  # Past the diameter N is still 1.


def summed_envelope(parts: Sequence[Space], below: Real) -> tuple[Real, Real] | None:
    """Return an envelope for the sum of the covering numbers of some spaces."""
    found = [pair for part in parts if (pair := envelope(part, below))]
    if len(found) < len(parts):
        return None
    top = maximum(d for _, d in found)
    return tidy(sum(c * power(below, tidy(top - d)) for c, d in found)), top


def jumps(space: Space) -> Iterator[Real] | None:
    """Return falling scales, between two of which N(r) keeps its value at the lower one."""
    points = space.finite_points()
    if points is None or size_of(points) > _SEARCHED_POINTS:
        return space._jumps()
    gaps = {exact(space.distance(u, v)) for u, v in itertools.combinations(points, 2)}
    return iter(sorted(gaps - {0}, key=sort_key, reverse=True))


def merged_jumps(parts: Iterable[Space]) -> Iterator[Real] | None:
    """Return the scales at which any of these spaces jumps."""
    streams = list(map(jumps, parts))
    if None in streams:
        return None
    merged = heapq.merge(*filter(None, streams), key=sort_key, reverse=True)
    return (scale for scale, _ in itertools.groupby(merged))


def _scales(space: Space) -> tuple[list[Real], bool]:
    """Return scales below 1, and whether N is constant between them."""
    if (stream := jumps(space)) is not None:
        below_one = (x for x in itertools.islice(stream, _MAX_SKIPPED) if less(x, 1))
        scales = list(itertools.islice(below_one, _MAX_SCALES))
        if space.finite_points() is not None and next(stream, None) is None:
            return [*scales, 0], True
        if scales:
            return scales, True
    steps = (Fraction(k, 8 << n) for n in range(_MAX_SCALES // 4) for k in (7, 6, 5, 4))
    return list(steps), False


def _needed(sets: Real, c: Real, r: Real) -> Real:
    """Return the least d >= 0 with sets <= c * r**-d."""
    if at_most(sets, c):
        return 0
    return INFINITY if r == 1 or sets is INFINITY else log_ratio(sets * power(c, -1), power(r, -1))


def _needed_below(space: Space, c: Real, r: Real) -> Real:
    if r == 0:
        return 0
    found = envelope(space, r)
    return INFINITY if found is None else tidy(found[1] + _needed(found[0], c, r))


def _at_least(value: Real) -> int:
    try:
        return ceiling(value)
    except UndecidedError:  # An unproved tie with a whole number.
        return ceiling(bracket(value)[0])


def _doubling_of_points(
    space: Space, points: Collection[Point], factor: Real, known: Bounds | None
) -> Bounds:
    """Try every largest set of every diameter."""
    least, most = (known.lower, known.upper) if known else (1, INFINITY)
    unsolved = Bounds(least, minimum([most, size_of(points)]), reason="too many sets to try")
    if size_of(points) > _SEARCHED_POINTS:
        return unsolved
    listed, deadline = list(points), time.monotonic() + TIME_LIMIT
    pairs = itertools.combinations(range(len(listed)), 2)
    gaps = sorted((sort_key(exact(space.distance(listed[i], listed[j]))), i, j) for i, j in pairs)
    graph: nx.Graph[int] = nx.Graph()
    for gap, tied in itertools.groupby(gaps, key=lambda entry: entry[0]):
        new = [(i, j) for _, i, j in tied]
        graph.add_edges_from(new)
        # A set of exactly this diameter holds one of the new pairs.
        cliques = nx.find_cliques(graph, list(new[0]) if len(new) == 1 else None)
        for members in cliques:
            if (left := deadline - time.monotonic()) > 0 and len(members) <= least:
                continue
            subset = finite_copy(
                [listed[i] for i in members], space.distance, is_metric=space.is_metric
            )
            sets = count(subset, "covering", tidy(factor * gap.obj), max(left, 0))
            least = max(least, sets.lower)
            if left <= 0 or not sets.exact:
                return Bounds(least, unsolved.upper, reason="time ran out among the sets to try")
    return Bounds(least, reason="every largest set of every diameter was solved")
