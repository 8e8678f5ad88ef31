"""Estimates of the covering dimensions, from distances, children and samples alone."""

from metricspaces._estimate.dimensions import estimate_dimensions
from metricspaces._estimate.estimate import Estimate
from metricspaces._estimate.result import DimensionEstimates

__all__ = ["DimensionEstimates", "Estimate", "estimate_dimensions"]
