"""Does TransfiniteZooming's target settle on the ordinal of the optimum, and in which phase?

    python -m tests.benchmarks.ordinals [--paper]

The payoff is a cone with Bernoulli rewards. `--paper` uses the printed constants, which take
minutes a run, on one optimum of the fat leaf.
"""

import argparse
import sys
from functools import cache

import numpy as np

import algorithms
import metricspaces as ms
import oracles

DIMENSION, STRIDE = 1.1, 0.75
OPTIMA = {
    "fat_leaf()": [[], [1, 1, 0, 1], [0, 0, 7, 1, 1]],
    "ordinal_tower(3)": [[], [1], [1, 1], [1, 2, 5, 1]],
    "ordinal_tower(omega + 1)": [[], [1], [1, 1], [1, 2, 3]],
}
PRINTED_OPTIMA = {"fat_leaf()": [[1, 1, 0, 1]]}


def targets(decomposition, optimum, phases, **options):
    """Return the target of each phase."""
    seed, space = options.get("seed"), decomposition.space
    d_cover = oracles.d_cover_oracle(decomposition, seed=seed)
    depth = oracles.depth_oracle(decomposition)
    learner = algorithms.TransfiniteZooming(d_cover, depth, DIMENSION, stride=STRIDE, **options)
    mean = cache(lambda point: 0.9 - 0.8 * float(space.distance(point, optimum)))
    rng, seen = np.random.default_rng(seed), []
    while len(seen) < phases:
        trial = learner.ask_stretch(2**phases)
        if learner.phase > len(seen):
            seen.append(learner.target)
        learner.tell_stretch(trial, float(rng.binomial(trial.rounds, mean(trial.point))))
    return seen


def settled_from(seen, rank):
    """Return the phase from which every target is `rank`, or None."""
    wrong = max((phase for phase, target in enumerate(seen, 1) if target != rank), default=0)
    return wrong + 1 if wrong < len(seen) else None


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--paper", action="store_true")
    constants, optima, phases, seeds = "tuned", OPTIMA, 24, range(3)
    if parser.parse_args().paper:
        constants, optima, phases, seeds = "paper", PRINTED_OPTIMA, 38, range(1)
    missed = False
    print(f"| Space | Optimum | Rank | Settled from phase (of {phases}), by seed | Last targets |")
    print("|---" * 5 + "|")
    for name, paths in optima.items():
        decomposition = ms.fat_decomposition(ms.parse(name))
        for path in paths:
            optimum = decomposition.space.point(path)
            rank = decomposition.rank(optimum)
            runs = [
                targets(decomposition, optimum, phases, constants=constants, seed=seed)
                for seed in seeds
            ]
            firsts, lasts = [settled_from(seen, rank) for seen in runs], [s[-1] for s in runs]
            print(f"| `{name}` | {path} | {rank} | {firsts} | {lasts} |", flush=True)
            missed |= None in firsts
    return missed


if __name__ == "__main__":
    sys.exit(main())
