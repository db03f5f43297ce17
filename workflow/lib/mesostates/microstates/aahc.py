"""Atomize and agglomerate hierarchical clustering (Murray et al. 2008), with no peaks x peaks matrix."""

import heapq
from collections.abc import Collection

import numpy as np

from mesostates.arrays import Array, Samples

BLOCK_VALUES = 2_000_000


def _top_direction(members: Samples) -> Array:
    """From the smaller of the two Gram matrices."""
    if len(members) >= members.shape[1]:
        return np.linalg.eigh(members.T @ members)[1][:, -1]
    direction = np.linalg.eigh(members @ members.T)[1][:, -1] @ members
    return direction / np.linalg.norm(direction)


def aahc(peaks: Samples, counts: Collection[int]) -> dict[int, Array]:
    """Unit maps for each number of maps in `counts`. Time grows with the square of the number of peaks.

    Each peak starts as a cluster. The weakest cluster, by its members' summed absolute projection as in
    pycrostates, is dissolved, and each member joins the cluster that fits it best.
    """
    exact = peaks.astype(float)
    strength = np.linalg.norm(exact, axis=1)
    maps = (exact / strength[:, None]).astype(np.float32)
    members = [[peak] for peak in range(len(peaks))]
    # Live clusters fill the first rows of `maps`, so that one product covers them.
    cluster_in, row_of = list(range(len(peaks))), list(range(len(peaks)))
    weakest = [(value, cluster) for cluster, value in enumerate(strength.tolist())]
    heapq.heapify(weakest)
    found = {len(peaks): maps.astype(float)} if len(peaks) in counts else {}
    for alive in range(len(peaks) - 1, min(counts) - 1, -1):
        value, gone = heapq.heappop(weakest)
        while not members[gone] or value != strength[gone]:
            value, gone = heapq.heappop(weakest)
        orphans, members[gone] = np.array(members[gone]), []
        row, last = row_of[gone], cluster_in[alive]
        maps[row], cluster_in[row], row_of[last] = maps[alive], last, row
        blocks = np.array_split(orphans, -(-len(orphans) * alive // BLOCK_VALUES))
        homes = np.concatenate([np.abs(peaks[block] @ maps[:alive].T).argmax(axis=1) for block in blocks])
        for row in np.unique(homes).tolist():
            cluster = cluster_in[row]
            members[cluster] += orphans[homes == row].tolist()
            own = exact[members[cluster]]
            maps[row] = direction = _top_direction(own)
            strength[cluster] = np.abs(own @ direction).sum()
            heapq.heappush(weakest, (float(strength[cluster]), cluster))
        if alive in counts:
            found[alive] = maps[:alive].astype(float)
    return found
