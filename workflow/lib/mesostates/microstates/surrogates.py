"""Fitting maps to surrogates, a batch at a time. Only their offsets, maps and GEV are kept."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import xarray as xr

from mesostates.arrays import Array, Settings, Spans
from mesostates.jobs.progress import progress
from mesostates.jobs.randomness import random_stream
from mesostates.microstates.day import FEWEST_CHANNELS
from mesostates.microstates.maps import fit_as_set
from mesostates.microstates.peaks import peaks_to_fit
from mesostates.microstates.regions import read_regions
from mesostates.microstates.shifting import ShiftedChannels
from mesostates.signal.quality import read_quality


def fit_surrogate(
    shifted: ShiftedChannels, spans: Spans, rate_hz: float, settings: Settings, rng: np.random.Generator
) -> tuple[Array, Array | float, float]:
    """Offsets, maps, and GEV over all samples; the last two are NaN if there are too few peaks."""
    offsets = rng.integers(shifted.n_samples, size=(shifted.n_channels,))
    lengths = shifted.lengths(offsets)
    peaks = peaks_to_fit(lengths, spans, rate_hz, settings, rng)
    if len(peaks) < settings["n_states"]:
        return offsets, np.nan, np.nan
    maps = fit_as_set(shifted.at(offsets, peaks), settings["n_states"], settings, rng)
    squares = np.square(shifted.activations(offsets, maps))
    best = squares.max(axis=0)
    shares = np.array([best @ (own == best) for own in squares])
    gev = best.sum(dtype=float) / np.square(lengths).sum(dtype=float)
    return offsets, maps[np.argsort(-shares, kind="stable")], float(gev)


def fit_surrogates(
    signal_path: str | Path, rat: str, day: str, numbers: Sequence[int], settings: Settings
) -> xr.Dataset:
    """Each surrogate has its own random stream, so the split into batches changes nothing."""
    quality = read_quality(signal_path)
    offsets = np.zeros((len(numbers), len(quality.channel)), np.int64)
    maps = np.full((len(numbers), settings["n_states"], len(quality.channel)), np.nan)
    gev = np.full((len(numbers), len(quality.regions)), np.nan)
    for column, region in enumerate(read_regions(signal_path, quality)):
        if len(region.columns) < FEWEST_CHANNELS or not len(region.signal):
            continue
        shifted = ShiftedChannels(region.signal)
        for row, number in enumerate(progress(numbers, f"surrogates of {region.name}")):
            rng = random_stream(settings["seed"], "surrogate", rat, day, region.name, number)
            offsets[row, region.columns], maps[row][:, region.columns], gev[row, column] = fit_surrogate(
                shifted, region.spans, region.rate_hz, settings, rng
            )
    return xr.Dataset(
        {
            "offset": (
                ("surrogate", "channel"),
                offsets,
                {"units": "1", "long_name": "shift in kept samples"},
            ),
            "maps": (("surrogate", "state", "channel"), maps, {"units": "1"}),
            "gev": (("surrogate", "region"), gev, {"units": "1"}),
        },
        coords={
            "surrogate": np.array(numbers, int),
            "state": np.arange(settings["n_states"]),
            "channel": quality.channel,
            "region": quality.regions,
        },
    )
