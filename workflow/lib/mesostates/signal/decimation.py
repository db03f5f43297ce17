"""Anti-aliased, zero-delay decimation by any ratio, as banded matrix products.

Written by hand because library resamplers filter one channel at a time: scripts/benchmark has the ratio.
"""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np

from mesostates.arrays import Array, Samples

# Samples [start, stop) x channels as float32, for any start and stop, negative ones too.
Source = Callable[[int, int], Samples]

PASSBAND, STOPBAND = 0.4, 0.5  # of the output rate
ATTENUATION_DB = 80.0
PHASES = 8192  # an output's time is rounded to this fraction of an output sample
BLOCK = 16  # outputs per matrix product
PIECE_VALUES = 400_000  # input values held at once, to stay in the processor's cache
FIRST_STAGE_RATE = 2.5  # of the output rate, at least


class Stage:
    """A Kaiser-windowed sinc, evaluated every `ratio` input samples. Band edges are in cycles per input sample."""

    def __init__(self, ratio: float, passband: float, stopband: float) -> None:
        self.ratio = ratio
        self.cutoff = (passband + stopband) / 2
        self.reach = math.ceil((ATTENUATION_DB - 7.95) / (14.36 * (stopband - passband)) / 2)
        self.width = math.ceil((BLOCK - 1) * ratio) + 2 * self.reach + 2
        self.matrix = lru_cache(maxsize=None)(self._matrix)

    def weights(self, offsets: Array) -> Array:
        inside = np.clip(1 - (offsets / self.reach) ** 2, 0, None)
        window = np.where(inside > 0, np.i0(0.1102 * (ATTENUATION_DB - 8.7) * np.sqrt(inside)), 0)
        return np.sinc(2 * self.cutoff * offsets) * window

    def _matrix(self, phase: int) -> Array:
        centres = self.reach + (phase / PHASES + np.arange(BLOCK)) * self.ratio
        weights = self.weights(np.arange(self.width) - centres[:, None])
        return (weights / weights.sum(axis=1, keepdims=True)).astype(np.float32)

    def _products(self, signal: Samples, positions: Array, absolute: bool = False) -> Samples:
        """One block of outputs from each position on, counted from `reach` samples into the signal."""
        out = np.empty((len(positions), BLOCK, signal.shape[1]), np.float32)
        firsts = np.floor(positions).astype(int)
        phases = np.rint((positions - firsts) / self.ratio * PHASES).astype(int)
        for block, first, phase in zip(out, firsts.tolist(), phases.tolist(), strict=True):
            matrix = self.matrix(phase)
            np.dot(np.abs(matrix) if absolute else matrix, signal[first : first + self.width], out=block)
        return out.reshape(-1, signal.shape[1])

    def _piece(self, source: Source, positions: Array) -> Samples:
        first, last = math.floor(positions[0]), math.floor(positions[-1])
        signal = source(first - self.reach, last - self.reach + self.width)
        with np.errstate(invalid="ignore"):
            out = self._products(signal, positions - first)
        if not np.isfinite(out).all():
            # 0 x NaN spoils a whole block, where only outputs within the filter's reach are unknown.
            missing = ~np.isfinite(signal)
            out = self._products(np.where(missing, np.float32(0), signal), positions - first)
            out[self._products(missing.astype(np.float32), positions - first, absolute=True) > 0] = np.nan
        return out

    def over(self, source: Source, n_channels: int) -> Source:
        """The decimated source, whose sample k lies at input sample k x ratio."""
        blocks_per_piece = max(4, PIECE_VALUES // (n_channels * math.ceil(BLOCK * self.ratio)))

        def read(start: int, stop: int) -> Samples:
            positions = np.arange(start, stop, BLOCK) * self.ratio
            pieces = range(0, len(positions), blocks_per_piece)
            out = np.concatenate(
                [self._piece(source, positions[at : at + blocks_per_piece]) for at in pieces]
            )
            return out[: stop - start]

        return read


@lru_cache(maxsize=8)
def stages(ratio: float) -> tuple[Stage, ...]:
    """A short filter first takes a high rate most of the way down, so that the sharp one has little to do."""
    if ratio == 1:
        return ()
    factor = math.floor(ratio / FIRST_STAGE_RATE)
    if factor < 3:
        return (Stage(ratio, PASSBAND / ratio, STOPBAND / ratio),)
    rest = ratio / factor
    # Only what would fold into the final band has to go in the first stage.
    return Stage(factor, PASSBAND / ratio, 1 / factor - STOPBAND / ratio), *stages(rest)


def decimated(source: Source, n_channels: int, ratio: float) -> Source:
    for stage in stages(ratio):
        source = stage.over(source, n_channels)
    return source


def mirrored(read: Source, first: int, last: int) -> Source:
    """Extend a source that has samples [first, last) by mirroring it at both ends."""

    def read_anywhere(start: int, stop: int) -> Samples:
        if first <= start and stop <= last:
            return read(start, stop)
        period = max(1, 2 * (last - first - 1))
        folded = (np.arange(start, stop) - first) % period
        rows = first + np.minimum(folded, period - folded)
        return read(int(rows.min()), int(rows.max()) + 1)[rows - rows.min()]

    return read_anywhere
