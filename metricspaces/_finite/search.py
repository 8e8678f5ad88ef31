"""What all the searches share: a clock, and a best answer with a proved bound beside it."""

import time
from dataclasses import dataclass, field
from typing import Any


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
