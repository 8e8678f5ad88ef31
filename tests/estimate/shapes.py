"""Point sets whose dimensions are known, built without the library."""

import math

import numpy as np
from scipy.optimize import brentq
from scipy.stats import ortho_group


def attractor(matrices, shifts, size, rng, chances=None):
    """Draw independent points of the attractor of the maps x -> matrix @ x + shift."""
    matrices, shifts = np.array(matrices, float), np.array(shifts, float)
    largest = max(np.linalg.norm(matrix, 2) for matrix in matrices)
    points = np.zeros((size, shifts.shape[1]))
    for _ in range(min(60, math.ceil(math.log(1e-13) / math.log(largest)))):
        chosen = rng.choice(len(shifts), size, p=chances)
        points = np.einsum("nij,nj->ni", matrices[chosen], points) + shifts[chosen]
    return points


def turn(angle):
    return np.array([[math.cos(angle), -math.sin(angle)], [math.sin(angle), math.cos(angle)]])


def copies(ratio, shifts):
    return lambda size, rng: attractor([ratio * np.eye(2)] * len(shifts), shifts, size, rng)


def koch(size, rng):
    matrices = [turn(angle) / 3 for angle in (0, math.pi / 3, -math.pi / 3, 0)]
    return attractor(matrices, [(0, 0), (1 / 3, 0), (1 / 2, 3**0.5 / 6), (2 / 3, 0)], size, rng)


def circle(size, rng):
    angles = rng.random(size) * 2 * math.pi
    return np.column_stack([np.cos(angles), np.sin(angles)])


def sequence(power):
    return lambda size, rng: np.column_stack([np.arange(1.0, size + 1) ** -power, np.zeros(size)])


def cube(dim):
    return lambda size, rng: rng.random((size, dim))


def segment_beside_square(size, rng, gap=0.5, share=0.5):
    """The first `share` of the points lie on the segment."""
    points = rng.random((size, 2))
    segment = points[: int(size * share)]
    segment[:] = segment * [1, 0] + [1 + gap, 0.5]
    return points


_CARPET = [(i / 3, j / 3) for i in range(3) for j in range(3) if (i, j) != (1, 1)]
SHAPES = {
    "Cantor set": (copies(1 / 3, [(0, 0), (2 / 3, 0)]), math.log(2, 3)),
    "Sierpinski triangle": (copies(1 / 2, [(0, 0), (0.5, 0), (0.25, 3**0.5 / 4)]), math.log2(3)),
    "Sierpinski carpet": (copies(1 / 3, _CARPET), math.log(8, 3)),
    "Koch curve": (koch, math.log(4, 3)),
    "circle": (circle, 1),
    "square": (cube(2), 2),
    "{1/n}": (sequence(1), 1 / 2),
    "{1/n^2}": (sequence(2), 1 / 3),
    "cube": (cube(3), 3),
}


def moved(points, rng):
    """Rotate and shift."""
    dim = points.shape[1]
    return points @ ortho_group.rvs(dim, random_state=rng) + rng.normal(0, 5, dim)


def random_self_similar(size, rng):
    """Return points of a random self-similar set in 1 to 3 dimensions, and its dimension.

    The pieces lie in distinct cells of a grid, so the open set condition holds. Half of the sets
    have unequal ratios, and half of those are sampled unevenly, with equal chances for the maps.
    """
    dim = rng.choice([1, 2, 2, 3])
    side = rng.integers(2, 4 if dim == 3 else 6)
    cells = np.array(list(np.ndindex(*[side] * dim)))
    cells = rng.permutation(cells)[: rng.integers(2, min(len(cells), 12) + 1)]
    sizes = rng.uniform(rng.choice([0.15, 0.4]), 1, len(cells))
    if rng.random() < 0.5:
        sizes[:] = rng.choice([1, sizes[0]])
    ratios = sizes / side
    matrices, shifts = [], []
    spin = rng.random() < 0.5
    for cell, ratio in zip(cells, ratios, strict=True):
        symmetry = np.eye(dim)
        if spin:
            symmetry = rng.permutation(symmetry) * rng.choice([-1, 1], dim)
        centre = (cell + 0.5) / side - 0.5 + (1 / side - ratio) * rng.uniform(-0.5, 0.5, dim)
        matrices.append(ratio * symmetry)
        shifts.append(centre)
    dimension = brentq(lambda s: (ratios**s).sum() - 1, 0, 4)
    chances = ratios**dimension if rng.random() < 0.5 else np.ones(len(ratios))
    return attractor(matrices, shifts, size, rng, chances / chances.sum()), dimension
