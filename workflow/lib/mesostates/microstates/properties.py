"""The properties of each microstate."""

import numpy as np

from mesostates.arrays import Array, Labels, Samples, Spans
from mesostates.microstates.projection import activations, sample_lengths
from mesostates.microstates.runs import runs_of

UNITS = {
    "gev": "1",
    "mean_correlation": "1",
    "coverage": "1",
    "occurrence_per_s": "1/s",
    "median_duration_ms": "ms",
    "mean_duration_ms": "ms",
}


def state_properties(
    signal: Samples, maps: Array, labels: Labels, rate_hz: float, spans: Spans | None = None
) -> dict[str, Array]:
    """One value per state for each name in UNITS; NaN where a state never occurs.

    GEV is a share of the variance of all finite samples. Coverage and occurrence are per labelled time.
    """
    n_states = len(maps)
    labelled = labels >= 0
    own, lengths = labels[labelled], sample_lengths(signal).astype(float)
    projection = np.abs(activations(signal, maps)[labelled, own]).astype(float)
    correlation = np.divide(
        projection, lengths[labelled], out=np.zeros_like(projection), where=lengths[labelled] > 0
    )
    samples = np.bincount(own, minlength=n_states)
    runs = runs_of(labels, spans)
    counts = np.bincount(runs.state, minlength=n_states)
    medians = [
        np.median(runs.length[runs.state == state]) if counts[state] else np.nan for state in range(n_states)
    ]
    with np.errstate(invalid="ignore", divide="ignore"):
        return {
            "gev": np.bincount(own, projection**2, n_states) / np.nansum(lengths**2),
            "mean_correlation": np.bincount(own, correlation, n_states) / samples,
            "coverage": samples / samples.sum(),
            "occurrence_per_s": counts / samples.sum() * rate_hz,
            "median_duration_ms": np.array(medians) * 1000 / rate_hz,
            "mean_duration_ms": samples / counts * 1000 / rate_hz,
        }
