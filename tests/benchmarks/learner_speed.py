"""The speed of round-by-round ask and tell, beside PyXAB's Zooming and as a run grows.

python -m tests.benchmarks.learner_speed
"""

import random
import sys
import time

import algorithms
import metricspaces as ms
import oracles
from tests.benchmarks import payoffs, rivals

SPEED_UP, SLOW_DOWN = 3, 2
WINDOW = 1000


def start(payoff, seed=0, **options):
    cover = oracles.cover_oracle(ms.parse(payoff.where), seed=seed)
    return algorithms.Zooming(cover, **options), random.Random(seed)


def seconds(learner, rng, mean, rounds):
    """Return the CPU time of these rounds, the payoff's and the coin's included."""
    began = time.process_time()
    for _ in range(rounds):
        trial = learner.ask()
        learner.tell(trial, float(rng.random() < mean(trial.point)))
    return time.process_time() - began


def growth(payoff):
    """Return the cost of a round between 10**3 and 2 * 10**3, and between 10**6 and 2 * 10**6."""
    costs = []
    for rounds, seeds in (WINDOW, 20), (WINDOW**2, 1):
        runs = [start(payoff, seed) for seed in range(seeds)]
        for run in runs:
            seconds(*run, payoff.mean, rounds)
        costs.append(sum(seconds(*run, payoff.mean, rounds) for run in runs) / (rounds * seeds))
    return costs


def main():
    missed, rounds = False, 10**5
    for payoff in (p for p in payoffs.tuning() if p.name in ("peak", "cone, square")):
        rivals.pyxab_zooming(payoff, [10], 1)  # imports are not timed
        began = time.process_time()
        rivals.pyxab_zooming(payoff, [rounds], 1)
        theirs = time.process_time() - began
        early, late = growth(payoff)
        tuned = seconds(*start(payoff), payoff.mean, rounds)
        paper = seconds(*start(payoff, constants="paper"), payoff.mean, rounds)
        print(f"{payoff.name}: rounds a second over {rounds:,} rounds")
        print(f"  PyXAB {rounds / theirs:,.0f}")
        print(f"  tuned {rounds / tuned:,.0f}: {theirs / tuned:.1f} times (target {SPEED_UP})")
        print(f"  paper {rounds / paper:,.0f}: {theirs / paper:.1f} times")
        print(
            f"  a tuned round takes {early * 1e6:.1f} µs at 10**3 and {late * 1e6:.1f} µs at "
            f"10**6: {late / early:.2f} times (target at most {SLOW_DOWN})"
        )
        missed |= theirs < SPEED_UP * tuned or late > SLOW_DOWN * early
    return missed


if __name__ == "__main__":
    sys.exit(main())
