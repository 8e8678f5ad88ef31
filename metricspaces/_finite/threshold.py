"""The graph that joins points at most r apart, and solving a problem on its components."""

import time
from collections.abc import Callable

import numpy as np

from metricspaces._errors import BudgetError
from metricspaces._exact import Real
from metricspaces._finite.geometry import Geometry
from metricspaces._finite.solve.incidence import Incidence, component_labels, incidence, sizes
from metricspaces._finite.solve.search import Deadline, Solution, group_by

MOST_PAIRS = 16_000_000

_PAIRS_A_SECOND = 1_000_000  # What the steps that cannot be interrupted get through.
_BLOCK_PAIRS = 500_000
_SOLVED_ALONE = 200


def threshold_graph(geometry: Geometry, r: Real, deadline: Deadline) -> Incidence:
    """Return the adjacency matrix, or raise `BudgetError` as soon as it is out of reach."""
    size = geometry.size
    most = min(MOST_PAIRS, _PAIRS_A_SECOND * (deadline.left + 0.5))
    too_many = BudgetError(
        f"more than {int(most):,} pairs of points are that close, which is "
        + ("the limit for a search" if most == MOST_PAIRS else "too many for the time limit")
    )
    too_slow = BudgetError("the time limit is too short to list the pairs that are that close")
    if size**2 > most:
        ball, sample = geometry.ball_finder(r), range(0, size, size // 16 + 1)
        seen = 0
        for center in sample:
            seen += len(ball(center))
            if seen * sample.step > 2 * most or deadline.passed:
                raise too_slow if deadline.passed else too_many
    pairs = geometry.pair_finder(r)
    lengths, members, total, start, step = [], [], 0, 0, 8
    while start < size:
        began = time.monotonic()
        block = range(start, min(start + step, size))
        i, j = pairs(block)
        lengths.append(np.bincount(i - start, minlength=len(block)))
        members.append(j[np.argsort(i, kind="stable")].astype(np.int32))
        total, start = total + len(j), block.stop
        if total > most or (deadline.passed and start < size):
            raise too_many if total > most else too_slow
        is_quick = time.monotonic() - began < 0.02 and len(j) < _BLOCK_PAIRS
        step = min(2 * step, max(20 * _BLOCK_PAIRS // size, 64)) if is_quick else max(step // 2, 1)
    graph = incidence(np.concatenate(lengths), np.concatenate(members), size)
    graph.sort_indices()
    return graph


def solve_components(
    graph: Incidence,
    solve: Callable[[Incidence, Deadline], Solution],
    deadline: Deadline,
    *,
    grouped: bool,
    proof: str,
) -> Solution:
    """Solve each component. The items are vertices, or lists of them if `grouped`.

    A component that is a clique counts once, whatever the problem. The other small ones are
    solved in one batch, and the large ones in turn.
    """
    # Putting the answer together comes after the last look at the clock.
    deadline = Deadline(deadline.left - 2e-6 * graph.shape[0] - 1e-7 * graph.nnz)
    labels = component_labels(graph)
    population = np.bincount(labels)
    is_clique = np.bincount(labels, sizes(graph)) == population.astype(float) ** 2
    settled = np.flatnonzero(is_clique[labels])
    groups = [[int(settled[k]) for k in group] for group in group_by(labels[settled])]
    items = groups if grouped else [group[0] for group in groups]
    answer = Solution(list(items), len(items), {proof} if items else set())
    rest = np.flatnonzero(~is_clique[labels])
    batch = np.where(population[labels[rest]] < _SOLVED_ALONE, -1, labels[rest])
    waiting = len(rest)
    for group in sorted(group_by(batch), key=len):
        vertices = rest[group]
        part = graph if len(group) == graph.shape[0] else graph[vertices][:, vertices]
        found = solve(part, deadline.share(max(len(group) / waiting, 0.25)))
        names = vertices.tolist()
        answer.add(found, [[names[v] for v in x] if grouped else names[x] for x in found.items])
        waiting -= len(group)
    return answer
