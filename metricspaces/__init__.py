"""Metric spaces, with their covering numbers, dimensions and thin/fat decompositions."""

from metricspaces._bounds import Bounds
from metricspaces._errors import (
    BudgetError,
    DataWarning,
    DecompositionError,
    InputError,
    MetricError,
    UndecidedError,
)
from metricspaces._ordinals import Ordinal, omega
from metricspaces._space import Dimensions, Space

__all__ = [
    "Bounds",
    "BudgetError",
    "DataWarning",
    "DecompositionError",
    "Dimensions",
    "InputError",
    "MetricError",
    "Ordinal",
    "Space",
    "UndecidedError",
    "omega",
]
