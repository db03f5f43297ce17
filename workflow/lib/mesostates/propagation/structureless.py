"""Stand-ins for the data that have no states."""

import numpy as np
from scipy import fft

from mesostates.arrays import Array

CURVE_HARMONICS = np.array([1, 2, 3])
CURVE_RADIANS = 5.0  # short of a full turn, so that there is no second way round a dip


def _with_random_phases(spectra: Array, n_samples: int, rng: np.random.Generator) -> Array:
    """Turn each frequency (the last axis but one) by a random angle, the same for all channels."""
    turns = np.exp(2j * np.pi * rng.random(spectra.shape[:-1])).astype(spectra.dtype)
    # The mean and the Nyquist frequency have no phase.
    turns[..., 0] = 1
    if n_samples % 2 == 0:
        turns[..., -1] = np.sign(turns[..., -1].real)
    return spectra * turns[..., None]


def structureless_episodes(episodes: Array, rng: np.random.Generator) -> Array:
    """As many episodes, all drawn from one process with the mean cross-spectrum of the given ones."""
    n_samples = episodes.shape[1]
    spectra = _with_random_phases(fft.rfft(episodes, axis=1), n_samples, rng)
    # A transform across episodes is an orthogonal mix, in which each takes an equal part.
    return fft.irfft(fft.fft(spectra, axis=0, norm="ortho"), n_samples, axis=1)


def gaussian_cloud(maps: Array, rng: np.random.Generator) -> Array:
    """One cloud with the mean and covariance of episodes x channels, and the same drift over episodes."""
    return fft.irfft(_with_random_phases(fft.rfft(maps, axis=0), len(maps), rng), len(maps), axis=0)


def winding_curve(n_points: int, rng: np.random.Generator) -> Array:
    """Points spread evenly on one thin curve: a single cloud, far closer to breaking than a bell."""
    angles = CURVE_RADIANS * rng.random((n_points, 1)) * CURVE_HARMONICS
    return np.hstack([np.cos(angles) / CURVE_HARMONICS, np.sin(angles) / CURVE_HARMONICS])
