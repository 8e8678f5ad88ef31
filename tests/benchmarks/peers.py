"""Regret of the default `Zooming` beside its peers, with Bernoulli rewards.

    python -m tests.benchmarks.peers [--cache FOLDER]

The peers take about 25 CPU-minutes, so `--cache` keeps their results. The two taxonomy rows
need METRICSPACES_DATA.
"""

import argparse
import json
import random
import statistics
import sys
from pathlib import Path

from tests.benchmarks import payoffs, rivals

HORIZONS = [10**4, 10**5]
SEEDS = 20
TARGET = 0.7
# Linear regret would grow tenfold from the first horizon to the second.
LINEAR_GROWTH = 8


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
    import algorithms
    import oracles

    cover = oracles.cover_oracle(payoffs.space(payoff.where), seed=seed)
    learner = algorithms.Zooming(cover, lipschitz=payoff.lipschitz, seed=seed)
    rng, regret, marks, point = random.Random(seed), 0.0, [], None
    for now in range(1, HORIZONS[-1] + 1):
        trial = learner.ask()
        if trial.point is not point:
            point, mean = trial.point, float(payoff.mean(trial.point))
        learner.tell(trial, float(rng.random() < mean))
        regret += payoff.best - mean
        if now in HORIZONS:
            marks.append(regret)
    return marks


def column_means(runs):
    return [statistics.fmean(column) for column in zip(*runs, strict=True)]


def pair(values, form=",.0f"):
    return "; ".join(format(value, form) for value in values) if values else ""


def report(payoff, cache):
    """Print one row. Return our ratios to the best peer, and the worst seed's growth."""
    peers = peer_regret(payoff, cache)
    runs = [our_regret(payoff, seed) for seed in range(SEEDS)]
    ours = column_means(runs)
    ratios = [mine / min(theirs) for mine, *theirs in zip(ours, *peers.values(), strict=True)]
    growth = max(late / early for early, late in runs)
    cells = [peers.get(name) for name in ("thompson", "pyxab_hct", "pyxab_zooming")]
    row = [payoff.name, *map(pair, [ours, *cells]), pair(ratios, ".2f"), f"{growth:.1f}"]
    print(f"| {' | '.join(row)} |", flush=True)
    return ratios, growth


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cache", type=Path, help="a folder for the peers' results")
    cache = parser.parse_args().cache
    if cache:
        cache.mkdir(parents=True, exist_ok=True)
    print("| Payoff | Ours | Thompson | HCT | PyXAB Zooming | Ours / best peer | Worst growth |")
    print("|---" * 7 + "|")
    halves = {"tuning": payoffs.tuning(), "held out": payoffs.held_out()}
    rows = {name: [report(payoff, cache) for payoff in half] for name, half in halves.items()}
    rows["all"] = rows["tuning"] + rows["held out"]
    for name, results in rows.items():
        columns = zip(*(ratios for ratios, _ in results), strict=True)
        means = [statistics.geometric_mean(column) for column in columns]
        print(f"{name}: geometric mean of the ratios {pair(means, '.2f')} (target {TARGET})")
    growth = max(growth for _, growth in rows["all"])
    print(f"worst seed's growth over a tenfold horizon: {growth:.1f} (linear is 10)")
    return max(means) > TARGET or growth > LINEAR_GROWTH


if __name__ == "__main__":
    sys.exit(main())
