"""HDF5 access shared by NWB, MATLAB v7.3 and EEGLAB."""

from pathlib import Path

import h5py

from mesostates.arrays import Samples
from mesostates.readers.blocks import native
from mesostates.readers.recording import ReadStored


def open_hdf5(path: Path) -> h5py.File:
    """Without a lock, which read-only and cluster file systems refuse."""
    try:
        return h5py.File(path, "r", locking=False)
    except OSError as error:
        if "locking" not in str(error):
            raise
    # This process, a notebook say, already has the file open with a lock.
    return h5py.File(path, "r")


def as_text(value: object) -> str:
    return value.decode(errors="replace") if isinstance(value, bytes) else str(value)


def dataset_reader(path: Path, name: str, time_axis: int) -> ReadStored:
    def read(start: int, stop: int) -> Samples:
        with open_hdf5(path) as file:
            values = native(file[name][:, start:stop].T if time_axis else file[name][start:stop])
        return values[:, None] if values.ndim == 1 else values

    return read
