"""Finding the recordings in an Open Ephys folder, of either format."""

import os
from pathlib import Path

from mesostates.errors import InputError
from mesostates.readers.open_ephys_binary import binary_streams
from mesostates.readers.source_files import OPEN_EPHYS_LEVEL, open_ephys_folder
from mesostates.readers.streams import Stream, natural_order

MAX_DEPTH = 4  # session / node / experiment / recording


def _named_from(folder: Path) -> Path:
    """Streams keep their names whether the path is to the session, a node or one recording."""
    while OPEN_EPHYS_LEVEL.fullmatch(folder.name):
        folder = folder.parent
    return folder


def open_ephys_streams(path: Path) -> list[Stream]:
    root = Path(os.path.abspath(open_ephys_folder(path) or path))  # noqa: PTH100 (links keep their names)
    streams: list[Stream] = []
    for where, folders, files in os.walk(root, followlinks=True):
        folder = Path(where)
        prefix = folder.relative_to(_named_from(root)).parts
        deeper = len(folder.relative_to(root).parts) < MAX_DEPTH and "structure.oebin" not in files
        folders[:] = [name for name in folders if deeper and not name.startswith(".")]
        if "structure.oebin" in files:
            streams += binary_streams(folder, prefix, inside=Path(os.path.abspath(path)))  # noqa: PTH100
        elif "continuous.dat" in files:
            raise InputError(
                f"{folder}: structure.oebin, which describes continuous.dat, is missing two folders up. "
                "Restore it, or name continuous.dat itself and fill in its layout as for flat binary."
            )
    if not streams:
        raise InputError(
            f"{path}: this folder holds no Open Ephys signal (structure.oebin or .continuous files). "
            "For any other format, name the file itself."
        )
    return sorted(streams, key=lambda stream: natural_order(stream.name))
