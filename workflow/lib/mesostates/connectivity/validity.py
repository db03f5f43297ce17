"""How stable and how distinct the clusters of one correlation matrix are.

The measures take labels with any leading axes, so that random schemes go through the same code.
"""

import numpy as np

from mesostates.arrays import Array, Labels
from mesostates.connectivity.dbscan import squared_row_distances
from mesostates.connectivity.partitions import membership, ratio


def fold_weights(block_epochs: Array, folds: int, left_out: float) -> Array:
    """(1 + folds) x blocks: the weight of each block's mean in the full average, then in each fold.

    A fold leaves out one continuous share of the epochs; a block that it cuts counts in part.
    """
    edges = np.concatenate([[0], np.cumsum(block_epochs)]) / block_epochs.sum()
    starts = np.linspace(0, 1 - left_out, folds)[:, None]
    lost = np.clip(np.minimum(edges[1:], starts + left_out) - np.maximum(edges[:-1], starts), 0, None)
    weights = np.vstack([np.diff(edges), np.diff(edges) - lost])
    return weights / weights.sum(axis=1, keepdims=True)


def net_agreement(labels: Labels, fold_labels: Labels) -> Array:
    """Per cluster, over folds: its share in the best-matching cluster, less the outsiders' share in that."""
    inside, in_fold = membership(labels), membership(fold_labels)
    shared = inside @ in_fold.swapaxes(-1, -2)
    best = shared.argmax(axis=-1)
    agreeing = shared.max(axis=-1)
    intruding = np.take_along_axis(in_fold.sum(axis=-1), best, axis=-1) - agreeing
    size = inside.sum(axis=-1)
    net = ratio(agreeing, size) - (agreeing > 0) * intruding / np.maximum(len(labels) - size, 1)
    return net.mean(axis=0)[: labels.max() + 1]


def _summed_over_members(inside: Array, matrix: Array) -> Array:
    # As one product: numpy would run a stack as many small ones.
    return (inside.reshape(-1, len(matrix)) @ matrix).reshape(inside.shape)


def silhouettes(correlation: Array, labels: Labels) -> Array:
    """Per channel; NaN if unclustered or under two clusters. Its own cluster's mean includes the channel."""
    inside = membership(labels)
    distances = np.sqrt(squared_row_distances(correlation))
    means = ratio(_summed_over_members(inside, distances), inside.sum(axis=-1, keepdims=True))
    own = np.fmin.reduce(np.where(inside > 0, means, np.nan), axis=-2)
    nearest = np.fmin.reduce(np.where(inside > 0, np.nan, means), axis=-2)
    return ratio(nearest - own, np.maximum(nearest, own))


def within_and_between(correlation: Array, labels: Labels) -> tuple[Array, Array]:
    """Mean correlation of the pairs that share a cluster, and of all other pairs."""
    inside, n = membership(labels), len(correlation)
    pairs = correlation - np.diag(np.diag(correlation))
    sizes = inside.sum(axis=-1)
    count = (sizes * (sizes - 1)).sum(axis=-1)
    total = (_summed_over_members(inside, pairs) * inside).sum(axis=(-1, -2))
    return ratio(total, count), ratio(pairs.sum() - total, n * (n - 1) - count)


def variance_ratios(power: Array, labels: Labels) -> Array:
    """Per cluster: the sample variance of its channels' power over that of the whole region."""
    inside, centred = membership(labels), power - power.mean()
    sizes = inside.sum(axis=-1)
    squares = inside @ centred**2 - ratio((inside @ centred) ** 2, sizes)
    return ratio(ratio(squares, sizes - 1), centred.var(ddof=1))


def shuffles(n_channels: int, count: int, rng: np.random.Generator) -> Array:
    """Channel orders. `labels[shuffles(...)]` are random schemes with the same cluster sizes."""
    return rng.permuted(np.tile(np.arange(n_channels), (count, 1)), axis=1)
