"""Metric spaces, with their covering numbers, dimensions and thin/fat decompositions."""

from metricspaces import testing
from metricspaces._bounds import Bounds
from metricspaces._cells.custom import Cell
from metricspaces._claims import Verdict, check_claim
from metricspaces._covering import ball_covering_number, covering_number, net, packing_number
from metricspaces._decomposition import Decomposition, fat_decomposition
from metricspaces._dimensions import dimensions, local_dimension
from metricspaces._errors import (
    BudgetError,
    DataWarning,
    DecompositionError,
    InputError,
    MetricError,
    UndecidedError,
)
from metricspaces._estimate import DimensionEstimates, Estimate, estimate_dimensions
from metricspaces._expression import parse
from metricspaces._fatness import fat_points
from metricspaces._finite import (
    FiniteSpace,
    QuasiSpace,
    is_ball_cover,
    is_cover,
    is_net,
    is_packing,
)
from metricspaces._ordinals import Ordinal, omega
from metricspaces._readers import load
from metricspaces._scaling import c_covering_dimension, doubling_dimension
from metricspaces._space import Dimensions, Space
from metricspaces._spaces.cantor import CantorSet
from metricspaces._spaces.complement import thin_points
from metricspaces._spaces.line import Interval
from metricspaces._spaces.product import Cube, Product
from metricspaces._spaces.reshaped import Scaled, Snowflake
from metricspaces._spaces.self_similar import (
    SelfSimilar,
    koch_curve,
    sierpinski_carpet,
    sierpinski_triangle,
)
from metricspaces._spaces.sequence import PowerSequence
from metricspaces._spaces.shaped import Shaped
from metricspaces._spaces.similarity import Similarity
from metricspaces._spaces.subspace import Subspace
from metricspaces._spaces.union import Union
from metricspaces._subsets import EmptySpace
from metricspaces._trees.counts import level
from metricspaces._trees.examples import fat_leaf, fat_subtree, two_branch_tree, uniform_tree
from metricspaces._trees.lazy import LazyTree
from metricspaces._trees.ruled import TreePoint
from metricspaces._trees.taxonomy import Taxonomy
from metricspaces._trees.tower import ordinal_tower
from metricspaces._trees.tree import Node, Tree
from metricspaces._trees.typed import TypedTree

__all__ = [
    "Bounds",
    "BudgetError",
    "CantorSet",
    "Cell",
    "Cube",
    "DataWarning",
    "Decomposition",
    "DecompositionError",
    "DimensionEstimates",
    "Dimensions",
    "EmptySpace",
    "Estimate",
    "FiniteSpace",
    "InputError",
    "Interval",
    "LazyTree",
    "MetricError",
    "Node",
    "Ordinal",
    "PowerSequence",
    "Product",
    "QuasiSpace",
    "Scaled",
    "SelfSimilar",
    "Shaped",
    "Similarity",
    "Snowflake",
    "Space",
    "Subspace",
    "Taxonomy",
    "Tree",
    "TreePoint",
    "TypedTree",
    "UndecidedError",
    "Union",
    "Verdict",
    "ball_covering_number",
    "c_covering_dimension",
    "check_claim",
    "covering_number",
    "dimensions",
    "doubling_dimension",
    "estimate_dimensions",
    "fat_decomposition",
    "fat_leaf",
    "fat_points",
    "fat_subtree",
    "is_ball_cover",
    "is_cover",
    "is_net",
    "is_packing",
    "koch_curve",
    "level",
    "load",
    "local_dimension",
    "net",
    "omega",
    "ordinal_tower",
    "packing_number",
    "parse",
    "sierpinski_carpet",
    "sierpinski_triangle",
    "testing",
    "thin_points",
    "two_branch_tree",
    "uniform_tree",
]
