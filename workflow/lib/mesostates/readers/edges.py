"""TTL edges, as later steps read them from a day's import.nc."""

from pathlib import Path

import numpy as np

from mesostates.arrays import Array
from mesostates.errors import InputError
from mesostates.storage.netcdf import load_dataset


def rising_edges_s(import_path: str | Path, condition: str, line: int, asked_by: str) -> Array:
    """Rising edges of a line, in s from the first sample of the condition's raw recording.

    `asked_by` names the column or setting that chose the line, for the error if it has no edges.
    """
    inventory = load_dataset(import_path)
    row = inventory["condition"].values.tolist().index(condition)
    rising = (inventory["edge_condition_index"].values == row) & inventory["edge_rising"].values
    lines = inventory["edge_line"].values
    if not (rising & (lines == line)).any():
        present = ", ".join(map(str, np.unique(lines[rising]))) or "none"
        raise InputError(
            f"{inventory['path'].values[row]}: TTL line {line} has no rising edge. "
            f"Lines with rising edges, counted from 1: {present}. Correct {asked_by}."
        )
    return inventory["edge_time_s"].values[rising & (lines == line)]
