"""A day's maps, labels and properties, region by region. Written as microstates.nc."""

from collections.abc import Callable
from pathlib import Path

import numpy as np
import xarray as xr

from mesostates.arrays import Array, Samples, Settings
from mesostates.jobs.randomness import random_stream
from mesostates.microstates.labelling import backfit
from mesostates.microstates.maps import fit_as_set
from mesostates.microstates.peaks import peaks_to_fit, samples_in
from mesostates.microstates.projection import activations, explained_variance, sample_lengths
from mesostates.microstates.properties import UNITS, state_properties
from mesostates.microstates.regions import Region, read_regions
from mesostates.signal.quality import Quality, read_quality

# After average reference, two channels can only show one map.
FEWEST_CHANNELS = 3
PEAKS_PER_MAP = 5


class CannotFit(Exception):
    """The region has too little for a result. The message says what it needs."""


def region_peaks(region: Region, n_states: int, settings: Settings, rng: np.random.Generator) -> Samples:
    if len(region.columns) < FEWEST_CHANNELS:
        raise CannotFit(f"needs {FEWEST_CHANNELS} good channels, has {len(region.columns)}")
    peaks = peaks_to_fit(sample_lengths(region.signal), region.spans, region.rate_hz, settings, rng)
    if len(peaks) < PEAKS_PER_MAP * n_states:
        raise CannotFit(f"needs {PEAKS_PER_MAP * n_states} GFP peaks, has {len(peaks)}")
    return region.signal[peaks]


def _empty_result(quality: Quality, n_states: int) -> xr.Dataset:
    n_regions, n_samples = len(quality.regions), quality.timeline.n_samples
    per_state = {
        name: (("region", "state"), np.full((n_regions, n_states), np.nan), {"units": unit})
        for name, unit in UNITS.items()
    }
    return (
        quality.timeline.as_dataset()
        .assign_coords(region=quality.regions, state=np.arange(n_states), channel=quality.channel)
        .assign_coords(channel_region=("channel", quality.region))
        .assign(
            keep=("time", quality.keep),
            maps=(("state", "channel"), np.full((n_states, len(quality.channel)), np.nan), {"units": "1"}),
            labels=(
                ("region", "time"),
                np.full((n_regions, n_samples), -1, np.int8),
                {"long_name": "-1: none"},
            ),
            activation=(
                ("region", "state", "time"),
                np.full((n_regions, n_states, n_samples), np.nan, np.float32),
                {"units": "uV", "long_name": "projection of the signal on the unit map"},
            ),
            gev_unsmoothed=(
                "region",
                np.full(n_regions, np.nan),
                {
                    "units": "1",
                    "long_name": "GEV over all kept samples, without minimum duration or threshold",
                },
            ),
        )
        .assign(per_state)
    )


def label_day(
    signal_path: str | Path, n_states: int, maps_of: Callable[[Region], Array], settings: Settings
) -> xr.Dataset:
    """Back-fit each region with `maps_of(region)`, which may raise CannotFit."""
    quality = read_quality(signal_path)
    result = _empty_result(quality, n_states)
    notes = [""] * len(quality.regions)
    for row, region in enumerate(read_regions(signal_path, quality)):
        try:
            maps = maps_of(region)
        except CannotFit as lack:
            notes[row] = str(lack)
            continue
        labels = backfit(
            region.signal,
            maps,
            samples_in(settings["min_duration_ms"], region.rate_hz),
            settings["min_duration_method"],
            min_correlation=settings["min_correlation"],
            spans=region.spans,
        )
        result["maps"].values[:, region.columns] = maps
        result["labels"].values[row, quality.keep] = labels
        result["activation"].values[row][:, quality.keep] = activations(region.signal, maps).T
        result["gev_unsmoothed"].values[row] = explained_variance(region.signal, maps)
        for name, values in state_properties(
            region.signal, maps, labels, region.rate_hz, region.spans
        ).items():
            result[name].values[row] = values
    return result.assign(note=("region", np.array(notes, str), {"long_name": "why the region has no result"}))


def _order_by_gev(result: xr.Dataset) -> None:
    """The fit orders maps by GEV at the peaks, and the file by the GEV that it reports."""
    for row, region in enumerate(result["region"].values):
        order = np.argsort(-result["gev"].values[row], kind="stable")
        own = result["channel_region"].values == region
        result["maps"].values[:, own] = result["maps"].values[order][:, own]
        result["labels"].values[row] = np.append(np.argsort(order), -1)[result["labels"].values[row]]
        for name in ("activation", *UNITS):
            result[name].values[row] = result[name].values[row, order]


def fit_day(signal_path: str | Path, rat: str, day: str, settings: Settings) -> xr.Dataset:
    n_states = settings["n_states"]
    at_peaks: dict[str, tuple[float, int]] = {}

    def fitted(region: Region) -> Array:
        rng = random_stream(settings["seed"], "fit", rat, day, region.name)
        peaks = region_peaks(region, n_states, settings, rng)
        maps = fit_as_set(peaks, n_states, settings, rng)
        at_peaks[region.name] = explained_variance(peaks, maps), len(peaks)
        return maps

    result = label_day(signal_path, n_states, fitted, settings)
    _order_by_gev(result)
    gev, n_peaks = zip(*(at_peaks.get(name, (np.nan, 0)) for name in result["region"].values), strict=True)
    return result.assign(
        gev_at_peaks=("region", list(gev), {"units": "1"}), n_peaks=("region", list(n_peaks))
    )
