"""The tuned index: a tight upper bound on an arm's mean, plus the radius of its ball.

The constants were chosen on the tuning half of tests/benchmarks/payoffs.py.
"""

import math

from algorithms._learners.arm import FRESH_RADIUS, Arm
from algorithms._learners.scoring import Scoring

_STANDARD_ERRORS = 2.0  # the radius of a ball
_LEVEL = 1 / 20  # the bound has the level _LEVEL * ln(t / n)**2
_PRIOR_PULLS = 5.0  # what the estimate of the arm next door is worth, at a variance of 1/4
_UNHEARD_RADIUS = 1 / 4  # shared among an arm's open trials, until one of them is told
_ARM_STRIDE, _CLOCK_STRIDE = 1 / 16, 1 / 4
_STEPS_PER_OCTAVE = 2


class TunedScoring(Scoring):
    """For rewards in [0, 1], or with `deviation` for sub-Gaussian noise of that scale."""

    def __init__(self, stride: float, deviation: float | None, zooms: bool) -> None:
        self.arm_stride, self.clock_stride = max(stride, _ARM_STRIDE), max(stride, _CLOCK_STRIDE)
        self._variance = None if deviation is None else deviation**2
        self._prior_pulls = _PRIOR_PULLS * (1 if deviation is None else 4 * deviation**2)
        self._zooms = zooms

    def error(self, pulls: int) -> float:
        """Return two standard errors of the mean of this many pulls, at the worst variance."""
        variance = 1 / 4 if self._variance is None else self._variance + 1 / (4 * pulls)
        return _STANDARD_ERRORS * math.sqrt(variance / pulls)

    def measure(self, arm: Arm, phase: int) -> bool:
        pulls = arm.history.pulls
        weight = pulls + self._borrowed(arm)
        total = arm.history.total + self._borrowed(arm) * (arm.prior or 0)
        arm.estimate = total / weight if weight else 1 / 2
        if pulls:
            arm.error = self.error(pulls)
            radius = _rounded(self._reach(arm.estimate, pulls, pulls + arm.pending))
            arm.radius = min(radius, arm.radius) if arm.measured else radius
        else:
            arm.radius = _rounded(_UNHEARD_RADIUS / arm.pending) if arm.pending else FRESH_RADIUS
        return False

    def index(self, arm: Arm, clock: int) -> float:
        count, mean = arm.measured + arm.assumed, arm.estimate
        if not count:
            return math.inf
        # The square outgrows the usual logarithm, which brings unlucky arms back into play.
        level = _LEVEL * math.log(clock / count) ** 2 if clock > count else 0.0
        z = 2 * level / (count + self._borrowed(arm))
        if self._variance is None:  # Wilson's bound: near the relative-entropy one, in closed form
            upper = (mean + z / 2 + math.sqrt(z * abs(mean * (1 - mean)) + z * z / 4)) / (1 + z)
        else:
            upper = mean + math.sqrt(z * self._variance)
        return upper + self._reach(mean, arm.measured, count) if self._zooms else upper

    def _borrowed(self, arm: Arm) -> float:
        return 0.0 if arm.prior is None else self._prior_pulls

    def _reach(self, mean: float, pulls: int, count: int) -> float:
        if self._variance is not None:
            return self.error(count)
        # Two made-up rewards keep a run of equal ones from passing for certainty.
        rate = (mean * pulls + 1) / (pulls + 2)
        return _STANDARD_ERRORS * math.sqrt(rate * (1 - rate) / count)


def _rounded(radius: float) -> float:
    """Round up to a few bits: the oracle hears of fewer changes, and its arithmetic stays short."""
    mantissa, exponent = math.frexp(radius)
    steps = 2 * _STEPS_PER_OCTAVE
    return math.ldexp(math.ceil(mantissa * steps) / steps, exponent)
