"""DBSCAN on the similarity of channels' correlation profiles, with an epsilon read off the data.

Every function takes a stack of matrices on its leading axes. A rat needs some 20,000 clusterings of tiny
matrices, where scikit-learn's checks cost many times the work; the tests hold `dbscan` to its labels.
"""

import math
from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from mesostates.arrays import Array, Labels, Mask
from mesostates.errors import InputError

FEWEST_CHANNELS = 6  # the threshold needs an SD of what is left around the steepest step
THRESHOLD_SD = 2.0


def squared_row_distances(matrices: Array) -> Array:
    products = matrices @ matrices.swapaxes(-1, -2)
    squares = np.diagonal(products, axis1=-2, axis2=-1)
    distances = squares[..., :, None] + squares[..., None, :] - (products + products.swapaxes(-1, -2))
    return np.maximum(distances, 0)


def profile_similarity(correlation: Array) -> Array:
    """The correlation between the columns of a correlation matrix."""
    centred = correlation - correlation.mean(axis=-2, keepdims=True)
    lengths = np.linalg.norm(centred, axis=-2, keepdims=True)
    unit = centred / np.where(lengths > 0, lengths, 1)
    return unit.swapaxes(-1, -2) @ unit


def profile_distances(correlation: Array) -> Array:
    return squared_row_distances(profile_similarity(correlation))


def k_distances(distances: Array, min_points: int) -> Array:
    """The radius at which each channel reaches `min_points` channels, itself included, in rising order."""
    return np.sort(np.sort(distances, axis=-1)[..., min_points - 1], axis=-1)


@cache
def _smoother(n_channels: int) -> Array:
    width = n_channels / 10
    offsets = np.arange(n_channels - 1)[:, None] - np.arange(n_channels - 1)
    weights = np.exp(-0.5 * (offsets / (width / 5)) ** 2) * ((offsets >= -width / 2) & (offsets < width / 2))
    return weights / weights.sum(axis=0)


def _guard(n_channels: int) -> int:
    return math.floor((n_channels - 1) / 20 + 0.5)


def steepness(radii: Array) -> tuple[Array, Array]:
    """The smoothed steps between sorted k-distances, and the height from which a step counts as steep."""
    n, guard = radii.shape[-1], _guard(radii.shape[-1])
    steps = np.diff(radii) @ _smoother(n)
    position, top = np.arange(1, n), steps.argmax(axis=-1)[..., None] + 1
    near_top = (position >= top - math.ceil(guard / 2)) & (position <= top + guard // 2)
    near_top = np.where(top > n - 1 - guard, position >= n - 1 - guard, near_top)
    rest = ~np.where(top < guard, position <= guard, near_top)
    return steps, steps.mean(axis=-1, where=rest) + THRESHOLD_SD * steps.std(axis=-1, where=rest, ddof=1)


def _strict_maxima(values: Array) -> Mask:
    peaks = np.zeros(values.shape, bool)
    peaks[..., 1:-1] = (values[..., 1:-1] > values[..., :-2]) & (values[..., 1:-1] > values[..., 2:])
    return peaks


def dynamic_epsilon(radii: Array) -> Array:
    """The k-distance at the first steep step, by the authors' rules; NaN if there is none."""
    n, guard = radii.shape[-1], _guard(radii.shape[-1])
    steps, threshold = steepness(radii)
    threshold = np.asarray(threshold)[..., None]
    position, raw = np.arange(1, n), np.diff(radii)
    late = position >= 4 * guard
    peaks = _strict_maxima(steps) & (steps >= threshold) & late & (position <= n - guard / 2)
    raw_peaks = _strict_maxima(raw) & (raw >= threshold) & (position <= n - 5)
    above = steps > threshold
    fallback = np.where(above.any(axis=-1, keepdims=True), above & late, raw_peaks)
    chosen = np.where(peaks.any(axis=-1, keepdims=True), peaks, fallback)
    epsilon = np.take_along_axis(radii, chosen.argmax(axis=-1)[..., None], axis=-1)[..., 0]
    return np.where(chosen.any(axis=-1), epsilon, np.nan)


def dbscan(distances: Array, epsilon: ArrayLike, min_points: ArrayLike) -> Labels:
    """Clusters count up in the order of their first core point; a border point joins the first in reach."""
    near = distances <= np.asarray(epsilon)[..., None, None]
    n = near.shape[-1]
    core = near.sum(axis=-1) >= np.asarray(min_points)[..., None]
    near_core = near & core[..., None, :]
    linked = near_core & core[..., :, None]
    while True:
        paths = linked.astype(np.float32)
        wider = paths @ paths > 0
        if np.array_equal(wider, linked):
            break
        linked = wider
    founder = np.where(near_core, linked.argmax(axis=-1)[..., None, :], n).min(axis=-1)
    number = np.cumsum(founder == np.arange(n), axis=-1) - 1
    return np.where(founder < n, np.take_along_axis(number, np.minimum(founder, n - 1), axis=-1), -1)


def enough_channels(n_channels: int, min_points: int) -> bool:
    return n_channels >= max(min_points, FEWEST_CHANNELS)


def cluster_distances(distances: Array, min_points: int) -> tuple[Labels, Array]:
    """Labels, and the epsilon that gave them."""
    epsilon = dynamic_epsilon(k_distances(distances, min_points))
    return dbscan(distances, epsilon, min_points), epsilon


def cluster_channels(correlation: ArrayLike, min_points: int = 8) -> Labels:
    """Group one region's channels by their channel x channel correlation matrix (Dede et al. 2022).

    Returns a label per channel, from 0, and -1 for unclustered channels. With fewer channels than
    `min_points`, or than six, all are unclustered.
    """
    matrix = np.asarray(correlation, float)
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"correlation has shape {matrix.shape}. Pass a channel x channel matrix.")
    if not np.isfinite(matrix).all():
        raise InputError("correlation holds NaN or infinity. Leave flat and missing channels out.")
    if min_points < 2:
        raise InputError(f"min_points is {min_points}. A cluster needs at least 2.")
    if not enough_channels(len(matrix), min_points):
        return np.full(len(matrix), -1)
    return cluster_distances(profile_distances(matrix), min_points)[0]
