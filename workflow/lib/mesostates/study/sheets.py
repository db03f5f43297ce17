"""A study's three sheets, read and checked together."""

import csv
from dataclasses import dataclass
from pathlib import Path
from typing import Any

Row = dict[str, Any]
RECORDINGS = dict.fromkeys(
    ["rat", "day", "condition", "ephys", "stream", "tracks", "individual", "dtype"], str
)
RECORDINGS |= dict.fromkeys(
    ["rate_hz", "start_s", "stop_s", "fps", "tracks_start_s", "object_radius_px", "uv_per_bit"], float
)
RECORDINGS |= dict.fromkeys(["sync_line", "n_channels", "header_bytes"], int)
CHANNELS = {"channel": str, "region": str, "x_um": float, "y_um": float, "rat": str}
EXCLUSIONS = {
    "rat": str,
    "day": str,
    "condition": str,
    "channel": str,
    "start_s": float,
    "stop_s": float,
    "reason": str,
}


@dataclass(frozen=True)
class Sheets:
    """Every row has every column, with None for an empty cell."""

    recordings: list[Row]
    channels: list[Row]
    exclusions: list[Row]


def _rows(path: Path | None, columns: dict[str, Any]) -> list[Row]:
    if path is None:
        return []
    with path.open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    return [
        {name: kind(row[name]) if row.get(name) else None for name, kind in columns.items()} for row in rows
    ]


def read_sheets(
    recordings: Path, channels: Path | None, exclusions: Path | None, simulated_folder: Path | None = None
) -> Sheets:
    """With `simulated_folder`, raw paths lie under it and need not exist yet."""
    rows = _rows(recordings, RECORDINGS)
    for row in rows:
        for column in ("ephys", "tracks"):
            if row[column]:
                row[column] = str((simulated_folder or recordings.parent) / row[column])
    return Sheets(rows, _rows(channels, CHANNELS), _rows(exclusions, EXCLUSIONS))
