"""The payoffs of the peers benchmark. The held-out half played no part in tuning."""

import math
import os
import random
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import NamedTuple

import metricspaces as ms

LINE, SQUARE, CUBE = "Interval()", "Cube(2)", "Cube(3)"
SNOWFLAKE = "Snowflake(Interval(), 1/2)"
TAXONOMY = "taxonomy/taxonomy-with-ids.en-US.txt"
AXES = {LINE: 1, SNOWFLAKE: 1, SQUARE: 2, CUBE: 3}


class Payoff(NamedTuple):
    name: str
    where: str
    mean: Callable
    best: float
    lipschitz: float = 1


@cache
def space(where):
    if where == TAXONOMY:
        return ms.load(Path(os.environ["METRICSPACES_DATA"]) / TAXONOMY)
    return ms.parse(where)


def far(x, centre):
    return max(abs(a - b) for a, b in zip(x, centre, strict=True))


def two_peaks(x):
    return max(0.9 - abs(x - 0.8123), 0.8 - 0.5 * abs(x - 0.2))


def near_tie(x):
    return max(0.7 - abs(x - 0.2719), 0.69 - abs(x - 0.7411), 0.68 - abs(x - 0.5))


def garland(x):
    return x * (1 - x) * (4 - math.sqrt(abs(math.sin(60 * x))))


def bump(x):
    return 0.4 + 0.2 * math.exp(-(math.dist(x, (0.62, 0.35)) ** 2) / 0.08)


def corner(x):
    return max(0.1, 0.8 - far(x, (0.97, 0.02)), 0.7 - 0.6 * far(x, (0.3, 0.6)))


def taxonomy_cone(leaf):
    target = ("Sporting Goods", "Outdoor Recreation", "Cycling", "Bicycles")
    shared = sum(leaf[:depth] == target[:depth] for depth in range(1, len(target) + 1))
    return 0.9 if leaf == target else 0.9 - 0.7 * 0.5**shared


@cache
def taxonomy_walk(path):
    """Each category moves its parent's mean at random, by as much as the distance allows."""
    if not path:
        return 0.5
    step = random.Random(" > ".join(path)).uniform(-1, 1)
    return taxonomy_walk(path[:-1]) + step * 0.5 ** (len(path) + 1)


def tuning():
    return [
        Payoff("peak", LINE, lambda x: 0.9 - 0.9 * abs(x - 0.3137), 0.9),
        Payoff("two peaks", LINE, two_peaks, 0.9),
        Payoff("peak at 0.05", LINE, lambda x: 0.85 - 0.8 * abs(x - 0.05), 0.85),
        Payoff("plateau", LINE, lambda x: min(0.7, 0.85 - abs(x - 0.6)), 0.7),
        Payoff("shallow, near 1/2", LINE, lambda x: 0.55 - 0.3 * abs(x - 0.4321), 0.55),
        Payoff("parabola", LINE, lambda x: 0.6 - 0.7 * (x - 0.6789) ** 2, 0.6),
        Payoff("cusp, snowflake", SNOWFLAKE, lambda x: 0.8 - 0.7 * abs(x - 0.377) ** 0.5, 0.8),
        Payoff("cone, square", SQUARE, lambda x: 0.9 - 0.8 * far(x, (0.3137, 0.7219)), 0.9),
        *_if_data(lambda: Payoff("cone, taxonomy", TAXONOMY, taxonomy_cone, 0.9)),
    ]


def held_out():
    def walk():
        best = max(map(taxonomy_walk, space(TAXONOMY)))
        return Payoff("random walk, taxonomy", TAXONOMY, taxonomy_walk, best)

    return [
        Payoff("ramp to the edge", LINE, lambda x: 0.2 + 0.6 * x, 0.8),
        Payoff("near tie", LINE, near_tie, 0.7),
        Payoff("rare rewards", LINE, lambda x: max(0.02, 0.12 - 0.5 * abs(x - 0.613)), 0.12),
        Payoff("Garland, snowflake", SNOWFLAKE, garland, 4 * math.pi / 6 * (1 - math.pi / 6), 2),
        Payoff("plateau, square", SQUARE, lambda x: min(0.75, 0.87 - far(x, (0.7, 0.25))), 0.75),
        Payoff("bump near 1/2, square", SQUARE, bump, 0.6),
        Payoff("corner, square", SQUARE, corner, 0.8),
        Payoff("cone, cube", CUBE, lambda x: 0.85 - 0.8 * far(x, (0.21, 0.66, 0.43)), 0.85),
        *_if_data(walk),
    ]


def _if_data(build):
    return [build()] if os.environ.get("METRICSPACES_DATA") else []
