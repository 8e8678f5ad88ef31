"""The slope of a log-log curve that also bends at its coarse end, ripples and is noisy.

With t = log(1/r), the model is

    log N = a + D * t + boundary(t) + ripple(t) + drift(t) + noise.

The boundary term fades like r. The ripple is periodic, as it is for a set made of copies at one
ratio. The drift is whatever else varies slowly. Each is a Gaussian process of unknown size, and
the period is unknown too. Generalised least squares gives D for each setting on a grid, and the
settings are averaged by their likelihood. So a term that the data do not call for costs little
precision, and one that they cannot pin down widens the error.
"""

from typing import NamedTuple

import numpy as np

from metricspaces._estimate.fit import Floats

_BOUNDARIES = (0.03, 0.6)
_RIPPLES = (0.015, 0.15)
_DRIFTS = (0.002, 0.008, 0.03, 0.12, 0.5)
_NOISES = (1, 4, 16)
_CYCLES = np.arange(1.6, 9, 0.125)


class Slope(NamedTuple):
    """A fitted slope with its standard error."""

    value: float
    error: float


def regress(t: Floats, x: Floats, y: Floats, noise: Floats) -> Slope:
    """Return the slope of y against x, which is t or a correction of it."""
    t = t - t[0]
    lag = np.abs(t[:, None] - t)
    fading = np.exp(-t)
    shapes = np.array([fading, 0.3 * fading**2, 0.1 * t * fading])
    boundary = shapes.T @ shapes
    reach = max(1.0, t[-1] / 3)
    drift = (1 + lag / reach) * np.exp(-lag / reach) + 0.03 * np.exp(-lag / (reach / 4))
    smooth = np.array(
        [
            b**2 * boundary + d**2 * drift + np.diag((s * noise) ** 2)
            for b in _BOUNDARIES
            for d in _DRIFTS
            for s in _NOISES
        ]
    )
    phases = np.pi * _CYCLES[:, None, None] * lag / t[-1]
    ripples = np.exp(-2 * np.sin(phases) ** 2 / 1.5 - (lag / t[-1]) ** 2 / 8)

    data = np.column_stack([np.ones_like(x), x - x.mean(), y - y.mean()])
    fits = [_least_squares(smooth, data)]
    for size in _RIPPLES:
        for ripple in ripples:
            # The ripples together have the same prior weight as their absence.
            fit = _least_squares(smooth + size**2 * ripple, data)
            fits.append(fit - [[0], [0], [np.log(len(_RIPPLES) * len(ripples))]])
    slopes, variances, likelihoods = np.concatenate(fits, axis=1)
    weights = np.exp(likelihoods - likelihoods.max())
    value = np.average(slopes, weights=weights)
    variance = np.average(variances + (slopes - value) ** 2, weights=weights)
    return Slope(float(value), float(np.sqrt(variance)))


def _least_squares(covariances: Floats, data: Floats) -> Floats:
    """Return the slope, its variance and the log likelihood under each covariance.

    The Cholesky factor of the covariance, bordered by the data, holds the whitened data.
    """
    count, n, _ = covariances.shape
    bordered = np.zeros((count, n + 3, n + 3))
    bordered[:, :n, :n] = covariances
    bordered[:, n:, :n] = data.T
    bordered[:, n:, n:] = 1e30 * np.eye(3)
    factor = np.linalg.cholesky(bordered)
    r = np.asarray(np.linalg.qr(factor[:, n:, :n].transpose(0, 2, 1), mode="r"))
    volume = np.log(np.diagonal(factor, axis1=1, axis2=2)[:, :n]).sum(axis=1)
    likelihood = -volume - np.log(np.abs(r[:, 0, 0] * r[:, 1, 1])) - r[:, 2, 2] ** 2 / 2
    return np.array([r[:, 1, 2] / r[:, 1, 1], r[:, 1, 1] ** -2.0, likelihood])
