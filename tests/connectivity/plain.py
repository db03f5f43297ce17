"""Plain, slow versions of the tuned steps, and signals to try them on."""

import numpy as np
from scipy import fft

from mesostates.connectivity.correlations import band_correlations, block_sizes
from mesostates.connectivity.pieces import count_windows, piece_of, plan_runs


def band_noise(rng, shape, rate_hz, low_hz, high_hz):
    """Unit variance along the last axis."""
    hz = fft.rfftfreq(shape[-1], 1 / rate_hz)
    traces = fft.irfft(fft.rfft(rng.standard_normal(shape)) * ((hz >= low_hz) & (hz < high_hz)), shape[-1])
    return traces / traces.std(axis=-1, keepdims=True)


def mixed_pink_noise(rng, n_channels, n_samples):
    """Channels x samples with 1/f power, a different mix of sources below and above 2% of the rate."""
    spectrum = fft.rfft(rng.standard_normal((n_channels, n_samples), np.float32))
    split = n_samples // 50
    for part in (spectrum[:, :split], spectrum[:, split:]):
        part += (rng.standard_normal((n_channels, 3)) @ part[:3]).astype(np.complex64)
    spectrum /= np.sqrt(np.maximum(np.arange(spectrum.shape[1]), n_samples / 1000))
    return fft.irfft(spectrum, n_samples)


def full_rate_correlations(signal, rate_hz, bands, first, length, epochs):
    """Bands x channels x channels. The whole signal is filtered at its own rate, once for each band."""
    spectrum = fft.rfft(signal - signal.mean(axis=1, keepdims=True))
    hz = fft.rfftfreq(signal.shape[1], 1 / rate_hz)
    means = []
    for band in bands:
        filtered = fft.irfft(spectrum * band.gain(hz).astype(np.float32), signal.shape[1])
        starts = first + length * np.arange(epochs)
        means.append(
            np.mean([np.corrcoef(filtered[:, at : at + length], dtype=np.float32) for at in starts], axis=0)
        )
    return np.array(means)


def tuned_correlations(signal, rate_hz, bands, first, length, epochs):
    """The same by the workflow's path, in its 20 blocks."""
    runs = plan_runs(np.array([[0, signal.shape[1]]]), np.array([[first, first + length * epochs]]), length)
    pieces = (piece_of(lambda start, stop: signal[:, start:stop], run, length, rate_hz) for run in runs)
    sizes = block_sizes(count_windows(runs), 20)
    found = band_correlations(pieces, bands, [slice(0, len(signal))], sizes)
    return np.tensordot((sizes / sizes.sum()).astype(np.float32), found.by_region[0], 1)


def _strength(first, second, outlier_sd):
    first, second = (envelope - envelope.mean(axis=1, keepdims=True) for envelope in (first, second))
    r = (first * second).sum(axis=1) / np.sqrt((first**2).sum(axis=1) * (second**2).sum(axis=1))
    return r[np.abs(r - r.mean()) <= outlier_sd * r.std(ddof=1)].mean()


def looped_coupling(groups, partners, outlier_sd):
    """(The data, then each shift) x pairs, one pair and one shift at a time."""
    envelopes = np.ascontiguousarray(np.abs(np.concatenate(groups)).swapaxes(0, 1))
    offsets = np.cumsum([0, *map(len, groups)])
    orders = [
        np.arange(offsets[-1]),
        *np.hstack([own + at for own, at in zip(partners, offsets, strict=False)]),
    ]
    pairs = list(zip(*np.triu_indices(len(envelopes), 1), strict=True))
    return np.array(
        [[_strength(envelopes[a], envelopes[b][order], outlier_sd) for a, b in pairs] for order in orders]
    )


def analytic_noise(rng, epochs, nodes, points):
    return rng.standard_normal((epochs, nodes, 2 * points), np.float32).view(np.complex64)
