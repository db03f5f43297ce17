"""Transitions between the states of consecutive episodes, against two kinds of chance."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from mesostates.arrays import Array, Labels, Mask

VALUES_AT_ONCE = 1_000_000
Shuffler = Callable[[int], Labels]  # a number of surrogates -> surrogates x episodes


def transition_counts(sequences: Labels, follows: Mask, n_states: int) -> Array:
    """Sequences x episodes -> sequences x from x to, counting only steps into an episode that `follows`."""
    later = np.flatnonzero(follows)
    cells = (np.arange(len(sequences))[:, None] * n_states + sequences[:, later - 1]) * n_states
    counts = np.bincount((cells + sequences[:, later]).ravel(), minlength=len(sequences) * n_states**2)
    return counts.reshape(-1, n_states, n_states)


def independent_draws(labels: Labels, rng: np.random.Generator) -> Shuffler:
    """The paper's null: every episode's state is drawn with replacement from all episodes."""
    return lambda count: rng.choice(labels, (count, len(labels)))


def local_shuffles(labels: Labels, window: Array, rng: np.random.Generator) -> Shuffler:
    """States change places only within their window (ascending numbers), so slow changes of share survive."""
    return lambda count: labels[np.argsort(window + rng.random((count, len(labels))), axis=1)]


def drift_windows(part_starts: Mask, length: int) -> Array:
    """Number runs of `length` episodes, starting afresh with each part (a condition of a day)."""
    index = np.arange(len(part_starts))
    within = index - np.maximum.accumulate(np.where(part_starts, index, 0))
    return np.cumsum(within % length == 0)


@dataclass(frozen=True)
class TransitionTest:
    counts: Array  # from x to
    expected: Array
    p: Array

    def level(self, alpha: float) -> float:
        """Bonferroni's correction over all cells."""
        return alpha / self.p.size

    def biased(self, alpha: float) -> Mask:
        return self.p < self.level(alpha)


def transition_test(
    labels: Labels, follows: Mask, shuffler: Shuffler, n_surrogates: int, strict: bool = False
) -> TransitionTest:
    """Is a transition commoner than in surrogates? With `strict`, as in the paper, ties are left out."""
    n_states = labels.max() + 1
    counts = transition_counts(labels[None], follows, n_states)[0]
    total, reached = np.zeros((2, n_states, n_states), np.int64)
    step = max(1, VALUES_AT_ONCE // max(len(labels), n_states**2))
    for done in range(0, n_surrogates, step):
        null = transition_counts(shuffler(min(step, n_surrogates - done)), follows, n_states)
        total += null.sum(axis=0)
        reached += (null > counts if strict else null >= counts).sum(axis=0)
    return TransitionTest(counts, total / n_surrogates, (reached + 1) / (n_surrogates + 1))


def biased_shares(biased: Mask) -> tuple[float, float]:
    """The share of biased transitions within states, and between states (NaN if there is only one)."""
    within = np.eye(len(biased), dtype=bool)
    return float(biased[within].mean()), float(biased[~within].mean()) if len(biased) > 1 else np.nan
