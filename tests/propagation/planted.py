"""Small planted inputs, and the plain slow version of the delay map."""

import numpy as np
from scipy.signal import correlate

from mesostates.signal.quality import Quality
from mesostates.signal.timeline import Timeline
from mesostates.study.schemas import defaults

GRID_UM = np.array([(350.0 * x, 700.0 * y) for x in range(8) for y in range(4)])


def settings_with(**changes):
    return {**defaults("propagation"), "seed": 0, **changes}


def plain_lags(episode, limit):
    """Channel x channel, in samples: how much later the row is than the column."""
    episode = (episode - episode.mean(axis=0)).T.astype(float, order="C")
    n_channels, n_samples = episode.shape
    lags = np.zeros((n_channels, n_channels), int)
    for later, earlier in zip(*np.tril_indices(n_channels, -1), strict=True):
        wrapped = episode[later].take(np.arange(-limit, n_samples + limit), mode="wrap")
        lags[later, earlier] = correlate(wrapped, episode[earlier], "valid").argmax() - limit
    return lags - lags.T


def plain_delays(episode, limit, definition="sum"):
    lags = plain_lags(episode, limit)
    leader = min(range(len(lags)), key=lambda channel: ((lags[channel] > 0).sum(), lags[channel].sum()))
    return lags[:, leader] if definition == "leader" else lags.sum(axis=1) - lags[leader].sum()


def blobs(rng, n_points, n_groups, apart=16.0):
    """Groups with an SD of 1 in 32 dimensions, whose centres lie about `apart` from each other."""
    labels = rng.integers(n_groups, size=n_points)
    return rng.normal(size=(n_groups, 32))[labels] * apart / 8 + rng.normal(size=(n_points, 32)), labels


def quality_of(signal, rate_hz, joins=(), keep=None, good=None, source_start_s=None):
    n_samples, n_channels = signal.shape
    edges = np.array([0, *joins, n_samples])
    conditions = tuple(f"part{index}" for index in range(len(edges) - 1))
    starts = np.zeros(len(conditions)) if source_start_s is None else np.array(source_start_s)
    bounds = np.column_stack([edges[:-1], edges[1:]])
    return Quality(
        timeline=Timeline(rate_hz, conditions, bounds, starts, np.ones(n_samples, bool)),
        channel=np.array([f"c{index}" for index in range(n_channels)]),
        region=np.where(np.arange(n_channels) < n_channels // 2, "V1", "V2"),
        good=np.ones(n_channels, bool) if good is None else np.array(good),
        keep=np.ones(n_samples, bool) if keep is None else keep,
    )


def reader_of(signal):
    return lambda columns, start, stop: signal[start:stop, columns].astype(np.float32)
