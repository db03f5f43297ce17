"""Groups of alike cross-correlation spectra."""

import numpy as np

from mesostates.arrays import Array, Labels


def cluster_spectra(z: Array, most: int, rng: np.random.Generator) -> tuple[Labels, Array]:
    """k-means on spectra x frequencies, with k chosen by the silhouette of squared distances.

    Returns labels in the order of the clusters' peak frequencies, and the silhouette for k = 2 to `most`.
    With under three distinct spectra there is one cluster.
    """
    from sklearn.cluster import KMeans
    from sklearn.metrics import silhouette_score

    scores = np.full(most - 1, np.nan)
    labels = np.zeros(len(z), int)
    for k in range(2, min(most, len(np.unique(z, axis=0)) - 1) + 1):
        tried = KMeans(k, n_init=10, random_state=int(rng.integers(2**31))).fit_predict(z)
        scores[k - 2] = silhouette_score(z, tried, metric="sqeuclidean")
        if np.nanargmax(scores) == k - 2:
            labels = tried
    peaks = [z[labels == cluster].mean(axis=0).argmax() for cluster in np.unique(labels)]
    return np.argsort(np.argsort(peaks, kind="stable"))[labels], scores
