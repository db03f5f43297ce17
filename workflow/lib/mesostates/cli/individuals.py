"""Every animal of a DeepLabCut file, for commands that have no sheet to name one."""

from pathlib import Path

from mesostates.readers.deeplabcut import HDF5, SHARED, _h5_table, _text_table
from mesostates.text.decoding import read_bytes


def read_individuals(path: Path) -> tuple[str, ...]:
    """One empty name for a file of one unnamed animal."""
    columns, _ = _h5_table(path) if read_bytes(path, len(HDF5)) == HDF5 else _text_table(path)
    return tuple(dict.fromkeys(owner for owner, _, _ in columns if owner != SHARED)) or ("",)
