"""The microstates that dominate long rests and object interaction, and the spectra of their coupling."""

import numpy as np
import xarray as xr

from mesostates.arrays import Mask, Settings
from mesostates.microstates.correlograms import Spectra, spectrum_frequencies, z_normalised
from mesostates.signal.breaks import lengths_of, mask_of
from mesostates.signal.timeline import Timeline

BEHAVIOURS = ("long_rest", "interaction")


def long_rests(timeline: Timeline, resting: Mask, percentile: float) -> tuple[Mask, float]:
    """The rests that outlast the percentile of all rests, and that length in s."""
    rests = timeline.spans(resting)
    if not len(rests):
        return resting, np.nan
    shortest = float(np.percentile(lengths_of(rests), percentile))
    return mask_of(rests[lengths_of(rests) > shortest], len(resting)), shortest / timeline.rate_hz


def dominance(fit: xr.Dataset, behaviour: xr.Dataset, settings: Settings) -> xr.Dataset:
    """A region's dominant state covers most of the behaviour. Spectra use that behaviour's samples alone.

    They are for the pairs of dominant states across regions; a lone region gives its autocorrelation's.
    """
    timeline, labels, n_states = Timeline.of(fit), fit["labels"].values, fit.sizes["state"]
    interacting = behaviour["interacting"].values
    resting = behaviour["tracked"].values & behaviour["interaction_tracked"].values
    resting &= ~behaviour["moving"].values & ~interacting
    rests, long_rest_s = long_rests(timeline, resting, settings["long_rest_percentile"])
    frequencies = spectrum_frequencies(settings)
    masks = np.array([rests, interacting]) & fit["keep"].values
    seconds = masks.sum(axis=1) / timeline.rate_hz
    coverage = np.full((len(BEHAVIOURS), len(labels), n_states), np.nan)
    dominant = np.zeros(coverage.shape, bool)
    z = np.full((len(BEHAVIOURS), len(labels), len(labels), len(frequencies)), np.nan)
    for row in np.flatnonzero(seconds >= settings["min_behaviour_s"]):
        counts = np.array([np.bincount(own[masks[row] & (own >= 0)], minlength=n_states) for own in labels])
        regions = np.flatnonzero(counts.any(axis=1))
        if not len(regions):
            continue
        states = counts[regions].argmax(axis=1)
        coverage[row, regions] = counts[regions] / counts[regions].sum(axis=1, keepdims=True)
        dominant[row, regions, states] = True
        spectra = Spectra.over(timeline.spans(masks[row]), timeline.rate_hz, settings)
        series = [
            fit["activation"][region, state].values[spectra.samples]
            for region, state in zip(regions, states, strict=True)
        ]
        a, b = np.triu_indices(len(regions), 1 if len(regions) > 1 else 0)
        z[row, regions[a], regions[b]] = z_normalised(spectra.power(np.array(series))[a, b])
    names = fit["region"].values
    return xr.Dataset(
        {
            "coverage": (("behaviour", "region", "state"), coverage, {"units": "1"}),
            "dominant": (("behaviour", "region", "state"), dominant),
            "z": (("behaviour", "region_a", "region_b", "frequency"), z, {"units": "1"}),
            "behaviour_s": ("behaviour", seconds, {"units": "s"}),
            "long_rest_s": ((), long_rest_s, {"units": "s"}),
        },
        coords={
            "behaviour": list(BEHAVIOURS),
            "region": names,
            "region_a": names,
            "region_b": names,
            "state": np.arange(n_states),
            "frequency": ("frequency", frequencies, {"units": "Hz"}),
        },
    )
