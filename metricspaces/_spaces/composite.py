"""The base of the spaces that are built from others."""

from abc import abstractmethod

from metricspaces._bounds import Bounds
from metricspaces._covering import Kind
from metricspaces._exact import Real
from metricspaces._space import Value


class Composite(Value):
    """A space with one rule for all three numbers, in terms of its parts."""

    @abstractmethod
    def _count(self, kind: Kind, r: Real, time_limit: float) -> Bounds:
        """One of the numbers, for r below the diameter."""

    def derive_covering_number(self, r: Real, time_limit: float) -> Bounds:
        return self._count("covering", r, time_limit)

    def derive_ball_covering_number(self, r: Real, time_limit: float) -> Bounds:
        return self._count("ball_covering", r, time_limit)

    def derive_packing_number(self, r: Real, time_limit: float) -> Bounds:
        return self._count("packing", r, time_limit)
