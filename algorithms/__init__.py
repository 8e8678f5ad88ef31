"""Bandit algorithms that learn through oracles alone, and a simulator to run them in."""

from algorithms._instances.exponents import regret_exponent
from algorithms._instances.instance import Instance
from algorithms._instances.lipschitz import lipschitz_violation
from algorithms._learners import *
from algorithms._learners import __all__ as _learners
from algorithms._noise import (
    BernoulliNoise,
    GaussianNoise,
    HeavyTailedNoise,
    Noise,
    NoNoise,
    PointMassNoise,
    SharpPeakNoise,
    UniformNoise,
)
from algorithms._protocols import ArmView, ConfidenceRadius, History, Learner, Snapshot, Trial
from algorithms._radii.averages import GaussianRadius, HeavyTailedRadius, NearOneRadius
from algorithms._radii.landmarks import JumpRadius, PointMassRadius, SharpPeakRadius
from algorithms._simulation.experiment import experiment
from algorithms._simulation.results import Results
from algorithms._simulation.run import Run
from algorithms._simulation.simulate import simulate

__all__ = [
    "ArmView",
    "BernoulliNoise",
    "ConfidenceRadius",
    "GaussianNoise",
    "GaussianRadius",
    "HeavyTailedNoise",
    "HeavyTailedRadius",
    "History",
    "Instance",
    "JumpRadius",
    "Learner",
    "NearOneRadius",
    "NoNoise",
    "Noise",
    "PointMassNoise",
    "PointMassRadius",
    "Results",
    "Run",
    "SharpPeakNoise",
    "SharpPeakRadius",
    "Snapshot",
    "Trial",
    "UniformNoise",
    "experiment",
    "lipschitz_violation",
    "regret_exponent",
    "simulate",
]
__all__ += _learners
