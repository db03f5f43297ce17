"""Comparing and merging partitions of channels (Strehl and Ghosh 2002), where -1 is in no cluster."""

import numpy as np
from numpy.typing import ArrayLike

from mesostates.arrays import Array, Labels
from mesostates.errors import InputError

# Sums in another order differ by rounding, which must not count as a gain.
ROUNDING = 1e-12


def membership(labels: Labels) -> Array:
    """... x clusters x channels, 1 where the channel belongs."""
    return (labels[..., None, :] == np.arange(labels.max(initial=0) + 1)[:, None]).astype(float)


def ratio(numerator: ArrayLike, denominator: ArrayLike) -> Array:
    """NaN where the denominator is not positive."""
    return np.asarray(numerator) / np.where(np.greater(denominator, 0), denominator, np.nan)


def known_mean(values: Array, axis: int | tuple[int, ...] = -1) -> Array:
    """The mean of what is not NaN; NaN, with no warning, where nothing is."""
    return ratio(np.nansum(values, axis=axis), np.isfinite(values).sum(axis=axis))


def _count_log(counts: Array, shares: Array) -> Array:
    return counts * np.log(np.where(counts > 0, shares, 1))


def stacked_nmi(a: Labels, b: Labels) -> Array:
    """`nmi` along the last axis, broadcast over the others."""
    n = a.shape[-1]
    in_a, in_b = membership(a), membership(b)
    size_a, size_b = in_a.sum(axis=-1), in_b.sum(axis=-1)
    shared = in_a @ in_b.swapaxes(-1, -2)
    expected = np.maximum(size_a[..., :, None] * size_b[..., None, :], 1) / n
    information = _count_log(shared, shared / expected).sum(axis=(-1, -2))
    entropies = _count_log(size_a, size_a / n).sum(axis=-1) * _count_log(size_b, size_b / n).sum(axis=-1)
    return np.clip(ratio(information, np.sqrt(np.abs(entropies))), 0, 1)


def renumbered(labels: Labels) -> Labels:
    """Clusters numbered in order of first appearance."""
    number = {label: index for index, label in enumerate(dict.fromkeys(labels[labels >= 0].tolist()))}
    return np.array([number.get(label, -1) for label in labels.tolist()], int)


def _as_partitions(values: ArrayLike, name: str) -> Labels:
    try:
        labels = np.asarray(values, float)
    except ValueError:
        raise InputError(f"{name} must be integer labels of the same channels, so of equal length.") from None
    if labels.ndim != 2 or not labels.size or not (np.isfinite(labels) & (labels == np.round(labels))).all():
        raise InputError(f"{name} must hold one integer label per channel, with -1 for none.")
    return np.array([renumbered(row) for row in labels])


def nmi(a: ArrayLike, b: ArrayLike) -> float:
    """Normalised mutual information of two label vectors, from 0 to 1, as in Dede et al. 2022.

    Unclustered channels count in n but form no cluster, so this is not scikit-learn's NMI.
    NaN if either has no cluster, or one cluster that holds every channel.
    """
    return float(stacked_nmi(*_as_partitions([a, b], "a and b")))  # type: ignore[arg-type]


def nmi_to_others(partitions: Labels) -> Array:
    """Each row's mean NMI to the other rows."""
    matrix = stacked_nmi(partitions[:, None], partitions)
    np.fill_diagonal(matrix, np.nan)
    return known_mean(matrix)


def consensus(partitions: ArrayLike) -> Labels:
    """The labels that a greedy search finds closest, in mean NMI, to partitions given one a row.

    Undefined NMIs are left out of each mean.
    """
    rows = _as_partitions(partitions, "partitions")
    closeness = nmi_to_others(rows)
    if np.isnan(closeness).all():
        # At most one row can be compared at all: take the commonest of those that have a cluster.
        kinds, counts = np.unique(rows, axis=0, return_counts=True)
        return kinds[np.argmax(counts * (kinds >= 0).any(axis=1))]
    best = rows[np.argmax(closeness >= np.nanmax(closeness) - ROUNDING)].copy()
    score = known_mean(stacked_nmi(best, rows))
    choices = np.arange(-1, rows.max() + 1)
    changed = True
    while changed:
        changed = False
        for channel in range(len(best)):
            trials = np.tile(best, (len(choices), 1))
            trials[:, channel] = choices
            for label, tried in zip(choices, known_mean(stacked_nmi(trials[:, None], rows)), strict=True):
                if tried > score + ROUNDING:
                    best[channel], score, changed = label, tried, True
    return best
