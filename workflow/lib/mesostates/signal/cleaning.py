"""Deciding which channels and samples of a day to keep, and recording why. Written as quality.nc."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from mesostates.arrays import Array, Mask, Settings, Spans
from mesostates.signal.amplitudes import Amplitudes, covering_windows, measure_amplitudes
from mesostates.signal.bad_channels import often_at_fault, typical_sd, variance_faults
from mesostates.signal.breaks import lengths_of, mask_of, spans_of
from mesostates.signal.exclusions import excluded_channels, excluded_spans
from mesostates.signal.timeline import Timeline
from mesostates.storage.netcdf import open_dataset, read_signal

SECONDS = {"units": "s"}


class _Removals:
    """The kept samples, and for each removed one the first reason that was found."""

    def __init__(self, timeline: Timeline) -> None:
        self.keep = np.ones(timeline.n_samples, bool)
        self.records: list[tuple[int, int, str]] = []
        self.remove("dropped samples", spans_of(~timeline.valid))

    def remove(self, reason: str, spans: Spans) -> None:
        if len(spans):
            newly = mask_of(spans, len(self.keep)) & self.keep
            self.keep[newly] = False
            self.records += [(start, stop, reason) for start, stop in spans_of(newly).tolist()]


def _saturated_spans(lfp: xr.Dataset, rate_hz: float) -> tuple[Array, Spans]:
    start, stop = lfp["saturated_start_s"].values * rate_hz, lfp["saturated_stop_s"].values * rate_hz
    return lfp["saturated_channel_index"].values, np.column_stack([np.floor(start), np.ceil(stop)]).astype(
        np.int64
    )


def _window_faults(
    amplitudes: Amplitudes, sd: Array, saturated: tuple[Array, Spans], settings: Settings
) -> dict[str, Mask]:
    """Windows x channels for each kind of fault."""
    clipped = np.zeros(amplitudes.sd.shape, bool)
    starts, stops = amplitudes.windows.T
    for column, (start, stop) in zip(*saturated, strict=True):
        clipped[np.searchsorted(stops, start, "right") : np.searchsorted(starts, stop), column] = True
    faults = {"missing samples": np.isnan(amplitudes.sd), "saturated": clipped}
    if settings["automatic"]:
        faults["flat"] = (amplitudes.peak == 0) & (lengths_of(amplitudes.windows) > 2)[:, None]
        faults["high amplitude"] = amplitudes.peak > settings["artefact_sd"] * sd
    return faults


def _mark_channels(
    reasons: Array, sd: Array, region: Array, faults: Mapping[str, Mask], settings: Settings
) -> None:
    if not len(faults["saturated"]):
        return
    reasons[(reasons == "") & np.isnan(sd)] = "missing samples"
    for name in np.unique(region) if settings["automatic"] else ():
        open_question = (region == name) & (reasons == "")
        reasons[open_question] = variance_faults(sd[open_question], settings)
    for reason, faulty in faults.items():
        columns = np.flatnonzero(reasons == "")
        if len(columns):
            reasons[columns[often_at_fault(faulty[:, columns], settings["channel_bad_share"])]] = (
                f"often {reason}"
            )


def _missing_spans(lfp_path: str | Path, windows: Spans, good: Mask) -> Iterator[Spans]:
    yield np.empty((0, 2), np.int64)
    for start, stop in windows:
        yield start + spans_of(
            np.isnan(read_signal(lfp_path, "lfp", np.flatnonzero(good), start, stop)).sum(axis=1) > 0
        )


def assess_day(
    lfp_path: str | Path, exclusions: Sequence[Mapping[str, Any]], settings: Settings, day: str
) -> xr.Dataset:
    """`day` names the rat and day in messages."""
    with open_dataset(lfp_path, with_time=False) as lfp:
        timeline = Timeline.of(lfp)
        channels, region = lfp["channel"].values.tolist(), lfp["region"].values.astype(str)
        saturated = _saturated_spans(lfp, timeline.rate_hz)
    window, margin, shortest = (
        round(settings[key] * timeline.rate_hz / 1000) for key in ("window_ms", "margin_ms", "min_span_ms")
    )
    removals = _Removals(timeline)
    for reason, spans in excluded_spans(exclusions, timeline, day):
        removals.remove(reason, spans)

    windows = covering_windows(timeline.spans(removals.keep), max(window, 4))
    amplitudes = measure_amplitudes(lfp_path, windows, len(channels))
    sd = typical_sd(amplitudes.sd) if len(windows) else np.full(len(channels), np.nan)
    faults = _window_faults(amplitudes, sd, saturated, settings)
    marked = excluded_channels(exclusions, channels, day)
    reasons = np.array([marked.get(name, "") for name in channels], object)
    _mark_channels(reasons, sd, region, faults, settings)
    good = reasons == ""

    spoilt = {reason: windows[faulty[:, good].any(axis=1)] for reason, faulty in faults.items()}
    removals.remove(
        "missing samples", np.concatenate(list(_missing_spans(lfp_path, spoilt["missing samples"], good)))
    )
    removals.remove("saturated", saturated[1][good[saturated[0]]] + [-margin, margin])
    if settings["automatic"]:
        # A flat stretch reaches some way into the windows beside those that it fills.
        removals.remove("flat", spoilt["flat"] + [-window, window])
        removals.remove("high amplitude", spoilt["high amplitude"] + [-margin, margin])
        left = timeline.spans(removals.keep)
        removals.remove("too short", left[lengths_of(left) < shortest])

    records = sorted(removals.records)
    relative_peak = amplitudes.peak[:, good] / np.where(sd[good] > 0, sd[good], np.nan)
    return (
        timeline.as_dataset(with_time=False)
        .assign_coords(channel=channels, region=("channel", region))
        .assign_coords(window_time_s=("window", windows.mean(axis=1) / timeline.rate_hz, SECONDS))
        .assign(
            keep=("time", removals.keep, {"long_name": "samples that the analyses may use"}),
            good=("channel", good),
            channel_reason=("channel", reasons.astype(str), {"long_name": "why the channel was dropped"}),
            channel_sd=("channel", sd, {"units": "uV", "long_name": "median SD over windows"}),
            window_peak_sd=(
                "window",
                np.fmax.reduce(relative_peak, axis=1, initial=0),
                {"units": "1", "long_name": "largest excursion of a good channel, in its SDs"},
            ),
            removed_start_s=(
                "removal",
                np.array([start / timeline.rate_hz for start, _, _ in records]),
                SECONDS,
            ),
            removed_stop_s=(
                "removal",
                np.array([stop / timeline.rate_hz for _, stop, _ in records]),
                SECONDS,
            ),
            removed_reason=("removal", np.array([reason for _, _, reason in records], str)),
        )
    )
