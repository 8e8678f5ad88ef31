"""The cost of one update among few and many balls: python -m tests.benchmarks.oracle_updates

Balls are added at uncovered points until they cover the space. Then each in turn, in random order,
is halved and restored, with a question after each change. Most halvings open a gap, so this is the
costly kind of update. The first pass also refines the search tree; the second is the steady cost.
"""

import itertools
import random
import time

import metricspaces as ms
from oracles import cover_oracle

UPDATES = 2000  # At least; a small family is built again and again.


def taxonomy():
    return ms.Taxonomy.from_paths(itertools.product(range(10), repeat=5))


# name: (the space, radii whose covers have about 100 and about 10,000 balls)
SPACES = {
    "interval": (ms.Interval, [0.55 / 128, 0.55 / 16384]),
    "square": (lambda: ms.Cube(2), [0.07, 0.007]),
    "fat leaf": (ms.fat_leaf, [2**-3 * 1.5, 2**-7 * 1.5]),
    "taxonomy, 100,000 leaves": (taxonomy, [2**-2 * 1.5, 2**-4 * 1.5]),
}


def seconds_per_update(space, radius):
    """Return the number of balls, and the cost of an update in the first and the second pass."""
    rng, seconds, updates = random.Random(0), [0.0, 0.0], 0
    while updates < UPDATES:
        tracker, centers = cover_oracle(space).tracker(), []
        while (point := tracker.uncovered()) is not None:
            tracker.set_ball(len(centers), point, radius)
            centers.append(point)
        for visit in range(2):
            start = time.process_time()
            for key in rng.sample(range(len(centers)), len(centers)):
                tracker.set_ball(key, centers[key], radius / 2)
                tracker.uncovered()
                tracker.set_ball(key, centers[key], radius)
                assert tracker.uncovered() is None
            seconds[visit] += time.process_time() - start
        updates += 2 * len(centers)
    return len(centers), [total / updates for total in seconds]


if __name__ == "__main__":
    for name, (build, radii) in SPACES.items():
        space = build()
        (few, cheap), (many, dear) = (seconds_per_update(space, radius) for radius in radii)
        passes = zip(("first", "second"), cheap, dear, strict=True)
        costs = (f"{p} {a * 1e6:.0f} and {b * 1e6:.0f} us, ratio {b / a:.2f}" for p, a, b in passes)
        print(f"{name}, {few} and {many:,} balls: {'; '.join(costs)}")
