"""Modified k-means (Pascual-Marqui et al. 1995), which ignores polarity.

A round labels each peak by its largest squared projection, and moves each map by a power step toward its
members' top eigenvector. Early rounds run for all restarts at once, as float32 matrix products. A restart
that drags on, as on surrogates, goes on alone and revisits only the peaks near a border.
"""

import numpy as np

from mesostates.arrays import Array, Labels, Samples
from mesostates.microstates.kmeans_kernels import keep_winners, relabel_near_borders

BLOCK_PEAKS = 1024
# Building scatter matrices costs about ten rounds, so it pays only for a restart that is slow to settle.
SHARED_ROUNDS = 12
FEW_MOVED = 0.02
POWER_STEPS = 2


class _Problem:
    def __init__(self, peaks: Samples, tolerance: float, rng: np.random.Generator) -> None:
        self.peaks, self.tolerance, self.rng = peaks, tolerance, rng
        squares = np.einsum("pc,pc->p", peaks, peaks)
        self.norms = np.sqrt(squares)
        self.total = float(squares.sum(dtype=float))

    def settled(self, explained: Array, before: Array) -> Array:
        # The second term is float32's rounding, which is all that is left of a perfect fit.
        return explained - before < self.tolerance * (self.total - explained) + 1e-9 * self.total

    def unit_maps(self, directions: Array) -> Array:
        """A cluster without members starts again from a random peak."""
        directions = directions.astype(float)
        empty = np.linalg.norm(directions, axis=-1) == 0
        if empty.any():
            directions[empty] = self.peaks[self.rng.integers(len(self.peaks), size=empty.sum())]
        return directions / np.linalg.norm(directions, axis=-1, keepdims=True)

    def shared_round(self, maps: Array, labels: Labels) -> tuple[Array, Array, Array]:
        """For restart x state x channel maps: the next directions, the variance explained, the labels changed."""
        flat = maps.reshape(-1, maps.shape[2]).astype(np.float32)
        directions = np.zeros_like(flat)
        explained, moved = np.zeros(len(maps)), np.zeros(len(maps), np.int64)
        for start in range(0, len(self.peaks), BLOCK_PEAKS):
            block = self.peaks[start : start + BLOCK_PEAKS]
            projections = flat @ block.T
            keep_winners(projections.reshape(*maps.shape[:2], -1), labels, start, explained, moved)
            directions += projections @ block
        return directions.reshape(maps.shape), explained, moved

    def finish_alone(self, maps: Array, labels: Labels, rounds: int) -> tuple[Array, float]:
        """Rounds that keep each cluster's scatter matrix, and correct it for the peaks that move."""
        members = (self.peaks[labels == state] for state in range(len(maps)))
        scatter = np.array([each.T @ each for each in members], float)
        safe_until = np.zeros(len(labels), np.float32)
        moves = np.empty((len(labels), 2), np.int32)
        drift, before = 0.0, np.array(-np.inf)
        for _ in range(rounds):
            rounded = maps.astype(np.float32)
            count = relabel_near_borders(self.peaks, self.norms, rounded, labels, safe_until, drift, moves)
            movers, old, new = self.peaks[moves[:count, 0]], moves[:count, 1], labels[moves[:count, 0]]
            for state in range(len(maps)):
                came, left = movers[new == state], movers[old == state]
                scatter[state] += came.T @ came - left.T @ left
            directions = (scatter @ maps[:, :, None])[:, :, 0]
            explained = np.vdot(directions, maps)
            for _ in range(POWER_STEPS - 1):
                directions = (scatter @ directions[:, :, None])[:, :, 0]
            previous, maps = maps, self.unit_maps(directions)
            if self.settled(explained, before):
                break
            # A unit peak's lead over the runner-up shrinks by no more than the two maps have moved.
            drift += float(np.sort(np.linalg.norm(maps - previous, axis=1))[-2:].sum())
            before = explained
        return maps, float(explained)


def modified_kmeans(
    peaks: Samples, n_states: int, restarts: int, rng: np.random.Generator, tolerance: float, max_rounds: int
) -> Array:
    """Unit maps of the restart that explains most. `peaks` are float32, referenced, and none is zero."""
    problem = _Problem(peaks, tolerance, rng)
    maps = problem.unit_maps(
        peaks[[rng.choice(len(peaks), n_states, replace=False) for _ in range(restarts)]]
    )
    labels = np.zeros((restarts, len(peaks)), np.int32)
    explained = np.full(restarts, -np.inf)
    active = np.arange(restarts)
    for done in range(1, max_rounds + 1):
        directions, now, moved = problem.shared_round(maps[active], labels)
        maps[active] = problem.unit_maps(directions)
        goes_on = ~problem.settled(now, explained[active]) | ~directions.any(axis=2).all(axis=1)
        explained[active] = now
        if SHARED_ROUNDS <= done < max_rounds:
            for row in np.flatnonzero(goes_on & (moved < FEW_MOVED * len(peaks))):
                restart = active[row]
                maps[restart], explained[restart] = problem.finish_alone(
                    maps[restart], labels[row], max_rounds - done
                )
                goes_on[row] = False
        if not goes_on.all():
            active, labels = active[goes_on], labels[goes_on]
        if not len(active):
            break
    return maps[explained.argmax()]
