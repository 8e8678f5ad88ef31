"""The peers. Each function returns its regret at the given horizons, one row a seed."""

import itertools
import random

import numpy as np

from tests.benchmarks.payoffs import AXES, space


def thompson(payoff, horizons, seeds):
    """Thompson sampling on the leaves, or on a grid that is told the horizon."""
    if payoff.where not in AXES:
        return _thompson(payoff, list(space(payoff.where)), horizons, seeds).tolist()
    axes, columns = AXES[payoff.where], []
    for horizon in horizons:
        count = round(horizon ** (1 / (axes + 2)))
        ticks = [(k + 0.5) / count for k in range(count)]
        grid = ticks if axes == 1 else list(itertools.product(ticks, repeat=axes))
        columns.append(_thompson(payoff, grid, [horizon], seeds))
    return np.hstack(columns).tolist()


def _thompson(payoff, points, horizons, seeds):
    rng, rows = np.random.default_rng(0), np.arange(seeds)
    means = np.array([payoff.mean(point) for point in points])
    wins, losses = np.ones((2, seeds, len(points)))
    regret, marks = np.zeros(seeds), []
    for now in range(1, max(horizons) + 1):
        arms = rng.beta(wins, losses).argmax(axis=1)
        won = rng.random(seeds) < means[arms]
        wins[rows, arms] += won
        losses[rows, arms] += ~won
        regret += payoff.best - means[arms]
        if now in horizons:
            marks.append(regret.copy())
    return np.array(marks).T


def pyxab_zooming(payoff, horizons, seeds):
    from PyXAB.algos.Zooming import Zooming

    return [_pyxab(Zooming, payoff, horizons, seed) for seed in range(seeds)]


def pyxab_hct(payoff, horizons, seeds):
    from PyXAB.algos.HCT import HCT, HCT_node

    def update_reward(node, reward):
        # HCT adds up a node's whole list each round. A list of the total gives the same means.
        node.visited_times += 1
        node.rewards = [sum(node.rewards) + reward]
        node.mean_reward = node.rewards[0] / node.visited_times

    HCT_node.update_reward = update_reward
    return [_pyxab(HCT, payoff, horizons, seed) for seed in range(seeds)]


def _pyxab(algorithm, payoff, horizons, seed):
    np.random.seed(seed)  # PyXAB picks the axis to split with NumPy's global generator
    axes, rng = AXES[payoff.where], random.Random(seed)
    learner = algorithm(domain=[[0, 1]] * axes)
    regret, marks = 0.0, []
    for now in range(1, max(horizons) + 1):
        point = learner.pull(now)
        mean = payoff.mean(point[0] if axes == 1 else point)
        learner.receive_reward(now, float(rng.random() < mean))
        regret += payoff.best - mean
        if now in horizons:
            marks.append(regret)
    return marks
