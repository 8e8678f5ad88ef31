"""What all the searches share: a clock, and a best answer with a proved bound beside it."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

import numpy as np

from metricspaces._finite.geometry import Indexes

_GRACE = 0.25


class Deadline:
    """A moment by which work must stop."""

    def __init__(self, seconds: float) -> None:
        self._end = time.monotonic() + seconds

    @property
    def left(self) -> float:
        """The seconds that remain."""
        return max(self._end - time.monotonic(), 0.0)

    @property
    def passed(self) -> bool:
        """Whether the time is up."""
        return time.monotonic() >= self._end

    def share(self, fraction: float, most: float = float("inf")) -> "Deadline":
        """Return the deadline for a step that may use a part of what remains."""
        return Deadline(min(self.left * fraction, most))

    def with_grace(self) -> "Deadline":
        """Return a slightly later deadline, for the quick steps that any useful answer needs."""
        return Deadline(self._end + _GRACE - time.monotonic())


@dataclass
class Solution:
    """The best `items` found, and a proved `bound` on their number from the other side.

    The bound is a lower one for covers and an upper one for packings. `proofs` names the
    arguments that it rests on.
    """

    items: list[Any]
    bound: int
    proofs: set[str] = field(default_factory=set)

    @property
    def is_optimal(self) -> bool:
        """Whether the items meet the bound."""
        return len(self.items) == self.bound

    def tighten(self, bound: int, proof: str) -> None:
        """Take a proved bound if it is nearer to the number of items."""
        if abs(bound - len(self.items)) < abs(self.bound - len(self.items)):
            self.bound, self.proofs = bound, {proof}

    def add(self, part: "Solution", items: list[Any]) -> None:
        """Add the solution of an independent part, with its `items` in this one's terms."""
        self.items += items
        self.bound += part.bound
        self.proofs |= part.proofs


def by_components(
    labels: Indexes,
    items: list[Any],
    item_labels: Indexes,
    bound_labels: Indexes,
    proof: str,
    improve: Callable[[Indexes, Solution, Deadline], None],
    deadline: Deadline,
) -> Solution:
    """Split a first solution among the components, and `improve` each while time lasts.

    Each entry of `bound_labels` adds one to its component's bound, by `proof`. Small components
    go first, and what time they leave passes to the others.
    """
    members = group_by(labels)
    bounds = np.bincount(bound_labels, minlength=len(members)).tolist()
    parts = [Solution([], max(bound, 1), {proof}) for bound in bounds]
    for item, label in zip(items, item_labels.tolist(), strict=True):
        parts[label].items.append(item)
    unsolved = sorted((len(members[k]), k) for k, part in enumerate(parts) if not part.is_optimal)
    waiting = sum(size for size, _ in unsolved)
    for size, k in unsolved:
        if deadline.passed:
            break
        improve(np.array(members[k]), parts[k], deadline.share(max(size / waiting, 0.25)))
        waiting -= size
    total = Solution([], 0)
    for part in parts:
        total.add(part, part.items)
    return total


def group_by(keys: Indexes) -> list[list[int]]:
    """Return the indexes that share each key."""
    order = np.argsort(keys, kind="stable")
    cuts = [0, *(np.flatnonzero(np.diff(keys[order])) + 1).tolist(), len(keys)]
    members = order.tolist()
    return [members[start:stop] for start, stop in pairwise(cuts) if start < stop]
