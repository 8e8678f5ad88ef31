"""Slow, plain answers that share no code with the library."""

import random
from collections import Counter
from fractions import Fraction

import networkx as nx

import metricspaces as ms


def fewest(points, sets):
    """The fewest of these sets that cover the points."""
    sets = set(map(frozenset, sets))
    layer, count = {frozenset(points)}, 0
    while frozenset() not in layer:
        layer, count = {rest - s for rest in layer for s in sets if min(rest) in s}, count + 1
    return count


def brute_force(points, distance, r):
    """The covering, ball covering and packing numbers of a short list of points."""
    places = range(len(points))
    near = nx.Graph((i, j) for i in places for j in places if distance(points[i], points[j]) <= r)
    return (
        fewest(places, nx.find_cliques(near)),
        fewest(places, (near[i] for i in places)),
        max(map(len, nx.find_cliques(nx.complement(near)))),
    )


def numbers(space, r):
    """The library's three numbers, in the same order."""
    return tuple(
        f(space, r) for f in (ms.covering_number, ms.ball_covering_number, ms.packing_number)
    )


def samples(space, count=30):
    rng = random.Random(1)
    return [space.sample(rng) for _ in range(count)]


def random_rules(rng, growing=True):
    """Rules as {type: {child: (c, k, b)}}, for the count c * (level + 1)**k * b**level."""
    blocks, size = [], 0
    for _ in range(rng.randint(1, 4)):
        blocks.append(range(size, size := size + rng.choice([1, 1, 2, 3])))
    rules = {t: {} for t in range(size)}
    for block in blocks:
        for t in block:
            children = [u for u in range(block.start, size) if rng.random() < 0.5]
            rng.shuffle(children)
            for u in children:
                grows = growing and u not in block and rng.random() < 0.6
                k, b = (rng.choice([0, 0, 1]), rng.randint(1, 4)) if grows else (0, 1)
                rules[t][u] = (rng.choice([1, 1, 2, 3]), k, b)
    return rules


def tree_of(rules, ratio=Fraction(1, 2)):
    def count(c, k, b):
        return c * (ms.level + 1) ** k * b**ms.level

    return ms.TypedTree(
        {t: {u: count(*n) for u, n in rule.items()} for t, rule in rules.items()}, 0, ratio
    )


def level_counts(rules, start, first, last):
    """How many nodes of each type lie at level `last` below one node at level `first`."""
    counts = Counter({start: 1})
    for level in range(first, last):
        above, counts = counts, Counter()
        for t, number in above.items():
            for u, (c, k, b) in (rules[t] or {t: (1, 0, 1)}).items():
                counts[u] += number * c * (level + 1) ** k * b**level
    return counts
