"""Covering numbers, packing numbers and nets.

With N for sets of diameter <= r, B for closed balls and P for points more than r apart:

    B(r) <= P(r) <= N(r)    for any distance,
    N(2r) <= B(r)           with the triangle inequality,
    B(r) == P(r) == N(r)    in an ultrametric.

A space's own rule comes first. Where it leaves a gap, these laws and a greedy packing narrow it.
"""

import itertools
import time
from collections.abc import Collection, Iterator
from fractions import Fraction
from typing import Any, Literal, TypeAlias

from metricspaces._bounds import Bounds
from metricspaces._cells.custom import NoRegionError, region_of
from metricspaces._cells.search import Search
from metricspaces._errors import BudgetError, InputError
from metricspaces._exact import (
    INFINITY,
    Number,
    Real,
    at_most,
    exact,
    less,
    positive,
    show,
    sort_key,
    tidy,
    to_float,
)
from metricspaces._exact.quick import ZERO, quick
from metricspaces._finite import finite_copy
from metricspaces._lazy import size_of
from metricspaces._random import seeded
from metricspaces._space import Point, Space, as_space, brief, declared

Kind: TypeAlias = Literal["covering", "ball_covering", "packing"]

TIME_LIMIT = 10.0
_SOLVED_POINTS = 400
_GREEDY_POINTS = 400
_GREEDY_SAMPLES = 200
_GREEDY_WORK = 5000
_NET_POINTS = 100_000
_NET_WORK = 200_000
_SYMBOLS: dict[Kind, str] = {"covering": "N", "ball_covering": "B", "packing": "P"}


def covering_number(space: Space, r: Number, *, time_limit: float = TIME_LIMIT) -> Bounds:
    """Return N(r): the fewest sets of diameter at most `r` that cover `space`.

    Returns
    -------
    Bounds
        The true minimum, or proved bounds where no rule applies or `time_limit` seconds run
        out. The witness, if there is one, holds the sets, lazily when they are many.

    See Also
    --------
    ball_covering_number : Counts balls centred in the space instead.

    Examples
    --------
    >>> from metricspaces import Interval, fat_leaf
    >>> covering_number(Interval(), 1 / 3).value, covering_number(fat_leaf(), 2**-200)
    (3, Bounds(2**400))
    """
    return _answer("covering", space, r, time_limit)


def ball_covering_number(space: Space, r: Number, *, time_limit: float = TIME_LIMIT) -> Bounds:
    """Return the fewest closed balls of radius `r`, centred in `space`, that cover it.

    A point exactly `r` from a centre is covered. The witness holds the centres. A subspace can
    need more balls than the whole, because it may lose a useful centre.

    >>> from metricspaces import Interval
    >>> list(ball_covering_number(Interval(), 1 / 4).witness)
    [Fraction(1, 4), Fraction(3, 4)]
    """
    return _answer("ball_covering", space, r, time_limit)


def packing_number(space: Space, r: Number, *, time_limit: float = TIME_LIMIT) -> Bounds:
    """Return the most points of `space` that are pairwise more than `r` apart.

    The witness holds the points.

    >>> from metricspaces import Interval
    >>> packing_number(Interval(), 1 / 2).value
    2
    """
    return _answer("packing", space, r, time_limit)


def net(space: Space, r: Number) -> Collection[Point]:
    """Return points pairwise more than `r` apart, with every point at most `r` from one of them.

    A large net is lazy where a rule gives it. Otherwise it is found greedily, and past 100,000
    points that raises `BudgetError`.

    >>> from metricspaces import Cube
    >>> len(net(Cube(2), 1 / 3))
    9
    """
    space = as_space(space)
    r = _read_scale(space, r)
    if space.is_empty:
        return []
    if (own := space.derive_net(r)) is not None:
        return own
    packing = count(space, "packing", r, TIME_LIMIT)
    if packing.exact and packing.witness is not None:  # A largest packing cannot be extended.
        return packing.witness  # type: ignore[no-any-return]
    points: list[Point] = []
    if packing.lower <= _NET_POINTS:
        points = list(itertools.islice(_greedy(space, r, _NET_WORK), _NET_POINTS + 1))
    if not 0 < len(points) <= _NET_POINTS:
        raise BudgetError(f"a net of {brief(space)} at {show(r)} has over {_NET_POINTS:,} points")
    return points


def count(space: Space, kind: Kind, r: Real, time_limit: float) -> Bounds:
    """Return what the space's own structure proves. Combinators ask this of their parts."""
    if space.is_empty:
        return Bounds(0, reason="the space is empty", witness=[])
    if at_most(space._extent, r):
        one = space if kind == "covering" else space.sample(seeded())
        return Bounds(1, reason="r is at least the diameter", witness=[one])
    hook = f"derive_{kind}_number"
    own = getattr(space, hook)(r, time_limit)
    found = None if own is None else declared(space, hook, own)
    if found is not None and found.exact:
        return found
    points = space.finite_points()
    if points is not None and size_of(points) <= _SOLVED_POINTS and not space._counts_are_final:
        copy = finite_copy(list(points), space.distance, is_metric=space.is_metric)
        return count(copy, kind, r, time_limit)
    if found is not None:
        return found
    if points is not None:
        return Bounds(1, size_of(points), reason="there are too many points to solve for")
    return Bounds(1, INFINITY, reason=f"no rule is known for {brief(space)}")


def _read_scale(space: Space, r: Number) -> Real:
    r = space._read_radius(r)
    if (scale := exact(r, "r")) == 0 and space.finite_points() is not None:
        return scale
    return positive(r, "r")


def _answer(kind: Kind, space: Space, r: Number, time_limit: float) -> Bounds:
    space = as_space(space)
    r = _read_scale(space, r)
    seconds = to_float(exact(time_limit, "the time limit", infinite=True))
    if seconds < 0:
        raise InputError(f"the time limit cannot be negative, not {time_limit}")
    deadline = time.monotonic() + seconds
    own = count(space, kind, r, seconds)
    if own.exact or space._counts_are_final:
        return own
    facts = [("by its own rule", own)]
    for name, fact in _related(space, kind, r, own, deadline):
        facts.append((name, fact))
        if max(f.lower for _, f in facts) == min((f.upper for _, f in facts), key=sort_key):
            break
    lower = max(facts, key=lambda fact: sort_key(fact[1].lower))
    upper = min(facts, key=lambda fact: sort_key(fact[1].upper))
    if lower[1] is upper[1] is own:
        return own
    if less(upper[1].upper, lower[1].lower):
        raise InputError(
            f"{brief(space)} contradicts itself at r = {show(r)}: {lower[0]} it needs at least "
            f"{show(lower[1].lower)}, and {upper[0]} at most {show(upper[1].upper)}"
        )
    return Bounds(
        lower[1].lower,
        upper[1].upper,
        reason="the best bound on either side; no rule closes a gap between them",
        witness=(lower if kind == "packing" else upper)[1].witness,
        given=dict([lower, upper]).items(),
    )


def _related(
    space: Space, kind: Kind, r: Real, own: Bounds, deadline: float
) -> Iterator[tuple[str, Bounds]]:
    """Yield the bounds that follow from the other two numbers, and from a greedy packing."""
    half, double = tidy(r * Fraction(1, 2)), 2 * r
    order: list[Kind] = ["ball_covering", "packing", "covering"]
    place = order.index(kind)
    below = [(other, r) for other in order[:place]]
    above = [(other, r) for other in order[place + 1 :]]
    if space.is_ultrametric:
        below = above = below + above
    elif space.is_metric and kind == "ball_covering":
        below += [("covering", double), ("packing", double)]
    elif space.is_metric:
        above += [("ball_covering", half), ("packing", half)]
    for other, scale in dict.fromkeys(below + above):
        if (left := deadline - time.monotonic()) <= 0:
            return
        known = count(space, other, scale, left / 2)
        least = known.lower if (other, scale) in below else 1
        most = known.upper if (other, scale) in above else INFINITY
        name = f"{_SYMBOLS[other]}({show(scale)})"
        yield f"from {name}", Bounds(least, most, reason=f"by {name}", given=[(name, known)])
    if own.lower < _GREEDY_POINTS:
        scales = [r] if space.is_ultrametric or not space.is_metric else [r, half]
        for scale in [r, double][: len(scales)] if kind == "ball_covering" else scales:
            if time.monotonic() < deadline:
                yield f"by a packing at {show(scale)}", _by_packing(space, kind, r, scale)


def _by_packing(space: Space, kind: Kind, r: Real, scale: Real) -> Bounds:
    points, is_net = _short_packing(space, scale)
    if kind == "ball_covering":
        is_lower, is_upper = scale != r, scale == r
    else:
        is_lower, is_upper = scale == r, scale != r
    is_lower, is_upper = (space.is_ultrametric or flag for flag in (is_lower, is_upper))
    is_witness = scale == r and (kind == "packing" or (kind == "ball_covering" and is_net))
    return Bounds(
        len(points) if is_lower else 1,
        len(points) if is_upper and is_net else INFINITY,
        reason=f"{len(points)} points are more than {show(scale)} apart"
        + ", and every point is that near one of them" * is_net,
        witness=points if is_witness else None,
    )


def _short_packing(space: Space, r: Real) -> tuple[list[Point], bool]:
    """Return a packing that is cheap to find, and whether it is proved to be a net."""
    points: list[Point] = []
    try:
        for point in _greedy(space, r, _GREEDY_WORK, in_total=True):
            points.append(point)
            if len(points) == _GREEDY_POINTS:
                return points, False
    except BudgetError:
        return points or [space.sample(seeded())], False
    except NoRegionError:
        rng = seeded()
        for point in (space.sample(rng) for _ in range(_GREEDY_SAMPLES)):
            if all(less(r, exact(space.distance(point, other))) for other in points):
                points.append(point)
        return points, False
    return points, True


def _greedy(space: Space, r: Real, budget: int, *, in_total: bool = False) -> Iterator[Any]:
    """Yield points, each more than r from those before, until none is left."""
    search = Search(region_of(space, False), tolerance=ZERO, seed=0, budget=budget, closed=True)
    for key in itertools.count():
        if (point := search.uncovered()) is None:
            return
        yield point
        search.set_ball(key, point, quick(r))
        search.budget = budget - search.work * in_total
