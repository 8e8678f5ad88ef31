"""Random draws that work with NumPy's generators and with `random.Random` alike."""

from typing import Protocol

import numpy as np


class Rng(Protocol):
    """A source of uniform floats in [0, 1). The library itself passes NumPy generators."""

    def random(self) -> float: ...


def seeded() -> Rng:
    """Return the generator for the library's own searches, which must be repeatable."""
    return np.random.default_rng(0)


def below(rng: Rng, count: int) -> int:
    """Draw from range(count), which may be far longer than a machine word."""
    words = count.bit_length() // 48 + 2 if count > 2**24 else 1
    bits = 0
    for _ in range(words):
        bits = bits << 48 | int(rng.random() * 2**48)
    return bits * count >> 48 * words
