"""Small signals with known maps, and the same data as pycrostates wants them."""

from pathlib import Path

import numpy as np
from scipy.ndimage import gaussian_filter1d

from mesostates.microstates.projection import unit_maps
from mesostates.study.schemas import defaults

SETTINGS = defaults("microstates") | {"seed": 0}
REFERENCE = np.load(Path(__file__).parents[1] / "reference" / "backfit.npz")


def smooth_noise(rng, n_samples, count, sigma=2.0):
    noise = gaussian_filter1d(rng.normal(size=(n_samples, count)), sigma, axis=0, mode="wrap")
    return (noise / noise.std(axis=0)).astype(np.float32)


def planted_peaks(rng, n_peaks=2000, n_channels=16, n_states=4, noise=0.1):
    maps = unit_maps(rng.normal(size=(n_states, n_channels)))
    sizes = rng.choice([-1, 1], (n_peaks, 1)) * rng.uniform(1, 2, (n_peaks, 1))
    peaks = maps[rng.integers(n_states, size=n_peaks)] * sizes + rng.normal(0, noise, (n_peaks, n_channels))
    return peaks - peaks.mean(axis=1, keepdims=True), maps


def random_labels(rng, n_runs, weights, mean_length=8):
    """Runs without syntax: each next state is drawn by its weight among the others."""
    draws = rng.choice(len(weights), 3 * n_runs, p=np.array(weights) / sum(weights))
    states = draws[np.append(True, np.diff(draws) != 0)][:n_runs]
    return np.repeat(states, 1 + rng.poisson(mean_length - 1, len(states)))


def worst_match(found, planted):
    return np.abs(unit_maps(found) @ unit_maps(planted).T).max(axis=0).min()


def peer_fit(peaks, n_states=4, clusterer="ModKMeans", **options):
    import mne
    from pycrostates import cluster
    from pycrostates.io import ChData

    info = mne.create_info(peaks.shape[1], 1000, "eeg")
    model = getattr(cluster, clusterer)(n_states, **options)
    model.fit(ChData(peaks.T.astype(float), info), verbose="ERROR")
    return model


def peer_segmentation(model, signal, **options):
    import mne

    raw = mne.io.RawArray(
        signal.T.astype(float), mne.create_info(signal.shape[1], 1000, "eeg"), verbose="ERROR"
    )
    return model.predict(raw, reject_edges=False, verbose="ERROR", **options)


def holds_level(p, level=0.05, tests=None):
    """The share of p at or under the level lies within three binomial SDs of it."""
    p = np.asarray(p)
    return abs(np.mean(p <= level) - level) <= 3 * np.sqrt(level * (1 - level) / (tests or p.size))
