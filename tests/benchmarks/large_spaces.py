"""Nets of 200,000 points in under 1 GB, and taxonomies of a million leaves in near-linear time."""

import resource
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

import metricspaces as ms


def peak_megabytes():
    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6


def cloud():
    space = ms.FiniteSpace.from_points(np.random.default_rng(0).random((200_000, 2)))
    for r in (0.1, 0.01, 0.001):
        start = time.process_time()
        size = len(ms.net(space, r))
        print(f"200,000 points, r = {r}: a net of {size:,} in {time.process_time() - start:.1f} s")
    print(f"peak memory {peak_megabytes():.0f} MB (target: under 1,000)")
    return peak_megabytes() < 1000


def taxonomy_seconds(digits):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "taxonomy.txt"
        with path.open("w") as file:
            for leaf in range(10**digits):
                names = (f"c{leaf // 10**k}" for k in reversed(range(digits)))
                print(" > ".join(names), file=file)
        start = time.process_time()
        space = ms.load(path)
        for level in range(digits + 1):
            assert ms.covering_number(space, 2**-level).value == 10**level
        seconds = time.process_time() - start
    print(f"{10**digits:,} leaves, loaded and covered at every level: {seconds:.1f} s")
    return seconds


def main():
    fits = cloud()
    ratio = 1 / taxonomy_seconds(5) * taxonomy_seconds(6)
    print(f"ten times the leaves, in 12 times the names, take {ratio:.1f} times as long")
    return not (fits and ratio < 20)


if __name__ == "__main__":
    sys.exit(main())
