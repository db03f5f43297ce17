"""The signal that microstates are found in: good channels, referenced per region, band-passed per stretch."""

from pathlib import Path

import numpy as np

from mesostates.arrays import Settings
from mesostates.errors import InputError
from mesostates.jobs.progress import progress
from mesostates.signal.breaks import spans_of
from mesostates.signal.filters import band_pass_taps, filter_inner
from mesostates.signal.quality import Quality
from mesostates.signal.reference import average_reference
from mesostates.storage.netcdf import read_signal, writing_signal

CHUNK_SAMPLES = 60_000


def _check_band(rate_hz: float, settings: Settings, lfp_path: str | Path) -> None:
    half_transition = settings["transition_hz"] / 2
    if settings["high_hz"] + half_transition >= rate_hz / 2:
        raise InputError(
            f"{lfp_path} has {rate_hz:g} samples per second, too few for a band up to {settings['high_hz']:g} Hz. "
            "Lower microstates.high_hz, or raise downsample.rate_hz."
        )
    if settings["low_hz"] < half_transition:
        raise InputError("microstates.transition_hz can be at most twice microstates.low_hz. Lower it.")


def write_prepared_signal(
    lfp_path: str | Path,
    quality: Quality,
    path: str | Path,
    settings: Settings,
    chunk_samples: int = CHUNK_SAMPLES,
) -> None:
    """Writes `signal(time, channel)`, NaN on bad channels and removed samples, and what `read_quality` reads."""
    timeline = quality.timeline
    _check_band(timeline.rate_hz, settings, lfp_path)
    taps = band_pass_taps(
        timeline.rate_hz, settings["low_hz"], settings["high_hz"], settings["transition_hz"]
    )
    margin = len(taps) // 2
    regions = [columns for columns in map(quality.good_columns, quality.regions) if len(columns)]
    dataset = (
        timeline.as_dataset(with_time=False)
        .assign_coords(channel=quality.channel, region=("channel", quality.region))
        .assign(good=("channel", quality.good), keep=("time", quality.keep))
    )
    chunks = [
        (first, last, start, min(start + chunk_samples, last))
        for first, last in [*timeline.spans(quality.keep).tolist(), *spans_of(~quality.keep).tolist()]
        for start in range(first, last, chunk_samples)
    ]
    with writing_signal(dataset, "signal", path, settings, "referenced and band-passed signal") as signal:
        for first, last, start, stop in progress(sorted(chunks), "filtering"):
            chunk = np.full((stop - start, len(quality.channel)), np.nan, np.float32)
            if quality.keep[start]:
                low, high = max(first, start - margin), min(last, stop + margin)
                lfp = read_signal(lfp_path, "lfp", None, low, high)
                padding = [(low - start + margin, stop + margin - high), (0, 0)]
                for columns in regions:
                    padded = np.pad(average_reference(lfp.take(columns, axis=1)), padding, "edge")
                    # The filter passes no offset, and float32 keeps more digits without one.
                    chunk[:, columns] = filter_inner(padded - padded[0], taps)
            signal[start:stop] = chunk
