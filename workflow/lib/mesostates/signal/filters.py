"""The band-pass of the microstate literature: EEGLAB's default windowed-sinc design."""

import math

import numpy as np
from scipy import fft

from mesostates.arrays import Array, Samples

HAMMING_WIDTH = 3.3  # transition band x filter length


def band_pass_taps(rate_hz: float, low_hz: float, high_hz: float, transition_hz: float) -> Array:
    """The difference of two unit-sum low-passes, each cut half a transition band outside the pass band."""
    half = math.ceil(HAMMING_WIDTH * rate_hz / transition_hz / 2 - 1e-9)

    def low_pass(cutoff_hz: float) -> Array:
        taps = np.sinc(2 * cutoff_hz / rate_hz * np.arange(-half, half + 1)) * np.hamming(2 * half + 1)
        return taps / taps.sum()

    return low_pass(high_hz + transition_hz / 2) - low_pass(low_hz - transition_hz / 2)


def filter_inner(signal: Samples, taps: Array) -> Samples:
    """One delay-compensated pass. The signal carries a margin of half the taps at each end; the result does not."""
    length = fft.next_fast_len(len(signal), real=True)
    spectrum = fft.rfft(signal.T, length)
    spectrum *= fft.rfft(taps, length).astype(spectrum.dtype)
    return fft.irfft(spectrum, length)[:, len(taps) - 1 : len(signal)].T
