"""How coverage, occurrence and duration differ between two behavioural states, against shifted behaviour."""

import numpy as np
import xarray as xr

from mesostates.arrays import Array, Mask, Settings
from mesostates.microstates.runs import Runs, runs_of
from mesostates.signal.breaks import packed
from mesostates.signal.timeline import Timeline
from mesostates.stats.empirical import two_sided_p, z_against

PROPERTIES = ("coverage", "occurrence_per_s", "median_duration_ms")
CONTRASTS = ("movement", "interaction")


def properties_by_behaviour(runs: Runs, n_states: int, active: Mask, offsets: Array, rate_hz: float) -> Array:
    """Offset x (inactive, active) x PROPERTIES x state, with the behaviour advanced circularly by each offset.

    A run counts where its middle lies. Cutting it at a change of behaviour would shorten the runs of
    whichever behaviour comes in shorter bouts.
    """
    twice = np.tile(active, 2)
    before = np.concatenate([[0], np.cumsum(twice)])
    middle, length = (runs.start + runs.stop) // 2, runs.length
    members = [np.flatnonzero(runs.state == state) for state in range(n_states)]
    members = [own[np.argsort(length[own])] for own in members]
    values = np.full((len(offsets), 2, len(PROPERTIES), n_states), np.nan)
    for row, offset in enumerate(offsets):
        inside = before[runs.stop + offset] - before[runs.start + offset]
        counts_as_active = twice[middle + offset]
        for side, overlap in enumerate((length - inside, inside)):
            samples = np.bincount(runs.state, overlap, n_states)
            for state, own in enumerate(members if samples.any() else ()):
                ordered = length[own[counts_as_active[own] == side]]
                n = len(ordered)
                median = (ordered[(n - 1) // 2] + ordered[n // 2]) / 2 if n else np.nan
                values[row, side, :, state] = (
                    samples[state] / samples.sum(),
                    n / samples.sum() * rate_hz,
                    median * 1000 / rate_hz,
                )
    return values


def modulation(
    fit: xr.Dataset, behaviour: xr.Dataset, settings: Settings, rng: np.random.Generator
) -> xr.Dataset:
    """From microstates.nc and behaviour.nc. Interaction is compared within the conditions that have an object."""
    timeline, labels = Timeline.of(fit), fit["labels"].values
    with_object = behaviour["has_object"].values[timeline.condition_index]
    known = (behaviour["tracked"].values, behaviour["interaction_tracked"].values & with_object)
    n_states, count = fit.sizes["state"], settings["behaviour_surrogates"]
    values = np.full((len(CONTRASTS), len(labels), 1 + count, 2, len(PROPERTIES), n_states), np.nan)
    seconds = np.zeros((len(CONTRASTS), 2))
    for contrast, name in enumerate(("moving", "interacting")):
        usable = fit["keep"].values & known[contrast]
        active = behaviour[name].values[usable]
        seconds[contrast] = np.bincount(active, minlength=2) / timeline.rate_hz
        if seconds[contrast].min() < settings["min_behaviour_s"]:
            continue
        offsets = np.concatenate([[0], rng.integers(len(active), size=count)])
        spans = packed(timeline.spans(usable))
        for region, own in enumerate(labels):
            runs = runs_of(own[usable], spans)
            values[contrast, region] = properties_by_behaviour(
                runs, n_states, active, offsets, timeline.rate_hz
            )
    differences = np.moveaxis(values[:, :, :, 0] - values[:, :, :, 1], 2, 0)
    cell, own_unit = ("contrast", "region", "property", "state"), {"units": "as named by `property`"}
    return xr.Dataset(
        {
            "inactive": (
                cell,
                values[:, :, 0, 0],
                own_unit | {"long_name": "stationary, or not interacting"},
            ),
            "active": (cell, values[:, :, 0, 1], own_unit | {"long_name": "moving, or interacting"}),
            "difference": (cell, differences[0], own_unit | {"long_name": "inactive minus active"}),
            "null_difference": (("surrogate", *cell), differences[1:], own_unit),
            "z": (cell, z_against(differences[0], differences[1:]), {"units": "1"}),
            "p": (cell, two_sided_p(differences[0], differences[1:]), {"units": "1"}),
            "inactive_s": ("contrast", seconds[:, 0], {"units": "s"}),
            "active_s": ("contrast", seconds[:, 1], {"units": "s"}),
        },
        coords={
            "contrast": list(CONTRASTS),
            "region": fit["region"].values,
            "property": list(PROPERTIES),
            "state": np.arange(n_states),
            "surrogate": np.arange(count),
        },
    )
