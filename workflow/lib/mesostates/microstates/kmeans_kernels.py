"""The inner loops of modified k-means."""

import numpy as np
from numba import njit

from mesostates.arrays import Array

# Reordering sums lets the compiler use vector instructions. A machine always gives the same result.
FAST = {"reassoc", "contract", "nsz"}


@njit(cache=True, fastmath=FAST)
def keep_winners(projections: Array, labels: Array, start: int, explained: Array, moved: Array) -> None:
    """Zero all but the largest of each peak's projections (restart x state x peak), and tally what changed."""
    n_restarts, n_states, n_peaks = projections.shape
    best = np.empty(n_peaks, np.float32)
    winner = np.empty(n_peaks, np.int32)
    for restart in range(n_restarts):
        best[:] = -1
        winner[:] = 0
        for state in range(n_states):
            row = projections[restart, state]
            label = np.int32(state)
            for peak in range(n_peaks):
                square = row[peak] * row[peak]
                winner[peak] = label if square > best[peak] else winner[peak]
                best[peak] = max(square, best[peak])
        for state in range(n_states):
            row = projections[restart, state]
            label = np.int32(state)
            for peak in range(n_peaks):
                row[peak] = row[peak] if winner[peak] == label else np.float32(0)
        previous = labels[restart, start : start + n_peaks]
        total, changes = 0.0, 0
        for peak in range(n_peaks):
            total += best[peak]
        for peak in range(n_peaks):
            changes += winner[peak] != previous[peak]
            previous[peak] = winner[peak]
        explained[restart] += total
        moved[restart] += changes


@njit(cache=True, fastmath=FAST)
def relabel_near_borders(
    peaks: Array, norms: Array, maps: Array, labels: Array, safe_until: Array, drift: float, moves: Array
) -> int:
    """Label again the peaks whose lead the maps' drift may have used up.

    Writes (peak, old label) of those that moved into `moves`, and returns their number.
    """
    n_states, n_channels = maps.shape
    due = np.empty(len(peaks), np.int32)
    n_due = 0
    for peak in range(len(peaks)):
        due[n_due] = peak
        n_due += safe_until[peak] <= drift
    n_moved = 0
    for peak in due[:n_due]:
        first = second = np.float32(0)
        winner = labels[peak]
        for state in range(n_states):
            projection = np.float32(0)
            for channel in range(n_channels):
                projection += peaks[peak, channel] * maps[state, channel]
            size = abs(projection)
            winner = state if size > first else winner
            second = max(second, min(first, size))
            first = max(first, size)
        safe_until[peak] = drift + (first - second) / norms[peak]
        if winner != labels[peak]:
            moves[n_moved, 0], moves[n_moved, 1] = peak, labels[peak]
            labels[peak] = winner
            n_moved += 1
    return n_moved
