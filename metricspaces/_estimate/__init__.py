"""Estimates of the covering dimensions, from distances, children and samples alone."""

from metricspaces._estimate.estimate import Estimate

__all__ = ["Estimate"]
