"""What cleaning has to cope with: background, hum, bad channels and artefacts."""

import numpy as np

from mesostates.arrays import Mask, Samples, Spans
from mesostates.simulate.noise import RATE_HZ, pink_noise

BACKGROUND_UV, REFERENCE_UV, HUM_UV, NOISY_UV, ARTEFACT_UV = 16.0, 25.0, 20.0, 600.0, 2500.0
SECONDS_PER_ARTEFACT = 90


def background(rng: np.random.Generator, n_samples: int, n_channels: int) -> Samples:
    """1/f noise of each channel and of the shared reference, and 50 Hz that channels pick up unequally."""
    signal = np.ascontiguousarray(pink_noise(rng, n_samples, n_channels))
    signal *= BACKGROUND_UV
    signal += REFERENCE_UV * pink_noise(rng, n_samples, 1)
    hum = HUM_UV * np.sin(2 * np.pi * 50 * np.arange(n_samples) / RATE_HZ)
    signal += np.outer(hum.astype(np.float32), rng.uniform(0.5, 1.5, n_channels).astype(np.float32))
    return signal


def spoil_channel(rng: np.random.Generator, signal: Samples, column: int, flat: bool) -> None:
    signal[:, column] = 0 if flat else NOISY_UV * pink_noise(rng, len(signal), 1)[:, 0]


def add_artefacts(rng: np.random.Generator, signal: Samples, moving: Mask, connected: Mask) -> Spans:
    """Cable knocks, likelier while the rat moves."""
    chance = 1.0 + 4 * moving[:-RATE_HZ]
    count = max(1, len(signal) // (SECONDS_PER_ARTEFACT * RATE_HZ))
    starts = np.sort(rng.choice(len(chance), count, p=chance / chance.sum()))
    spans = np.column_stack([starts, starts + rng.integers(RATE_HZ // 5, RATE_HZ // 2, count)])
    for start, stop in spans:
        knock = np.hanning(stop - start) * np.sin(2 * np.pi * 12 * np.arange(stop - start) / RATE_HZ)
        signal[start:stop] += ARTEFACT_UV * np.outer(knock, rng.uniform(0.3, 1, signal.shape[1]) * connected)
    return spans
