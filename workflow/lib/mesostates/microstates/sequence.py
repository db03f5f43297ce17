"""The label sequence of a day: transitions, entropy and auto-information."""

import numpy as np
import xarray as xr

from mesostates.arrays import Array, Labels, Settings, Spans
from mesostates.microstates import transitions
from mesostates.microstates.runs import runs_of
from mesostates.signal.timeline import Timeline

LAG_STEPS = 50


def entropy_bits(counts: Array) -> float:
    shares = counts[counts > 0] / counts.sum()
    return float(-(shares * np.log2(shares)).sum()) if len(shares) else np.nan


def auto_information(labels: Labels, spans: Spans, lags: Array, n_states: int) -> Array:
    """Mutual information in bits between a label and the one `lag` samples later in the same span."""
    # The state n_states stands for breaks and unlabelled samples, and is then left out.
    filler, size = np.full(lags.max() + 1, n_states, np.int16), n_states + 1
    apart = np.concatenate(
        [filler, *(piece for start, stop in spans for piece in (labels[start:stop], filler))]
    )
    apart[apart < 0] = n_states
    first = apart * size
    values = []
    for lag in lags:
        joint = np.bincount(first[: len(apart) - lag] + apart[lag:], minlength=size**2).reshape(size, size)[
            :-1, :-1
        ]
        values.append(entropy_bits(joint.sum(axis=0)) + entropy_bits(joint.sum(axis=1)) - entropy_bits(joint))
    return np.array(values)


def _of_region(
    labels: Labels, spans: Spans, n_states: int, lags: Array, count: int, rng: np.random.Generator
) -> xr.Dataset:
    runs = runs_of(labels, spans)
    observed = transitions.transition_counts(runs.state, runs.follows, n_states)
    null = transitions.permuted_counts(runs, n_states, count, rng)
    distance, p, each = transitions.transition_test(observed, null)
    known = 1.0 if observed.any() else np.nan
    cell, one, bits = ("state_a", "state_b"), {"units": "1"}, {"units": "bit"}
    return xr.Dataset(
        {
            "count": (cell, observed, one),
            "observed": (cell, transitions.as_probabilities(observed), one),
            "expected": (cell, transitions.expected_probabilities(runs.state, n_states), one),
            "permuted": (cell, transitions.as_probabilities(null.mean(axis=0)), one),
            "transition_p": (cell, each * known, one),
            "n_transitions": ((), observed.sum(), one),
            "chi_square": ((), distance * known, one),
            "p": ((), p * known, one),
            "entropy_bits": ((), entropy_bits(np.bincount(runs.state, runs.length)), bits),
            "run_entropy_bits": ((), entropy_bits(np.bincount(runs.state)), bits),
            "auto_information_bits": ("lag_ms", auto_information(labels, spans, lags, n_states), bits),
        }
    )


def sequence_measures(fit: xr.Dataset, settings: Settings, rng: np.random.Generator) -> xr.Dataset:
    timeline, n_states, count = Timeline.of(fit), fit.sizes["state"], settings["transition_permutations"]
    lags = np.linspace(0, settings["auto_information_ms"] * timeline.rate_hz / 1000, LAG_STEPS + 1)
    lags = np.unique(np.rint(lags).astype(int))
    spans = timeline.spans(fit["keep"].values)
    regions = [_of_region(labels, spans, n_states, lags, count, rng) for labels in fit["labels"].values]
    return (
        xr.concat(regions, "region")
        .assign(n_permutations=count)
        .assign_coords(
            region=fit["region"].values,
            state_a=np.arange(n_states),
            state_b=np.arange(n_states),
            lag_ms=("lag_ms", lags * 1000 / timeline.rate_hz, {"units": "ms"}),
        )
    )
