"""Hypothesis strategies for spaces, and a check of what a space claims."""

from metricspaces.testing._strategies import (
    decompositions,
    finite_spaces,
    ordinals,
    points,
    quasi_spaces,
    scales,
    spaces,
    taxonomies,
    typed_trees,
    ultrametric_spaces,
)

__all__ = [
    "decompositions",
    "finite_spaces",
    "ordinals",
    "points",
    "quasi_spaces",
    "scales",
    "spaces",
    "taxonomies",
    "typed_trees",
    "ultrametric_spaces",
]
