"""The peak of a correlogram that is nearest to lag 0, with a jackknife interval."""

import numpy as np
from scipy.special import stdtrit

from mesostates.arrays import Array, Trace


def _nearest_peak(curve: Trace, near: float) -> float:
    """Position of a local maximum, refined by a parabola so that it moves smoothly with the data."""
    peaks = 1 + np.flatnonzero((curve[1:-1] > curve[:-2]) & (curve[1:-1] >= curve[2:]))
    if not len(peaks):
        return np.nan
    peak = peaks[np.abs(peaks - near).argmin()]
    before, top, after = curve[peak - 1 : peak + 2]
    return peak + (before - after) / (2 * (before - 2 * top + after))


def near_zero_peak(products: Array, confidence: float) -> tuple[float, float]:
    """From one pair's part x lag sums: the lag in samples, and half the width of its interval.

    A map's sign means nothing, so a trough counts as a peak. Each part is left out in turn.
    """
    whole = products.sum(axis=0)
    centre, n = len(whole) // 2, len(products)
    peak = _nearest_peak(np.abs(whole), centre)
    if np.isnan(peak):
        return np.nan, np.nan
    sign = np.sign(whole[round(peak)])
    without = [_nearest_peak(sign * (whole - part), peak) for part in products]
    return peak - centre, stdtrit(n - 1, (1 + confidence) / 2) * np.sqrt((n - 1) * np.var(without))
