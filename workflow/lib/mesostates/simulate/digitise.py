"""From the simulator's signal in µV to a converter's integers at the raw rate."""

from collections.abc import Iterator

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from mesostates.arrays import Samples
from mesostates.jobs.progress import progress

UV_PER_BIT = 0.195
TAPS = 12
CHUNK_VALUES = 600_000
CONVERTER_NOISE_BITS = 3


def digitised(rng: np.random.Generator, signal: Samples, factor: int, n_aux: int) -> Iterator[Samples]:
    """int16 chunks at `factor` times the signal's rate, without delay, followed by `n_aux` idle channels."""
    offsets = np.arange(factor)[:, None] / factor - (np.arange(TAPS) - (TAPS // 2 - 1))
    weights = np.sinc(offsets) * np.cos(np.pi * offsets / TAPS) ** 2
    weights = (weights / weights.sum(axis=1, keepdims=True) / UV_PER_BIT).astype(np.float32)
    width = signal.shape[1] + n_aux
    step = max(1, CHUNK_VALUES // (factor * width))
    # Drawing fresh noise for every raw sample would take longer than all the rest.
    pool = rng.normal(0, CONVERTER_NOISE_BITS, 4 * step * factor * width).astype(np.float32)
    for start in progress(range(0, len(signal), step), "writing raw samples"):
        stop = min(start + step, len(signal))
        rows = np.clip(np.arange(start - TAPS // 2 + 1, stop + TAPS // 2), 0, len(signal) - 1)
        padded = np.pad(signal[rows], [(0, 0), (0, n_aux)])
        raw = (weights @ sliding_window_view(padded, TAPS, axis=0).swapaxes(1, 2)).reshape(-1)
        first = rng.integers(len(pool) - len(raw))
        raw += pool[first : first + len(raw)]
        yield np.rint(raw.clip(-32768, 32767, out=raw), out=raw).astype(np.int16).reshape(-1, width)
