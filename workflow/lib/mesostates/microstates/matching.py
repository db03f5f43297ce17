"""Maps across days: matching them, and the animal's average maps. NaN marks a channel that a day lacks."""

from collections.abc import Sequence

import numpy as np
import xarray as xr
from scipy.optimize import linear_sum_assignment

from mesostates.arrays import Array, Labels
from mesostates.microstates.projection import signed, unit_maps

FEWEST_SHARED = 3


def map_correlations(first: Array, second: Array) -> Array:
    """r of each map of `first` (rows) with each of `second`, over the channels that both have."""
    shared = np.isfinite(first).all(axis=0) & np.isfinite(second).all(axis=0)
    if shared.sum() < FEWEST_SHARED:
        return np.full((len(first), len(second)), np.nan)
    return unit_maps(first[:, shared]) @ unit_maps(second[:, shared]).T


def match_maps(reference: Array, maps: Array) -> tuple[Labels, Array]:
    """For each reference map, its partner among `maps` and their r: one to one, with the largest sum of r²."""
    r = map_correlations(reference, maps)
    rows, partners = linear_sum_assignment(np.nan_to_num(r) ** 2, maximize=True)
    return partners, r[rows, partners]


def average_map(maps: Array) -> Array:
    """First principal component of one map per day (rows), over the channels that all days have.

    Any other channel takes the value that best fits the days that have it.
    """
    present = np.isfinite(maps)
    shared = present.all(axis=0)
    if shared.sum() < FEWEST_SHARED:
        return np.full(maps.shape[1], np.nan)
    centred = maps - maps[:, shared].mean(axis=1, keepdims=True)
    centred /= np.linalg.norm(centred[:, shared], axis=1, keepdims=True)
    weights = np.linalg.svd(centred[:, shared], full_matrices=False)[0][:, 0]
    with np.errstate(invalid="ignore"):
        average = weights @ np.nan_to_num(centred) / (weights**2 @ present)
    average -= np.nanmean(average)
    return signed(average[None] / np.sqrt(np.nansum(average**2)))[0]


def _averages(matched: Array) -> Array:
    return np.array([average_map(one_state) for one_state in matched.swapaxes(0, 1)])


def match_region(maps: Array) -> tuple[Array, Labels, Array, Array]:
    """From day x state x channel: average maps, and per day and average map the day's state, r and held-out r.

    The first day is the reference. A day's map is part of the average, which flatters r: of two days, both
    always reach r² = 0.5. The held-out r is against the average of the other days.
    """
    states = np.array([match_maps(maps[0], day)[0] for day in maps])
    matched = np.take_along_axis(maps, states[:, :, None], axis=1)
    average = _averages(matched)
    r, held_out = np.full((2, *states.shape), np.nan)
    for row, day in enumerate(matched):
        r[row] = np.diag(map_correlations(average, day))
        if len(maps) > 1:
            held_out[row] = np.diag(map_correlations(_averages(np.delete(matched, row, axis=0)), day))
    return average, states, r, held_out


def match_days(fits: Sequence[xr.Dataset], days: Sequence[str]) -> xr.Dataset:
    """From each day's `maps` in microstates.nc."""
    region_of = {
        channel: region
        for fit in fits
        for channel, region in zip(
            fit["channel"].values.tolist(), fit["channel_region"].values.tolist(), strict=True
        )
    }
    regions = list(dict.fromkeys(region_of.values()))
    maps = np.array([fit["maps"].reindex(channel=list(region_of)).values for fit in fits])
    average = np.full(maps.shape[1:], np.nan)
    day_state = np.full((len(regions), len(days), maps.shape[1]), -1)
    r, held_out = np.full((2, *day_state.shape), np.nan)
    for row, region in enumerate(regions):
        columns = np.flatnonzero(np.array(list(region_of.values())) == region)
        fitted = np.isfinite(maps[:, 0, columns]).any(axis=1)
        if fitted.any():
            found = match_region(maps[fitted][:, :, columns])
            average[:, columns], day_state[row, fitted], r[row, fitted], held_out[row, fitted] = found
    dimensions = ("region", "day", "average_state")
    return xr.Dataset(
        {
            "maps": (("average_state", "channel"), average, {"units": "1"}),
            "state": (dimensions, day_state, {"long_name": "the day's state that matches; -1: none"}),
            "r": (dimensions, r, {"units": "1", "long_name": "correlation with the average map"}),
            "r_held_out": (dimensions, held_out, {"units": "1", "long_name": "with the other days' average"}),
        },
        coords={
            "region": regions,
            "day": list(days),
            "average_state": np.arange(maps.shape[1]),
            "channel": list(region_of),
            "channel_region": ("channel", list(region_of.values())),
        },
    )
