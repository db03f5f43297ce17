"""Gap depth: how clearly a cloud of points falls apart into groups with empty space between them.

Half of the points place many small centres. The other half, which had no say in that, is counted along
the line between each two centres. In one cloud, however skewed or curved, every centre can be reached
from every other by steps on which the count never dips; between separate groups it cannot.
"""

import numpy as np

from mesostates.arrays import Array

SPLITS = 2  # each is used both ways round
POINTS_PER_CENTRE = 20
FEWEST_CENTRES, MOST_CENTRES = 4, 24
LLOYD_ROUNDS = 8
SMALLEST_CENTRE = 0.4  # of the mean size; a smaller one shows no dip to anywhere, and so would bridge gaps
TUBE_SHARE = 0.8  # of the two centres' own points, which sets the width of the tube between them
BEND = 0.25  # of the distance between the two centres: added width, in which a curve may bow out
HALF_WINDOW = 0.25  # of that distance


def _nearest(points: Array, centres: Array) -> Array:
    return (points @ centres.T - (centres**2).sum(axis=1) / 2).argmax(axis=1)


def _centres(points: Array, n_centres: int) -> Array:
    """k-means from the first points. By hand, since scikit-learn's overhead would be most of a surrogate."""
    centres = points[:n_centres]
    for _ in range(LLOYD_ROUNDS):
        members = _nearest(points, centres) == np.arange(len(centres))[:, None]
        sizes = members.sum(axis=1)
        centres = members[sizes > 0] @ points / sizes[sizes > 0, None]
    return centres[sizes[sizes > 0] >= SMALLEST_CENTRE * len(points) / n_centres]


def _along_and_aside(points: Array, centres: Array, first: Array, second: Array) -> tuple[Array, Array]:
    """Pairs x points: place along the line (0 and 1 at the centres), and squared distance from it."""
    to_centre = (points**2).sum(axis=1) - 2 * centres @ points.T + (centres**2).sum(axis=1)[:, None]
    apart = ((centres[first] - centres[second]) ** 2).sum(axis=1)[:, None]
    along = (to_centre[first] - to_centre[second] + apart) / (2 * apart)
    return along, to_centre[first] - along**2 * apart


def _dips(placing: Array, counted: Array, centres: Array) -> Array:
    """Centre x centre: by how many standard errors the count midway is under that at the thinner end."""
    first, second = np.triu_indices(len(centres), 1)
    owner = _nearest(placing, centres)
    own = (owner == first[:, None]) | (owner == second[:, None])
    aside = np.sort(np.where(own, _along_and_aside(placing, centres, first, second)[1], np.inf), axis=1)
    width = aside[np.arange(len(first)), (TUBE_SHARE * own.sum(axis=1)).astype(int)]
    along, aside = _along_and_aside(counted, centres, first, second)
    in_tube = aside <= (width + BEND**2 * ((centres[first] - centres[second]) ** 2).sum(axis=1))[:, None]
    start, middle, end = ((in_tube & (abs(along - at) < HALF_WINDOW)).sum(axis=1) for at in (0, 0.5, 1))
    thinner = np.minimum(start, end)
    dips = np.zeros((len(centres), len(centres)))
    dips[first, second] = dips[second, first] = (thinner - middle) / np.sqrt(np.maximum(thinner + middle, 1))
    return dips


def _unavoidable(dips: Array) -> float:
    """The deepest dip on the tree that joins all centres by the shallowest dips (Prim's algorithm)."""
    joined = np.arange(len(dips)) == 0
    easiest, deepest = dips[0], -np.inf
    for _ in range(len(dips) - 1):
        step = np.where(joined, np.inf, easiest).argmin()
        joined[step], deepest = True, max(deepest, easiest[step])
        easiest = np.minimum(easiest, dips[step])
    return float(deepest)


def gap_depth(points: Array, rng: np.random.Generator) -> float:
    """In standard errors of a count: under about 2 for one cloud; for several it grows with the points."""
    points = points - points.mean(axis=0)
    n_centres = int(np.clip(len(points) // 2 // POINTS_PER_CENTRE, FEWEST_CENTRES, MOST_CENTRES))
    depths = []
    for _ in range(SPLITS):
        halves = np.array_split(rng.permutation(points), 2)
        for placing, counted in (halves, halves[::-1]):
            centres = _centres(placing, n_centres)
            depths.append(_unavoidable(_dips(placing, counted, centres)) if len(centres) > 1 else 0.0)
    return float(np.mean(depths))
