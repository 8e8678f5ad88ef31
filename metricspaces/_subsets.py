"""Questions about closed subsets of one ambient space: inclusion, and distance from a point."""

import itertools
from collections.abc import Collection, Sequence
from typing import Any

from metricspaces._errors import InputError, UndecidedError
from metricspaces._exact import Real, compare, exact, minimum
from metricspaces._lazy import size_of
from metricspaces._random import Rng, seeded
from metricspaces._space import Point, Space, Value, brief

_LISTED_POINTS = 100_000
_TRIES = 64


class EmptySpace(Value):
    """The space with no points: the fat points of a thin space, for one."""

    def _key(self) -> tuple[Any, ...]:
        return ()

    def __repr__(self) -> str:
        return "EmptySpace()"

    def __len__(self) -> int:
        return 0

    def distance(self, u: Point, v: Point) -> Real:
        raise InputError("the empty space has no points to measure between")

    @property
    def diameter(self) -> Real:
        return 0

    def __contains__(self, point: object) -> bool:
        return False

    def sample(self, rng: Rng) -> Point:
        raise InputError("the empty space has no point to draw")

    @property
    def is_empty(self) -> bool:
        return True

    @property
    def is_ultrametric(self) -> bool:
        return True

    def finite_points(self) -> Collection[Point]:
        return ()


def includes(big: Space, small: Space) -> bool | None:
    """Whether every point of `small` is in `big`, at the same distances. None is "not proved"."""
    if small.is_empty or big == small:
        return True
    if big.is_empty:
        return False
    if (parts := small._closed_parts()) != [small]:
        return all_of([includes(big, part) for part in parts])
    if (verdict := big._includes(small)) is not None:
        return verdict
    if (points := small.finite_points()) is None or size_of(points) > _LISTED_POINTS:
        return None
    if not all(point in big for point in points):
        return False
    # Equal labels prove nothing about distances, unless both lie in one space.
    if (ambient := small._listed_in) is not None:
        return includes(big, ambient) or includes(ambient, big) or None
    return None if (ambient := big._listed_in) is None else includes(ambient, small)


def all_of(verdicts: Sequence[bool | None]) -> bool | None:
    """Return the conjunction of some verdicts, of which None is unknown."""
    return False if False in verdicts else None if None in verdicts else True


def require_subset(big: Space, small: Space) -> None:
    """Raise unless `small` is proved to lie in `big`: `UndecidedError` if it may yet do so."""
    if (verdict := includes(big, small)) is True:
        return
    claim = f"{brief(small)} lies within {brief(big)}"
    if (point := _stray_point(big, small)) is not None:
        raise InputError(f"it is false that {claim}: {point!r} does not", witness=point)
    if verdict is False:
        raise InputError(f"it is false that {claim}, at the same distances")
    raise UndecidedError(f"no rule proves that {claim}")


def _stray_point(big: Space, small: Space) -> Point | None:
    rng = seeded()
    ends = list(itertools.islice(small._extremes() or (), _TRIES))
    samples = (small.sample(rng) for _ in range(_TRIES))
    return next((x for x in itertools.chain(ends, samples) if x not in big), None)


def nearest(space: Space, subset: Space, point: Point) -> Sequence[Point]:
    """Return points of a non-empty `subset` that are nearest to a point of `space`."""
    if point in subset:
        return [point]
    if (own := subset._nearest(point)) is not None:
        return own
    if (points := subset.finite_points()) is None:
        raise UndecidedError(f"no rule gives the distance from a point to {brief(subset)}")
    return closest(space, list(points), point)


def closest(space: Space, candidates: Sequence[Point], point: Point) -> list[Point]:
    """Return all the candidates at the least distance from `point`."""
    distances = [exact(space.distance(point, other)) for other in candidates]
    best = minimum(distances)
    return [x for x, d in zip(candidates, distances, strict=True) if compare(d, best) == 0]


def distance_to(space: Space, subset: Space, point: Point) -> Real:
    """Return the distance from a point of `space` to a closed, non-empty subset."""
    return exact(space.distance(point, nearest(space, subset, point)[0]))


def meets_closure(space: Space, subset: Space, center: Point, radius: Real) -> bool:
    """Whether a closed subset meets the closure of an open ball, not the closed ball."""
    if subset.is_empty or compare(radius, 0) <= 0:
        return False
    points = nearest(space, subset, center)
    if order := compare(exact(space.distance(center, points[0])), radius):
        return order < 0
    verdicts = [space._approaches(point, center) for point in points]
    if True not in verdicts and None in verdicts:
        raise UndecidedError(
            f"{points[0]!r} lies exactly on the rim of the ball around {center!r}, and "
            f"{brief(space)} has no rule for whether the ball comes arbitrarily near it"
        )
    return True in verdicts
