"""Criteria for choosing the number of maps, each at the GFP peaks."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import xarray as xr

from mesostates.arrays import Array, Labels, Samples, Settings
from mesostates.jobs.progress import progress
from mesostates.jobs.randomness import random_stream
from mesostates.microstates.aahc import aahc
from mesostates.microstates.day import PEAKS_PER_MAP, CannotFit, region_peaks
from mesostates.microstates.maps import fit_as_set, usable_peaks
from mesostates.microstates.matching import match_maps
from mesostates.microstates.projection import best_fit, explained_variance, unit_maps
from mesostates.microstates.regions import read_regions
from mesostates.signal.quality import read_quality

CRITERIA = ("gev", "cross_validation", "krzanowski_lai", "silhouette", "split_half_r")


def cross_validation(gev: Array, counts: Array, n_channels: int) -> Array:
    """Pascual-Marqui et al. 1995, as a share of the peaks' variance. Lower is better."""
    freedom = np.where(counts < n_channels - 1, n_channels - 1 - counts, np.nan)
    return (1 - gev) * ((n_channels - 1) / freedom) ** 2


def krzanowski_lai(gev: Array, counts: Array, n_channels: int) -> Array:
    """For consecutive counts, with the unexplained variance as dispersion; NaN at both ends. Higher is better."""
    drops = -np.diff((1 - gev) * counts ** (2 / n_channels))
    values = np.full(len(counts), np.nan)
    with np.errstate(divide="ignore", invalid="ignore"):
        values[1:-1] = np.abs(drops[:-1] / drops[1:])
    return values


def peak_distances(peaks: Samples) -> Array:
    """1/abs(r) - 1, as in pycrostates."""
    unit = unit_maps(peaks.astype(float))
    distances = 1 / np.clip(np.abs(unit @ unit.T), 1e-300, 1) - 1
    np.fill_diagonal(distances, 0)
    return distances


def silhouette(distances: Array, labels: Labels) -> float:
    from sklearn.metrics import silhouette_score

    if not 1 < len(np.unique(labels)) < len(labels):
        return np.nan
    return float(silhouette_score(distances, labels, metric="precomputed"))


def _fits(
    peaks: Samples, counts: Sequence[int], settings: Settings, rng: np.random.Generator
) -> dict[int, Array]:
    if settings["clusterer"] == "aahc":
        return aahc(peaks, counts)
    return {count: fit_as_set(peaks, count, settings, rng) for count in progress(counts, "numbers of maps")}


def criteria(peaks: Samples, counts: Sequence[int], settings: Settings, rng: np.random.Generator) -> Array:
    """CRITERIA x counts. The halves are the earlier and the later peaks: neighbours are not independent."""
    whole, early, late = (_fits(part, counts, settings, rng) for part in (peaks, *np.array_split(peaks, 2)))
    gev = np.array([explained_variance(peaks, whole[count]) for count in counts])
    sample = peaks[rng.permutation(len(peaks))[: settings["silhouette_peaks"]]]
    distances = peak_distances(sample)
    return np.array(
        [
            gev,
            cross_validation(gev, np.array(counts), peaks.shape[1]),
            krzanowski_lai(gev, np.array(counts), peaks.shape[1]),
            [silhouette(distances, best_fit(sample, whole[count])[0]) for count in counts],
            [np.abs(match_maps(early[count], late[count])[1]).mean() for count in counts],
        ]
    )


def compare_counts(signal_path: str | Path, rat: str, day: str, settings: Settings) -> xr.Dataset:
    quality = read_quality(signal_path)
    counts = list(range(1, settings["most_states_tried"] + 1))
    values = np.full((len(CRITERIA), len(quality.regions), len(counts)), np.nan)
    for row, region in enumerate(read_regions(signal_path, quality)):
        rng = random_stream(settings["seed"], "choice", rat, day, region.name)
        try:
            peaks = usable_peaks(region_peaks(region, 1, settings, rng))
        except CannotFit:
            continue
        possible = counts[: len(peaks) // PEAKS_PER_MAP]
        values[:, row, : len(possible)] = criteria(peaks, possible, settings, rng)
    return xr.Dataset(
        {
            name: (("region", "n_states"), value, {"units": "1"})
            for name, value in zip(CRITERIA, values, strict=True)
        },
        coords={"region": quality.regions, "n_states": counts},
    )
