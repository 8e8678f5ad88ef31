"""Turning past (point, reward) rows into arms."""

import contextlib
from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np

from algorithms._learners.settings import RewardScale
from metricspaces import InputError
from metricspaces._exact import to_float
from metricspaces._space import require_point


class Group(NamedTuple):
    point: Any
    rewards: list[float]


def read_rows(rows: Iterable[Any], scale: RewardScale, space: Any) -> list[Group]:
    """Check every row, and gather the rewards of equal points."""
    if hasattr(rows, "itertuples"):  # iterating over a pandas table gives its column names
        rows = rows.itertuples(index=False)
    if not isinstance(rows, Iterable):
        raise InputError(f"rows must be (point, reward) pairs, not {rows!r}")
    groups: dict[Hashable, Group] = {}
    for place, row in enumerate(rows):
        try:
            point, reward = row
        except (TypeError, ValueError):
            raise InputError(f"row {place} must be a pair (point, reward), not {row!r}") from None
        try:
            if (key := identity(point)) not in groups:
                groups[key] = Group(_member(point, space), [])
            groups[key].rewards.append(scale.single(reward))
        except InputError as error:
            raise InputError(f"row {place}: {error}", witness=row) from None
    return list(groups.values())


def identity(point: Any) -> Hashable:
    """Return a key that equal points share."""
    key: Hashable = _plain(point)
    with contextlib.suppress(TypeError):
        hash(key)
        return key
    return repr(point)


def _plain(point: Any) -> Any:
    if isinstance(point, np.ndarray | np.generic):
        point = point.tolist()
    return tuple(map(_plain, point)) if type(point) in (list, tuple) else point


def _member(point: Any, space: Any) -> Any:
    if space is None:
        return point
    if (plain := _plain(point)) in space:
        return plain
    require_point(space, point)
    return point


def merge_near(
    groups: list[Group], distance: Callable[[Any, Any], Any], reach: Callable[[int], float]
) -> Iterator[Group]:
    """Pool rows so that n pooled rows all lie within `reach(n)` of the point that gets them.

    A cluster that is too wide is split between two far-apart points, as in a ball tree.
    """

    def gaps(origin: Group, cluster: list[Group]) -> "np.ndarray[Any, Any]":
        return np.array([to_float(distance(origin.point, other.point)) for other in cluster])

    clusters = [groups] if groups else []
    while clusters:
        cluster = clusters.pop()
        rewards = [reward for group in cluster for reward in group.rewards]
        left = gaps(cluster[gaps(cluster[0], cluster).argmax()], cluster)
        right = gaps(cluster[left.argmax()], cluster)
        centre, allowed = cluster[np.maximum(left, right).argmin()], reach(len(rewards))
        if not left.any() or (left.max() <= 2 * allowed and gaps(centre, cluster).max() <= allowed):
            yield Group(centre.point, rewards)
            continue
        # In a tree most points are as far from one end as from the other: they go on together.
        sides = np.sign(left - right)
        parts = [[cluster[k] for k in np.flatnonzero(sides == side)] for side in (1, 0, -1)]
        clusters += filter(None, parts)
