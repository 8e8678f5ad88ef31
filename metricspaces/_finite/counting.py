"""Covering and packing numbers of a geometry: by its structure, by search, or by greedy bounds.

Trees, the line and ultrametrics need one sweep. Everything else is a question about the graph
of the pairs at most r apart. Where that graph is out of reach, sweeps give proved bounds.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from metricspaces._bounds import Bounds
from metricspaces._errors import BudgetError
from metricspaces._exact import Real, show
from metricspaces._finite.geometry import Geometry
from metricspaces._finite.solve.search import Deadline, Solution
from metricspaces._finite.sweep import Sweep

_OUT_OF_TIME = "the search stopped before they met; a longer time_limit may narrow them"
_HALF = Fraction(1, 2)


def net(geometry: Geometry, r: Real) -> list[int]:
    """Return points more than `r` apart, with every point at most `r` from one of them."""
    return Sweep(geometry, r, Deadline(math.inf)).centers


def covering_number(
    geometry: Geometry, points: Sequence[Any], r: Real, time_limit: float
) -> Bounds:
    """Return the fewest sets of diameter at most `r`, with a partition as the witness."""
    found, obstacle = _solve("sets", geometry, r, Deadline(time_limit))
    sets = [frozenset(points[i] for i in group) for group in sorted(found.items, key=min)]
    shown = f"the points split into {len(sets):,} sets of diameter at most {show(r)}"
    return _bounds(found, sets, f"{shown}, and at least {found.bound:,} are needed", obstacle)


def ball_covering_number(
    geometry: Geometry, points: Sequence[Any], r: Real, time_limit: float
) -> Bounds:
    """Return the fewest closed balls of radius `r`, with their centres as the witness."""
    found, obstacle = _solve("balls", geometry, r, Deadline(time_limit))
    centers = [points[i] for i in sorted(found.items)]
    shown = f"{len(centers):,} closed balls of radius {show(r)} cover the points"
    return _bounds(found, centers, f"{shown}, and at least {found.bound:,} are needed", obstacle)


def packing_number(geometry: Geometry, points: Sequence[Any], r: Real, time_limit: float) -> Bounds:
    """Return the most points pairwise more than `r` apart, with those as the witness."""
    found, obstacle = _solve("packing", geometry, r, Deadline(time_limit))
    apart = [points[i] for i in sorted(found.items)]
    shown = f"{len(apart):,} points are pairwise more than {show(r)} apart"
    return _bounds(found, apart, f"{shown}, and at most {found.bound:,} can be", obstacle)


def _bounds(found: Solution, witness: list[Any], claim: str, obstacle: str) -> Bounds:
    reason = f"{claim}, by {' and by '.join(sorted(found.proofs))}"
    if not found.is_optimal:
        reason += f"; {obstacle}"
    return Bounds(*sorted((found.bound, len(witness))), reason=reason, witness=witness)


def _solve(problem: str, geometry: Geometry, r: Real, deadline: Deadline) -> tuple[Solution, str]:
    """Return the best solution, and what stands in the way if it is not proved optimal."""
    depths, trial = geometry.depths(), deadline.share(0.3)
    if depths is not None or geometry.is_ultrametric(lambda: trial.passed):
        return _on_a_tree(problem, geometry, r, depths, deadline.with_grace()), _OUT_OF_TIME

    from metricspaces._finite import threshold
    from metricspaces._finite.solve import cliques, set_cover

    try:
        graph = threshold.threshold_graph(geometry, r, deadline.share(0.6).with_grace())
    except BudgetError as error:
        return _by_nets(problem, geometry, r, deadline.with_grace()), str(error)
    solve, proof = {
        "sets": (cliques.clique_cover, set_cover.APART),
        "balls": (set_cover.set_cover, set_cover.APART),
        "packing": (cliques.independent_set, cliques.TOGETHER),
    }[problem]
    grouped = problem == "sets"
    found = threshold.solve_components(graph, solve, deadline, grouped=grouped, proof=proof)
    return found, _OUT_OF_TIME


def _on_a_tree(
    problem: str, geometry: Geometry, r: Real, depths: Any, deadline: Deadline
) -> Solution:
    """Sweep from the deepest point up. In an ultrametric, any order will do.

    The uncovered points near the deepest one are near each other, and the shallowest centre
    that reaches it covers all that any other would. So the points that start a step need a
    set, or a ball, each.
    """
    sweep = Sweep(geometry, r, deadline, depths, recenter=problem == "balls")
    proofs = {
        "the greedy rule for an ultrametric"
        if depths is None
        else "the deepest-first rule for points on a tree or a line"
    }
    if problem == "packing":
        return Solution(sweep.centers, len(sweep.all_centers()), proofs)
    items = sweep.groups() if problem == "sets" else sweep.all_centers()
    return Solution(list(items), len(sweep.centers), proofs)


def _by_nets(problem: str, geometry: Geometry, r: Real, deadline: Deadline) -> Solution:
    """Bound by a net at `r`, and with the triangle inequality by one at r/2 or 2r."""
    own = Sweep(geometry, r, deadline.share(0.5))
    factor = 2 if problem == "balls" else _HALF
    other = Sweep(geometry, r * factor, deadline) if geometry.exactly_metric else None
    proofs = {"greedy nets"}
    if problem == "balls":
        return Solution(own.all_centers(), len(other.centers) if other else 1, proofs)
    groups = other.groups() if other else [[i] for i in range(geometry.size)]
    if problem == "sets":
        return Solution(groups, len(own.centers), proofs)
    return Solution(own.centers, len(groups), proofs)
