"""Lipschitz instances for Hypothesis, a check of confidence radii, and a monitor of the lemmas."""

from algorithms.testing._errors import LemmaError
from algorithms.testing._instances import Peaks, instances
from algorithms.testing._monitor import Monitor
from algorithms.testing._radius import check_radius

__all__ = ["LemmaError", "Monitor", "Peaks", "check_radius", "instances"]
