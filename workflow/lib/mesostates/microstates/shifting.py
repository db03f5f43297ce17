"""Surrogates in which each channel is shifted circularly by its own offset. None is ever held as a signal."""

import numpy as np
from numba import njit

from mesostates.arrays import Array, Samples, Trace
from mesostates.microstates.projection import unit_maps

BLOCK = 2048


@njit(cache=True, fastmath={"reassoc", "contract"})
def _weighted_sums(
    traces: Array, n_samples: int, offsets: Array, weights: Array, sums: Array, squares: Array
) -> None:
    """Add up weights x shifted channels, and the channels' squares, in one pass over memory."""
    for start in range(0, n_samples, BLOCK):
        length = min(BLOCK, n_samples - start)
        square = squares[start : start + length]
        for channel in range(len(traces)):
            first = (start + offsets[channel]) % n_samples
            trace = traces[channel, first : first + length]
            for sample in range(length):
                square[sample] += trace[sample] * trace[sample]
            for row in range(len(weights)):
                total, weight = sums[row, start : start + length], weights[row, channel]
                for sample in range(length):
                    total[sample] += weight * trace[sample]


def independent_scales(variance: Array) -> Array:
    """Factors that undo what average reference did to the variances of independent channels.

    Referencing evens variances out. Without this, a surrogate would be evened out twice and fit worse than
    independent data do, so that the GEV test would reject on nothing but unequal channels.
    """
    n = len(variance)
    own = (variance - variance.sum() / (n * (n - 1))) / (1 - 2 / n)
    return np.sqrt(np.maximum(own, 0) / np.where(variance > 0, variance, 1))


class ShiftedChannels:
    """Views of one region's referenced signal, with channel c advanced by offsets[c] and referenced anew."""

    def __init__(self, signal: Samples) -> None:
        self.n_samples, self.n_channels = signal.shape
        # The first block stands again at the end, so that no block wraps.
        self.traces = np.zeros((self.n_channels, self.n_samples + BLOCK), np.float32)
        for start in range(0, self.n_samples, BLOCK):
            block = signal[start : start + BLOCK]
            self.traces[:, start : start + len(block)] = block.T
        variance = np.array([trace[: self.n_samples].var(dtype=float) for trace in self.traces])
        self.traces[:, self.n_samples :] = self.traces[:, :BLOCK]
        self.traces *= independent_scales(variance)[:, None].astype(np.float32)

    def _sums(self, offsets: Array, weights: Array) -> tuple[Array, Array]:
        sums, squares = (
            np.zeros((len(weights), self.n_samples), np.float32),
            np.zeros(self.n_samples, np.float32),
        )
        _weighted_sums(
            self.traces, self.n_samples, offsets, weights.astype(np.float32, order="C"), sums, squares
        )
        return sums, squares

    def lengths(self, offsets: Array) -> Trace:
        sums, squares = self._sums(offsets, np.ones((1, self.n_channels)))
        return np.sqrt(np.maximum(squares - sums[0] ** 2 / self.n_channels, 0))

    def activations(self, offsets: Array, maps: Array) -> Array:
        """States x samples."""
        return self._sums(offsets, unit_maps(maps))[0]

    def at(self, offsets: Array, samples: Array) -> Samples:
        """Not yet referenced: the fit does that."""
        rows = zip(self.traces[:, : self.n_samples], offsets, strict=True)
        return np.array([trace.take(samples + offset, mode="wrap") for trace, offset in rows]).T.copy()
