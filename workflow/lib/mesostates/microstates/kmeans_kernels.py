"""The inner loops of modified k-means."""

import numpy as np
from numba import njit

from mesostates.arrays import Array

# Reordering sums lets the compiler use vector instructions. A machine always gives the same result.
FAST = {"reassoc", "contract", "nsz"}
PIECE = 512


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
def _project(peaks: Array, rows: Array, maps: Array, projections: Array) -> None:
    """Four maps at a time, so that each peak is loaded once. BLAS would need the rows copied together first."""
    last = len(maps) - 1
    for state in range(0, len(maps), 4):
        a, b, c, d = state, min(state + 1, last), min(state + 2, last), min(state + 3, last)
        map_a, map_b, map_c, map_d = maps[a], maps[b], maps[c], maps[d]
        for index in range(len(rows)):
            values = peaks[rows[index]]
            on_a = on_b = on_c = on_d = np.float32(0)
            for channel in range(len(values)):
                on_a += values[channel] * map_a[channel]
                on_b += values[channel] * map_b[channel]
                on_c += values[channel] * map_c[channel]
                on_d += values[channel] * map_d[channel]
            projections[a, index], projections[b, index] = on_a, on_b
            projections[c, index], projections[d, index] = on_c, on_d


@njit(cache=True, fastmath=FAST)
def _add_outer(scatter: Array, values: Array, sign: float) -> None:
    for row in range(len(values)):
        weight, line = np.float32(sign) * values[row], scatter[row]
        for column in range(len(values)):
            line[column] += weight * values[column]


@njit(cache=True, fastmath=FAST)
def relabel(
    peaks: Array, due: Array, maps: Array, labels: Array, recheck_at: Array, drift: float, scatter: Array
) -> None:
    """Label the peaks `due`, correct the scatter for those that move, and note the drift that uses up each lead."""
    projections = np.empty((len(maps), PIECE), np.float32)
    for start in range(0, len(due), PIECE):
        rows = due[start : start + PIECE]
        _project(peaks, rows, maps, projections)
        first, second = np.zeros(len(rows), np.float32), np.zeros(len(rows), np.float32)
        winner = np.zeros(len(rows), np.int32)
        for state in range(len(maps)):
            row, label = projections[state], np.int32(state)
            for index in range(len(rows)):
                size = abs(row[index])
                winner[index] = label if size > first[index] else winner[index]
                second[index] = max(second[index], min(first[index], size))
                first[index] = max(first[index], size)
        for index, peak in enumerate(rows):
            recheck_at[peak] = drift + first[index] - second[index]
            if winner[index] != labels[peak]:
                _add_outer(scatter[labels[peak]], peaks[peak], -1.0)
                _add_outer(scatter[winner[index]], peaks[peak], 1.0)
                labels[peak] = winner[index]


@njit(cache=True, fastmath=FAST)
def power_steps(scatter: Array, correction: Array, maps: Array, steps: int) -> tuple[float, float]:
    """Move unit maps toward their top eigenvectors. Returns what they explained before, and the largest move."""
    n_states, n_channels = maps.shape
    explained = largest_move = 0.0
    for state in range(n_states):
        direction, product = maps[state].copy(), np.empty(n_channels)
        for step in range(steps):
            for row in range(n_channels):
                total = 0.0
                for column in range(n_channels):
                    total += (scatter[state, row, column] + correction[state, row, column]) * direction[
                        column
                    ]
                product[row] = total
            if step == 0:
                explained += (product * direction).sum()
            size = np.sqrt((product * product).sum())
            if size > 0:
                direction = product / size
        largest_move = max(largest_move, np.sqrt(((direction - maps[state]) ** 2).sum()))
        maps[state] = direction
    return explained, largest_move
