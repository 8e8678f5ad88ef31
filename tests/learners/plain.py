"""Small oracles with nothing but the required members, and a loop that plays a learner."""

import random


class Line:
    """Cover on [0, length]: the middle of the leftmost gap."""

    def __init__(self, length=1.0):
        self.length = length

    def uncovered(self, balls):
        reached = 0.0
        for left, right in sorted((c - r, c + r) for c, r in balls):
            if reached <= min(left, self.length):
                return (reached + min(left, self.length)) / 2
            reached = max(reached, right)
        return (reached + self.length) / 2 if reached <= self.length else None


class Listed:
    """Cover on a list of points: the first one that no ball holds."""

    def __init__(self, points, distance):
        self.points, self.distance = points, distance

    def uncovered(self, balls):
        balls = list(balls)
        free = (p for p in self.points if all(self.distance(p, c) >= r for c, r in balls))
        return next(free, None)


class Layers:
    """D-Cover on shrinking lists of points."""

    def __init__(self, sets, distance):
        self.sets = [Listed(points, distance) for points in sets]
        self.depth = len(sets) - 1

    def uncovered(self, ordinal, balls):
        return self.sets[ordinal].uncovered(balls)


class LayerDepth:
    """Depth on the same lists. A finite set is closed."""

    def __init__(self, layers):
        self.sets = layers.sets

    def depth(self, balls):
        balls = list(balls)
        return max(
            ordinal
            for ordinal, layer in enumerate(self.sets)
            if any(layer.distance(p, c) < r for p in layer.points for c, r in balls)
        )


def apart(u, v):
    return abs(u - v)


def cone(x):
    return 0.9 - 0.9 * abs(x - 0.3137)


def coin(mean, now):
    """A Bernoulli reward that depends on the round alone, so that two runs can share it."""
    return float(random.Random(now).random() < mean)


def play(learner, mean, rounds, rng=None):
    """Play round by round with Bernoulli rewards, and return the points."""
    rng, points = rng or random.Random(0), []
    for _ in range(rounds):
        trial = learner.ask()
        learner.tell(trial, float(rng.random() < mean(trial.point)))
        points.append(trial.point)
    return points


def play_stretches(learner, mean, rounds, rng):
    """Play stretch by stretch with Bernoulli rewards, and return the total of the means."""
    end, earned = learner.round + rounds, 0.0
    while learner.round < end:
        trial = learner.ask_stretch(end - learner.round)
        chance = mean(trial.point)
        learner.tell_stretch(trial, float(rng.binomial(trial.rounds, chance)))
        earned += trial.rounds * chance
    return earned
