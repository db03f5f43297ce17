"""Whether the episodes fall into discrete states: their gap depth against three nulls that have none."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mesostates.arrays import Array
from mesostates.jobs.progress import progress
from mesostates.propagation.gaps import gap_depth
from mesostates.propagation.structureless import gaussian_cloud, winding_curve
from mesostates.stats.empirical import empirical_p

NULLS = ("gaussian", "curve", "structureless")
DISCRETE, NOT_DISCRETE = "evidence of discrete states", "no evidence of discrete states"


@dataclass(frozen=True)
class Discreteness:
    depth: float
    null_depths: Array  # surrogates x NULLS

    @property
    def null_p(self) -> Array:
        return empirical_p(np.full(len(NULLS), self.depth), self.null_depths)

    @property
    def p(self) -> float:
        """Every null must be rejected, so the largest p holds the level with no correction."""
        return float(self.null_p.max())

    def verdict(self, alpha: float) -> str:
        return DISCRETE if self.p < alpha else NOT_DISCRETE


def discreteness(
    mean_lags_ms: Array,
    structureless_ms: Sequence[Array],
    sample_ms: float,
    n_surrogates: int,
    rng: np.random.Generator,
) -> Discreteness:
    """Test episodes x channels, in time order, beside the same from copies of structureless episodes."""

    def blurred(lags: Array) -> Array:
        """Lags are whole samples, and the gaps in that lattice are not states."""
        return lags + rng.normal(scale=sample_ms / 2, size=lags.shape)

    points = blurred(mean_lags_ms)
    depth = gap_depth(points, rng)
    depths = np.empty((n_surrogates, len(NULLS)))
    for row in progress(depths, "discreteness surrogates"):
        row[0] = gap_depth(gaussian_cloud(points, rng), rng)
        row[1] = gap_depth(winding_curve(len(points), rng), rng)
    # A copy costs all its lags again, so there are few: the deepest stands in, with the curve's scatter.
    deepest = max(gap_depth(blurred(copy), rng) for copy in structureless_ms)
    depths[:, 2] = deepest + depths[:, 1] - depths[:, 1].mean()
    return Discreteness(depth, depths)
