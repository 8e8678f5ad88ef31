"""Regret of the default `Zooming` beside its peers, with Bernoulli rewards.

    python -m tests.benchmarks.peers [--cache FOLDER]

The peers take about 25 CPU-minutes, so `--cache` keeps their results. The two taxonomy rows
need METRICSPACES_DATA.
"""

import argparse
import json
import math
import statistics
import sys
from pathlib import Path

import numpy as np

import algorithms
import oracles
from tests.benchmarks import payoffs, rivals

HORIZONS = [10**4, 10**5]
SEEDS = 20
FIRST_SEED = 1000  # lower seeds were used for tuning
TARGET = 0.7
# Each of our runs goes on to this round, to fit the exponent of its regret over two decades.
LONG_RUN = 10**6
LINEAR_EXPONENT = 0.9


def peers_of(payoff):
    """Return each peer that can play this payoff, with as many seeds as its speed allows."""
    if payoff.where == payoffs.TAXONOMY:
        return {rivals.thompson: 3}
    seeds = SEEDS // 2 if payoff.where == payoffs.CUBE else SEEDS
    return {rivals.thompson: seeds, rivals.pyxab_hct: 2, rivals.pyxab_zooming: 2}


def peer_regret(payoff, cache):
    """Return each peer's mean regret at each horizon."""
    means = {}
    for peer, seeds in peers_of(payoff).items():
        name = "".join(filter(str.isalnum, payoff.name))
        file = cache and cache / f"{name}-{peer.__name__}-{seeds}.json"
        if file and file.exists():
            runs = json.loads(file.read_text())
        else:
            runs = peer(payoff, HORIZONS, seeds)
            if file:
                file.write_text(json.dumps(runs))
        means[peer.__name__] = column_means(runs)
    return means


def our_regret(payoff, seed):
    cover = oracles.cover_oracle(payoffs.space(payoff.where), seed=seed)
    learner = algorithms.Zooming(cover, lipschitz=payoff.lipschitz, seed=seed)
    rng, regret, marks = np.random.default_rng(seed), 0.0, []
    for horizon in (*HORIZONS, LONG_RUN):
        while learner.round < horizon:  # a stretch is the rounds that ask() would give
            trial = learner.ask_stretch(horizon - learner.round)
            mean = float(payoff.mean(trial.point))
            learner.tell_stretch(trial, float(rng.binomial(trial.rounds, mean)))
            regret += trial.rounds * (payoff.best - mean)
        marks.append(regret)
    return marks


def column_means(runs):
    return [statistics.fmean(column) for column in zip(*runs, strict=True)]


def pair(values, form=",.0f"):
    return "; ".join(format(value, form) for value in values) if values else ""


def report(payoff, cache):
    """Print one row. Return our ratios to the best peer, and the worst seed's exponent."""
    peers = peer_regret(payoff, cache)
    runs = [our_regret(payoff, FIRST_SEED + seed) for seed in range(SEEDS)]
    ours = column_means(runs)[:-1]
    ratios = [mine / min(theirs) for mine, *theirs in zip(ours, *peers.values(), strict=True)]
    growth = max(math.log(run[-1] / run[0], LONG_RUN / HORIZONS[0]) for run in runs)
    cells = [peers.get(name) for name in ("thompson", "pyxab_hct", "pyxab_zooming")]
    row = [payoff.name, *map(pair, [ours, *cells]), pair(ratios, ".2f"), f"{growth:.2f}"]
    print(f"| {' | '.join(row)} |", flush=True)
    return ratios, growth


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cache", type=Path, help="a folder for the peers' results")
    cache = parser.parse_args().cache
    if cache:
        cache.mkdir(parents=True, exist_ok=True)
    print("| Payoff | Ours | Thompson | HCT | PyXAB Zooming | Ours / best peer | Worst exponent |")
    print("|---" * 7 + "|")
    halves = {"tuning": payoffs.tuning(), "held out": payoffs.held_out()}
    rows = {name: [report(payoff, cache) for payoff in half] for name, half in halves.items()}
    rows["all"] = rows["tuning"] + rows["held out"]
    for name, results in rows.items():
        columns = zip(*(ratios for ratios, _ in results), strict=True)
        means = [statistics.geometric_mean(column) for column in columns]
        print(f"{name}: geometric mean of the ratios {pair(means, '.2f')} (target {TARGET})")
    growth = max(growth for _, growth in rows["all"])
    print(f"the worst seed's exponent from 10**4 to 10**6 rounds: {growth:.2f} (linear is 1)")
    return max(means) > TARGET or growth > LINEAR_EXPONENT


if __name__ == "__main__":
    sys.exit(main())
