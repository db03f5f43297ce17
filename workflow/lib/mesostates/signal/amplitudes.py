"""Each channel's amplitude in short windows: all that the cleaning rules need of the signal."""

from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import numpy as np

from mesostates.arrays import Array, Spans
from mesostates.jobs.progress import progress
from mesostates.storage.netcdf import BLOCK_VALUES, read_signal


@dataclass(frozen=True)
class Amplitudes:
    """Windows x channels, in µV. NaN where the channel misses a sample of the window."""

    windows: Spans
    sd: Array
    peak: Array  # largest distance from the window's mean


def covering_windows(spans: Spans, length: int) -> Spans:
    """Windows of about `length` that cover the spans. Neighbours share a sample, so that no step hides between."""
    windows = []
    for start, stop in spans:
        edges = np.linspace(start, stop, max(1, round((stop - start) / length)) + 1).astype(np.int64)
        windows += [(first, min(last + 1, stop)) for first, last in pairwise(edges)]
    return np.array(windows, np.int64).reshape(-1, 2)


def measure_amplitudes(lfp_path: str | Path, windows: Spans, n_channels: int) -> Amplitudes:
    sd, peak = np.empty((2, len(windows), n_channels), np.float32)
    block, block_start = np.empty((0, n_channels), np.float32), 0
    for index, (start, stop) in enumerate(progress(windows.tolist(), "measuring amplitudes")):
        if stop > block_start + len(block):
            block_stop = min(max(stop, start + BLOCK_VALUES // n_channels), windows[-1, 1])
            block, block_start = read_signal(lfp_path, "lfp", None, start, block_stop), start
        window = block[start - block_start : stop - block_start]
        # Taking the first sample off first keeps a constant channel at exactly 0.
        centred = window - window[0]
        centred -= centred.mean(axis=0)
        sd[index] = np.sqrt(np.einsum("tc,tc->c", centred, centred) / len(centred))
        peak[index] = np.abs(centred).max(axis=0)
    return Amplitudes(windows, sd, peak)
