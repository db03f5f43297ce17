"""The two ways to remove short runs from one unbroken stretch of labels, in place and in linear time."""

import numpy as np
from numba import njit

from mesostates.arrays import Array, Labels, Samples

TIE = 1e-8
MOST_SWEEPS = 1000


@njit(cache=True)
def _run_stop(labels: Labels, start: int) -> int:
    stop = start + 1
    while stop < len(labels) and labels[stop] == labels[start]:
        stop += 1
    return stop


@njit(cache=True, fastmath={"reassoc", "contract"})
def _likeness(signal: Samples, sample: int) -> float:
    """abs(r) between a sample and the next."""
    n_channels = signal.shape[1]
    mean_a = mean_b = 0.0
    for channel in range(n_channels):
        mean_a += signal[sample, channel]
        mean_b += signal[sample + 1, channel]
    mean_a, mean_b = mean_a / n_channels, mean_b / n_channels
    cross = square_a = square_b = 0.0
    for channel in range(n_channels):
        a, b = signal[sample, channel] - mean_a, signal[sample + 1, channel] - mean_b
        cross, square_a, square_b = cross + a * b, square_a + a * a, square_b + b * b
    return abs(cross) / np.sqrt(square_a * square_b) if square_a * square_b > 0 else 0.0


@njit(cache=True)
def absorb_into_neighbours(labels: Labels, signal: Samples, min_samples: int) -> None:
    """Eat each short run from its ends, the end that is more like the sample beyond it going first.

    The first and last run stay, as in pycrostates: a break has cut them, so their length is unknown.
    """
    start = _run_stop(labels, 0)
    while start < len(labels):
        stop = _run_stop(labels, start)
        if stop == len(labels) or stop - start >= min_samples:
            start = stop
            continue
        before, after = labels[start - 1], labels[stop]
        if before == after:
            labels[start:stop] = before
            start = _run_stop(labels, stop)
            continue
        left, right = _likeness(signal, start - 1), _likeness(signal, stop - 1)
        while start < stop:
            goes_left, goes_right = left >= right - TIE, right >= left - TIE
            if goes_left:
                labels[start] = before
                start += 1
                left = _likeness(signal, start - 1)
            if goes_right and start < stop:
                stop -= 1
                labels[stop] = after
                right = _likeness(signal, stop - 1)


@njit(cache=True)
def _still_short(labels: Labels, suspects: Array, longest: int) -> Array:
    """Those of the sorted suspects that lie in a run of at most `longest` samples."""
    short = np.empty(len(suspects), np.int64)
    count, stop, length = 0, 0, 0
    for sample in suspects:
        if sample >= stop:
            start, stop = sample, sample + 1
            while start > 0 and labels[start - 1] == labels[sample] and stop - start <= longest:
                start -= 1
            while stop < len(labels) and labels[stop] == labels[sample] and stop - start <= longest:
                stop += 1
            length = stop - start
        if length <= longest:
            short[count] = sample
            count += 1
    return short[:count]


@njit(cache=True)
def move_to_next_best(labels: Labels, ranking: Array, min_samples: int) -> None:
    """Move the samples of short runs down their own ranking of the maps, shortest runs first (Poulsen et al. 2018)."""
    n_states = ranking.shape[1]
    rank = np.zeros(len(labels), np.int64)
    everyone = np.arange(len(labels))
    for longest in range(1, min(min_samples, len(labels))):
        # Runs that are long enough only grow, so each sweep looks at the last one's samples alone.
        short = _still_short(labels, everyone, longest)
        for _ in range(MOST_SWEEPS):
            if not len(short):
                break
            for sample in short:
                rank[sample] = (rank[sample] + 1) % n_states
                labels[sample] = ranking[sample, rank[sample]]
            short = _still_short(labels, short, longest)
        # The sweeps can cycle. What is left joins the run before it, or at the very start the one after.
        lead = 0
        while lead < len(short) and short[lead] == lead:
            lead += 1
        labels[:lead] = labels[min(lead, len(labels) - 1)]
        for sample in short[lead:]:
            labels[sample] = labels[sample - 1]
        for sample in short:
            rank[sample] = np.flatnonzero(ranking[sample] == labels[sample])[0]
