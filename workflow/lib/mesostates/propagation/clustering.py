"""Robust continuous clustering (Shah and Koltun 2017, PNAS 114:9814). No maintained package has it."""

import math

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph
from scipy.sparse.linalg import eigsh, splu
from sklearn.neighbors import NearestNeighbors

from mesostates.arrays import Array, Labels
from mesostates.errors import InputError

MAX_ROUNDS = 100
ROUNDS_PER_STAGE = 4
SETTLED_OBJECTIVE = 0.1
NEGLIGIBLE_LENGTH = 0.01  # per square root of a dimension
SHORT_SHARE = 0.01
MOST_FOR_DELTA = 250


def neighbour_edges(points: Array, k: int, metric: str) -> Array:
    """2 x edges: the mutual nearest neighbours, and a minimum spanning forest of all nearest neighbours."""
    search = NearestNeighbors(n_neighbors=min(k, len(points) - 1), metric=metric).fit(points)
    distance = search.kneighbors_graph(mode="distance")
    # A sparse graph takes a distance of zero for no edge, which would cut off repeated points.
    distance.data += np.finfo(float).tiny
    near = distance.astype(bool)
    chosen = near.multiply(near.T) + csgraph.minimum_spanning_tree(distance).astype(bool)
    return np.array(sparse.triu(chosen + chosen.T, 1).nonzero())


def _laplacian(edges: Array, weights: Array, n_points: int) -> sparse.csc_array:
    one_way = sparse.csc_array((weights, tuple(edges)), shape=(n_points, n_points))
    both_ways = one_way + one_way.T
    return sparse.diags_array(both_ways.sum(axis=0), format="csc") - both_ways


def _top_eigenvalue(laplacian: sparse.csc_array) -> float:
    # Without a start vector of ours, ARPACK's own would differ from call to call.
    start = np.random.default_rng(0).normal(size=laplacian.shape[0])
    return float(eigsh(laplacian, k=1, v0=start, tol=1e-6, return_eigenvectors=False)[0])


def _squared_lengths(points: Array, edges: Array) -> Array:
    steps = points.take(edges[0], axis=0) - points.take(edges[1], axis=0)
    return np.einsum("ed,ed->e", steps, steps)


def _contracted(points: Array, edges: Array, mu: float, delta: float) -> Array:
    """Each point's representative, once the edges have pulled their ends together or let go."""
    n_points = len(points)
    degree = np.bincount(edges.ravel(), minlength=n_points).astype(float)
    weights = degree.mean() / np.sqrt(degree[edges[0]] * degree[edges[1]])
    norm = np.linalg.norm(points, 2)
    balance = norm / _top_eigenvalue(_laplacian(edges, weights, n_points))  # the paper's lambda
    identity = sparse.eye_array(n_points, format="csc")
    moved, squared = points, _squared_lengths(points, edges)
    objective, stage_rounds = math.inf, 0
    for _ in range(MAX_ROUNDS):
        grip = (mu / (mu + squared)) ** 2  # the paper's line process, l
        laplacian = _laplacian(edges, weights * grip, n_points)
        # The matrix is symmetric and diagonally dominant, so it needs no pivoting.
        factors = splu(
            identity + balance * laplacian,
            "MMD_AT_PLUS_A",
            diag_pivot_thresh=0,
            options={"SymmetricMode": True},
        )
        moved = factors.solve(points)
        squared = _squared_lengths(moved, edges)
        penalty = weights @ (grip * squared + mu * (np.sqrt(grip) - 1) ** 2)
        previous, objective = objective, (np.sum((points - moved) ** 2) + balance * penalty) / 2
        stage_rounds += 1
        if stage_rounds < ROUNDS_PER_STAGE and abs(previous - objective) >= SETTLED_OBJECTIVE:
            continue
        if mu >= delta:
            mu /= 2
        elif stage_rounds == ROUNDS_PER_STAGE:
            mu = delta / 2
        else:
            break
        balance, stage_rounds = norm / _top_eigenvalue(laplacian), 0
    return moved


def _components_by_size(edges: Array, n_points: int) -> Labels:
    graph = sparse.coo_array((np.ones(edges.shape[1]), tuple(edges)), shape=(n_points, n_points))
    _, labels = csgraph.connected_components(graph, directed=False)
    return np.argsort(np.argsort(-np.bincount(labels), kind="stable"))[labels]


def rcc(points: Array, k: int = 10, metric: str = "euclidean", threshold: float = 1.0) -> Labels:
    """Cluster points x features without being told how many clusters there are.

    `k` and `metric` (any of scikit-learn's) choose the neighbours; with too few points, all are neighbours.
    Neighbours share a cluster if they end within `threshold` times the length of the shortest edges.
    Labels count from 0, largest cluster first. The method depends on scale: lengths under
    0.01 sqrt(features) count as none.
    """
    points = np.asarray(points, float)
    if points.ndim != 2 or not np.isfinite(points).all():
        raise InputError(f"rcc needs points x features, all finite. These have the shape {points.shape}.")
    if k < 1 or threshold <= 0:
        raise InputError(f"rcc needs k of 1 or more and a threshold above 0, not {k} and {threshold}.")
    if len(points) < 2:
        return np.zeros(len(points), np.int64)
    edges = neighbour_edges(points, k, metric)
    lengths = np.sort(np.sqrt(_squared_lengths(points, edges)))
    lengths = lengths[lengths >= NEGLIGIBLE_LENGTH * math.sqrt(points.shape[1])]
    if len(lengths):
        shortest = lengths[: math.ceil(SHORT_SHARE * edges.shape[1])]
        moved = _contracted(points, edges, mu=3 * lengths[-1] ** 2, delta=shortest[:MOST_FOR_DELTA].mean())
        edges = edges[:, np.sqrt(_squared_lengths(moved, edges)) <= threshold * shortest.mean()]
    return _components_by_size(edges, len(points))
