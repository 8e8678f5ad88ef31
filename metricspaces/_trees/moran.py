"""Moran's equation: the s at which the matrix A(s) of summed ratio**s has spectral radius 1.

For any positive vector v, the radius lies between the least and the largest (A v)[i] / v[i]
(Collatz and Wielandt). Newton's method finds s and v; that test, in ball arithmetic, proves them.
"""

import math
from collections import Counter
from fractions import Fraction
from functools import lru_cache
from typing import Any, TypeAlias

import numpy as np
from flint import arb, ctx, fmpq, fmpq_mat
from numpy.typing import NDArray

from metricspaces._errors import UndecidedError
from metricspaces._exact import (
    Real,
    bracket,
    is_equal,
    is_rational,
    log_ratio,
    power,
    show,
    sort_key,
    tidy,
    to_float,
)
from metricspaces._exact.enclosure import enclose
from metricspaces._exact.roots import EnclosedNumber, spectral_radius

Edges: TypeAlias = tuple[tuple[int, int, int, Real], ...]  # (from, to, count, ratio)

_MAX_SUBDIVIDED = 120
_LARGEST_DENOMINATOR = 64
_NEWTON_STEPS = 200
_MAX_WORK = 2**18  # Edges times bits, beyond which an enclosure is not tightened.


@lru_cache(maxsize=1024)
def moran_dimension(edges: Edges) -> Real:
    """Return the root for a strongly connected graph, in closed form where one is found."""
    merged: Counter[tuple[int, int, Real]] = Counter()
    for i, j, count, ratio in edges:
        merged[i, j, ratio] += count
    order = sorted(merged, key=lambda edge: (*edge[:2], sort_key(edge[2])))
    edges = tuple((i, j, merged[i, j, ratio], ratio) for i, j, ratio in order)
    if merged.total() == _size(edges):  # A bare cycle.
        return 0
    if (closed := _by_subdivision(edges)) is not None:
        return closed
    root = MoranRoot(edges)
    low, high = bracket(root)
    guess = low.limit_denominator(_LARGEST_DENOMINATOR)
    return tidy(guess) if low <= guess <= high and _is_root(edges, guess) else root


class MoranRoot(EnclosedNumber):
    """A root of Moran's equation with no closed form that we know."""

    def enclosure(self, bits: int) -> arb:
        bits = min(bits, _MAX_WORK // len(self.data))
        return _enclose_root(self.data, max(bits, 128))

    def _sympystr(self, printer: Any) -> str:
        if _size(self.data) > 1 or len(self.data) > 6:
            return f"moran_root(<{_size(self.data)} types, about {to_float(self):.6g}>)"
        terms = (f"{f'{n}*' * (n > 1)}({show(ratio)})**s" for _, _, n, ratio in self.data)
        return f"moran_root({' + '.join(terms)} = 1)"

    def _latex(self, printer: Any) -> str:
        return rf"s_{{\mathrm{{Moran}}}} \approx {to_float(self):.6g}"


def _size(edges: Edges) -> int:
    return 1 + max(edge[0] for edge in edges)


def _by_subdivision(edges: Edges) -> Real | None:
    """Where all ratios are powers of one number, cut each edge into steps of that ratio."""
    size, unit = _size(edges), edges[0][3]
    lengths = {}
    for ratio in dict.fromkeys(edge[3] for edge in edges):
        if not is_rational(length := log_ratio(power(ratio, -1), power(unit, -1))):
            return None
        lengths[ratio] = length
    scale = Fraction(math.lcm(*(x.denominator for x in lengths.values())))
    scale /= math.gcd(*(int(x * scale) for x in lengths.values()))
    steps = [int(lengths[edge[3]] * scale) for edge in edges]
    waits = [max(s for s, e in zip(steps, edges, strict=True) if e[1] == j) for j in range(size)]
    if sum(waits) > max(size, _MAX_SUBDIVIDED):
        return None
    # State first[j] + w becomes type j after w more steps.
    first = [sum(waits[:j]) for j in range(size)]
    matrix = [[0] * sum(waits) for _ in range(sum(waits))]
    for (i, j, count, _), length in zip(edges, steps, strict=True):
        matrix[first[i]][first[j] + length - 1] += count
    for state in set(range(sum(waits))) - set(first):
        matrix[state][state - 1] = 1
    return log_ratio(tidy(spectral_radius(matrix)), power(unit, tidy(-1 / scale)))


def _is_root(edges: Edges, s: Fraction) -> bool:
    entries = [(i, j, count * power(ratio, tidy(s))) for i, j, count, ratio in edges]
    if (size := _size(edges)) == 1:
        return is_equal(tidy(sum(entry for _, _, entry in entries)), 1)
    if not all(is_rational(entry) for _, _, entry in entries):
        return False
    # The radius is 1 exactly when a positive vector is fixed.
    matrix = fmpq_mat(size, size, [int(i == j) for i in range(size) for j in range(size)])
    for i, j, entry in entries:
        matrix[i, j] -= fmpq(entry.numerator, entry.denominator)
    kernel, nullity = matrix.numer_denom()[0].nullspace()
    return nullity == 1 and all(kernel[i, 0] * kernel[0, 0] > 0 for i in range(size))


@lru_cache(maxsize=1024)
def _enclose_root(edges: Edges, bits: int) -> arb:
    size = _size(edges)
    with ctx.workprec(bits + 128):
        logs = [enclose(edge[3], ctx.prec).log() for edge in edges]

        def terms_and_sums(s: arb, u: list[arb]) -> tuple[list[arb], list[arb]]:
            """Each edge's part of (A v)[i] / v[i], and their sums, for v = exp(u)."""
            terms, sums = [], [arb(0)] * size
            for (i, j, count, _), log in zip(edges, logs, strict=True):
                terms.append(count * (s * log + u[j] - u[i]).exp())
                sums[i] += terms[-1]
            return terms, sums

        s, u = arb(0), [arb(0)] * size
        for _ in range(_NEWTON_STEPS + bits // 8):
            terms, sums = terms_and_sums(s, u)
            errors = [total.log().mid() for total in sums]
            scale = max(abs(error) for error in errors)
            if scale < arb(2) ** -(bits + 64):
                break
            # Floats give the direction. u[0] stays 0, so its column serves for s.
            slopes, by_s = -np.eye(size), np.zeros(size)
            for (i, j, _, _), term, log in zip(edges, terms, logs, strict=True):
                slopes[i, j] += (share := float(term / sums[i]))
                by_s[i] += share * float(log)
            slopes[:, 0] = by_s
            step = _solve(slopes, [float(error / scale) for error in errors])
            s, *rest = (
                (x - scale * dx).mid() for x, dx in zip([s, *u[1:]], step.tolist(), strict=True)
            )
            u = [arb(0), *rest]
        margin = s / arb(2) ** (bits + 2)
        low, high = (s - margin).mid(), (s + margin).mid()
        if all(x > 1 for x in terms_and_sums(low, u)[1]) and all(
            x < 1 for x in terms_and_sums(high, u)[1]
        ):
            return low.union(high)
    raise UndecidedError("the root of Moran's equation could not be enclosed")


def _solve(matrix: NDArray[np.float64], values: list[float]) -> NDArray[Any]:
    try:
        return np.linalg.solve(matrix, values)
    except np.linalg.LinAlgError:  # An edge can weigh less than a float's rounding.
        return np.linalg.lstsq(matrix, values, rcond=None)[0]
