"""A label series as runs of one state."""

from dataclasses import dataclass

import numpy as np

from mesostates.arrays import Array, Labels, Mask, Spans


@dataclass(frozen=True)
class Runs:
    start: Array
    stop: Array
    state: Labels
    follows: Mask  # whether the run starts where the one before it ended, with no break between

    @property
    def length(self) -> Array:
        return self.stop - self.start


def runs_of(labels: Labels, spans: Spans | None = None) -> Runs:
    """Samples labelled -1 and the edges of `spans` are breaks."""
    breaks = np.zeros(len(labels) + 1, bool)
    breaks[[0, -1]] = True
    if spans is not None:
        breaks[spans.ravel()] = True
    changes = breaks.copy()
    changes[1:-1] |= labels[1:] != labels[:-1]
    edges = np.flatnonzero(changes)
    start, stop = edges[:-1], edges[1:]
    labelled = labels[start] >= 0
    start, stop = start[labelled], stop[labelled]
    return Runs(start, stop, labels[start].astype(np.int64), ~breaks[start] & (labels[start - 1] >= 0))
