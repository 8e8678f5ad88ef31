"""A monitor's own record of each arm, kept apart from the learner's."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from algorithms._protocols import ArmView, ConfidenceRadius, History, Trial


@dataclass(slots=True, eq=False)
class Account:
    """One arm as the monitor knows it, on the scale where the reward range is [0, 1]."""

    number: int
    view: ArmView
    mean: float
    gap: float
    to_optimum: float
    history: History = field(default_factory=History)
    has_every_reward: bool = True
    measured: tuple[int, int] | None = None  # the phase and the pulls behind the next two
    estimate: float = 0.0
    radius: float = 2.0

    def __str__(self) -> str:
        return f"the arm at {self.view.point!r}"

    def credit(
        self,
        trial: Trial,
        rewards: float | Sequence[float],
        reward_range: tuple[float, float],
        radius: ConfidenceRadius | None,
        phase: int,
    ) -> None:
        """Enter a trial's rewards, or their total."""
        low, span = reward_range[0], reward_range[1] - reward_range[0]
        history = self.history
        if np.ndim(rewards) == 0 and trial.rounds > 1:
            history.pulls += trial.rounds
            history.total += (float(rewards) - trial.rounds * low) / span  # type: ignore[arg-type]
            return
        values = [(float(reward) - low) / span for reward in np.ravel(rewards)]
        for value in values:
            if radius is not None and radius.needs_samples(history, phase):
                radius.keep(history.samples, value)
            history.pulls += 1
            history.total += value
        if unlisted := trial.rounds - len(values):
            history.pulls += unlisted
            history.total += unlisted * self.estimate
            self.has_every_reward = False

    def remeasure(self, radius: ConfidenceRadius, phase: int) -> None:
        """Recompute the estimate and the radius, if the learner says that it has done so."""
        pulls = self.history.pulls
        if self.view.measured_pulls != pulls or self.measured == (phase, pulls):
            return
        was_pulled = self.measured is not None and self.measured[1] < pulls
        self.measured = phase, pulls
        if not radius.smoothed:
            self.estimate, self.radius = radius.measure(self.history, phase)
        elif pulls:
            estimate, error = radius.measure(self.history, phase)
            self.estimate = min(max(estimate, 0.0), 1.0)
            self.radius = max(min(error, 2.0), self.radius * (3 / 4 if was_pulled else 1))


def figures(view: ArmView) -> tuple[Any, ...]:
    """Return all of a view but its point, which need not be comparable."""
    return view.pulls, view.mean, view.measured_pulls, view.estimate, view.radius, view.index


def is_close(a: float, b: float) -> bool:
    return math.isclose(a, b, rel_tol=1e-9, abs_tol=1e-12)


def is_same(u: Any, v: Any) -> bool:
    return u is v or bool(np.all(u == v))
