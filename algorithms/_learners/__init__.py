"""The four learners, on one index engine."""

from algorithms._learners.loading import load
from algorithms._learners.quotas import QuotaZooming, TransfiniteZooming
from algorithms._learners.scoring import StandardRadius
from algorithms._learners.zooming import Naive, Zooming

__all__ = ["Naive", "QuotaZooming", "StandardRadius", "TransfiniteZooming", "Zooming", "load"]
