"""A proved geometric bound on the level counts of a typed tree, from some level on.

From the root's component down, each type t gets a bound K[t] * h**m on its nodes m levels later.
It holds by induction on m once K A + inflow <= h K, for the component's count matrix A.
"""

from collections import defaultdict
from collections.abc import Hashable, Mapping
from fractions import Fraction

from flint import fmpq, fmpq_mat

from metricspaces._exact import bracket
from metricspaces._trees.growth import Growth, radius
from metricspaces._trees.rules import Rules


def geometric_bound(
    rules: Rules, growth: Growth, level: int, counts: Mapping[Hashable, int]
) -> tuple[Fraction, Fraction]:
    """Return (K, h): there are at most K * h**m classes m levels below `level`, which is >= 1."""
    inflow: dict[Hashable, Fraction] = defaultdict(Fraction)
    rates: dict[Hashable, Fraction] = defaultdict(lambda: Fraction(1))
    total, fastest, slack = Fraction(0), Fraction(1), 1 + Fraction(1, 8 * level)
    for component in reversed(growth.components):
        types, size = component.types, len(component.types)
        # A single point stays one class for ever.
        matrix = component.matrix if rules[types[0]] else ((1,),)
        rho = bracket(radius(matrix))[1]
        rate = max(rho, *(rates[name] for name in types))
        start = [Fraction(counts.get(name, 0)) for name in types]
        excess = [
            max(
                0,
                sum(x * row[j] for x, row in zip(start, matrix, strict=True))
                + inflow[name]
                - rate * start[j],
            )
            for j, name in enumerate(types)
        ]
        if any(excess):
            rate = max(rate, rho * slack)
            system = [
                _fmpq(rate * (i == j) - matrix[j][i]) for i in range(size) for j in range(size)
            ]
            extra = fmpq_mat(size, size, system).solve(fmpq_mat(size, 1, list(map(_fmpq, excess))))
            start = [
                x + Fraction(int(e.p), int(e.q))
                for x, e in zip(start, extra.entries(), strict=True)
            ]
        for name, bound in zip(types, start, strict=True):
            for child, count, _ in rules[name]:
                for b, k, c in count.terms if child not in types else ():
                    # (level + m)**k is at most level**k * (1 + 1/level)**(k * m).
                    inflow[child] += bound * max(c, 0) * level**k * b**level
                    rates[child] = max(rates[child], rate * b * (1 + Fraction(1, level)) ** k)
        total, fastest = total + sum(start), max(fastest, rate)
    return total, fastest


def _fmpq(value: int | Fraction) -> fmpq:
    return fmpq(value.numerator, value.denominator)
