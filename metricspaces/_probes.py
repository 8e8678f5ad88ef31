"""Points at which to test a space, found with nothing but `sample` and `in`.

A random point is never an end point and never ties with another. So most probes come from a
generator that is rigged to give round numbers, which `sample` turns into corners, midpoints and
short paths.
"""

import itertools
from collections.abc import Iterable
from typing import Any

import numpy as np

from metricspaces._errors import InputError
from metricspaces._exact import literal
from metricspaces._space import Point, Space, brief

_LISTED = 64
_RIGGED_DRAWS = 400  # Then honest ones, so that sampling by rejection ends.
_GRAINS = (1, 2, 4, 2, 8, 3, 4, 10, 16)
_DENSITIES = (1.0, 0.05, 1.0, 0.3, 0.02)


class _RoundGenerator(np.random.Generator):
    """Draws multiples of 1/grain, 1 included, and with probability 1 - density plain 0."""

    def __init__(self, seed: int, grain: int, density: float) -> None:
        super().__init__(np.random.PCG64(seed))
        self._grain, self._density, self._draws = grain, density, 0

    def random(self, size: Any = None, *rest: Any, **options: Any) -> Any:
        self._draws += 1
        if self._draws > _RIGGED_DRAWS or rest or options:
            return super().random(size, *rest, **options)
        steps = super().random(size) * (self._grain + 1) // 1
        # The first few draws make a coarse choice, such as the top of a path.
        is_kept = super().random() < max(self._density, 0.7 * (self._draws <= 6))
        return steps * is_kept / self._grain

    def uniform(self, low: Any = 0.0, high: Any = 1.0, size: Any = None) -> Any:
        if np.ndim(low) or np.ndim(high):
            low, high = np.broadcast_arrays(low, high)
            size = low.shape if size is None else size
        return low + (high - low) * self.random(size)


def round_points(space: Space, tries: int = 48) -> list[Point]:
    """Return distinct simple points of a non-empty space, the shortest to write first."""
    if space.is_empty:
        raise InputError(f"{brief(space)} has no points")
    found = [space.sample(np.random.default_rng(0))]
    for known in (space.finite_points(), space._extremes()):
        found += itertools.islice(known or (), _LISTED)
    riggings = zip(range(tries), itertools.cycle(_GRAINS), itertools.cycle(_DENSITIES))
    for rigging in itertools.chain([(0, 1, 0.0)], riggings):
        try:
            if (point := space.sample(_RoundGenerator(*rigging))) in space:
                found.append(point)
        except Exception:  # No sampler has promised to bear a draw of exactly 0 or 1.
            continue
    return simplest_first(found)


def random_points(space: Space, count: int, seed: int) -> list[Point]:
    """Return `count` samples."""
    rng = np.random.default_rng(seed)
    return [space.sample(rng) for _ in range(count)]


def simplest_first(points: Iterable[Point]) -> list[Point]:
    """Drop the repeats, and sort by the length of the text. Points need not be hashable."""
    texts = {written(point): point for point in points}
    return [texts[text] for text in sorted(texts, key=lambda text: (len(text), text))]


def written(value: Any) -> str:
    """Return text for a point or a number that can be pasted back with no loss."""
    if isinstance(value, np.ndarray):
        return f"array({value.tolist()})"
    return literal(value)
