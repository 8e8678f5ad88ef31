"""The error that the checks raise."""

from typing import Any

from metricspaces import MetricError


class LemmaError(MetricError, AssertionError):
    """A learner or a radius broke a promise. `lemma` names it, and `witness` holds the evidence."""

    def __init__(self, message: str, *, lemma: str = "", witness: Any = None) -> None:
        super().__init__(message, witness=witness)
        self.lemma = lemma
