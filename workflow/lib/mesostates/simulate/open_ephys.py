"""Writing a recording in the binary format of Open Ephys GUI 0.6."""

import json
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
from numpy.lib.format import write_array_header_1_0

from mesostates.arrays import Array, Samples
from mesostates.simulate.pulses import pulse_events

STREAM = "Acquisition_Board-100.Rhythm Data"
VOLTS_PER_BIT = {"AUX": 0.0000374, "ADC": 0.00015258789}


def _channel(name: str, uv_per_bit: float) -> dict[str, Any]:
    return {
        "channel_name": name,
        "description": "Simulated channel",
        "identifier": "genericdata.continuous",
        "history": "Acquisition Board -> Record Node",
        "bit_volts": VOLTS_PER_BIT.get(name[:3], float(uv_per_bit)),
        "units": "V" if name[:3] in VOLTS_PER_BIT else "uV",
    }


def _structure(rate_hz: float, channel_names: Sequence[str], uv_per_bit: float) -> dict[str, Any]:
    stream = {"sample_rate": float(rate_hz), "stream_name": "Rhythm Data"}
    continuous = {
        "folder_name": f"{STREAM}/",
        "source_processor_name": "Acquisition Board",
        "source_processor_id": 100,
        "recorded_processor": "Record Node",
        "recorded_processor_id": 101,
        "num_channels": len(channel_names),
        "channels": [_channel(name, uv_per_bit) for name in channel_names],
    }
    events = {
        "folder_name": f"{STREAM}/TTL/",
        "channel_name": "Rhythm FPGA TTL Input",
        "description": "Simulated digital input",
        "identifier": "rhythm-fpga-device.events",
        "type": "int16",
        "source_processor": "Acquisition Board",
        "initial_state": 0,
    }
    return {
        "GUI version": "0.6.7",
        "continuous": [continuous | stream],
        "events": [events | stream],
        "spikes": [],
    }


def _write_header(file: BinaryIO, dtype: str, length: int) -> None:
    """NumPy pads it so that the final length fits in the same place."""
    file.seek(0)
    write_array_header_1_0(file, {"descr": dtype, "fortran_order": False, "shape": (length,)})


def _write_signal(
    folder: Path,
    chunks: Iterable[Samples],
    rate_hz: float,
    first_number: int,
    dropped: Sequence[Sequence[int]],
) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    with (
        (folder / "continuous.dat").open("wb") as data,
        (folder / "sample_numbers.npy").open("wb") as numbers,
        (folder / "timestamps.npy").open("wb") as seconds,
    ):
        _write_header(numbers, "<i8", 0)
        _write_header(seconds, "<f8", 0)
        position = n_written = 0
        for chunk in chunks:
            samples = np.arange(position, position + len(chunk))
            position += len(chunk)
            kept = np.ones(len(chunk), bool)
            for start, stop in dropped:
                kept &= (samples < start) | (samples >= stop)
            (chunk if kept.all() else chunk[kept]).astype(
                "<i2", order="C", casting="safe", copy=False
            ).tofile(data)
            (samples[kept] + first_number).astype("<i8").tofile(numbers)
            ((samples[kept] + first_number) / rate_hz).astype("<f8").tofile(seconds)
            n_written += int(kept.sum())
        _write_header(numbers, "<i8", n_written)
        _write_header(seconds, "<f8", n_written)


def write_open_ephys(
    folder: str | Path,
    chunks: Iterable[Samples],
    rate_hz: float,
    channel_names: Sequence[str],
    uv_per_bit: float,
    ttl_rising_s: Mapping[int, Array],
    first_sample_number: int = 0,
    dropped: Iterable[Sequence[int]] = (),
) -> Path:
    """Streams int16 chunks into a session folder and returns the recording's folder inside it.

    Times and the `dropped` spans [start, stop) count from the first sample. Names that start with AUX or
    ADC get those inputs' scale in volts.
    """
    recording = Path(folder) / "Record Node 101" / "experiment1" / "recording1"
    _write_signal(recording / "continuous" / STREAM, chunks, rate_hz, first_sample_number, list(dropped))
    events = recording / "events" / STREAM / "TTL"
    events.mkdir(parents=True, exist_ok=True)
    ticks, states, words = pulse_events(ttl_rising_s, rate_hz)
    np.save(events / "sample_numbers.npy", ticks + first_sample_number)
    np.save(events / "timestamps.npy", (ticks + first_sample_number) / rate_hz)
    np.save(events / "states.npy", states.astype("<i2"))
    np.save(events / "full_words.npy", words.astype("<u8"))
    structure = _structure(rate_hz, channel_names, uv_per_bit)
    (recording / "structure.oebin").write_text(json.dumps(structure, indent=2), encoding="utf-8")
    return recording
