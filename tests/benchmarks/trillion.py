"""10**12 rounds of zooming on a cone in the interval, which must take under 5 s.

Run as ``python -m tests.benchmarks.trillion``.
"""

import sys
import time
import tracemalloc

import algorithms as al
import metricspaces as ms
import oracles

LIMIT = 5


def play(constants, stride, rounds):
    cone = al.Cone(ms.Interval(), 0.3137)
    learner = al.Zooming(oracles.cover_oracle(cone.space), constants=constants, stride=stride)
    start = time.process_time()
    al.simulate(learner, cone, rounds)
    return time.process_time() - start


def peak_memory(*arguments):
    tracemalloc.start()
    play(*arguments)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def main():
    print("| Constants | 10^12 rounds | Speed-up a round | Memory at 10^6 | Memory at 10^12 |")
    print("|---|---|---|---|---|")
    slowest = 0
    for constants in ("paper", "tuned"):
        one_by_one = play(constants, 0, 10**5) / 10**5
        seconds = play(constants, 1 / 4, 10**12)
        memory = [f"{peak_memory(constants, 1 / 4, n) / 1000:,.0f} kB" for n in (10**6, 10**12)]
        gain = f"{one_by_one * 10**12 / seconds:.0e}"
        print("|", " | ".join([constants, f"{seconds:.2f} s", gain, *memory]), "|")
        slowest = max(slowest, seconds)
    return slowest >= LIMIT


if __name__ == "__main__":
    sys.exit(main())
