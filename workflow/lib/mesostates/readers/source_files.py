"""Which files make up a recording. Runs for every sheet row when the DAG is built, so it opens none."""

import os
import re
from functools import lru_cache
from pathlib import Path

NSX_SUFFIXES = tuple(f".ns{number}" for number in range(1, 10))
OPEN_EPHYS_SUFFIXES = (".oebin", ".continuous", ".events", ".openephys")
OPEN_EPHYS_LEVEL = re.compile(r"(record ?node ?|experiment|recording)\d+", re.IGNORECASE)


def companion(path: Path, suffix: str) -> Path | None:
    """The file of the same name with another suffix, in either case."""
    return next(filter(Path.is_file, map(path.with_suffix, (suffix, suffix.upper()))), None)


def open_ephys_folder(path: Path) -> Path | None:
    """The folder to search, for a path to or into an Open Ephys recording; None for other files."""
    if path.is_dir():
        inside = (folder for folder in path.parents[:2] if (folder / "structure.oebin").is_file())
        return next(inside, path)
    if path.suffix.lower() in OPEN_EPHYS_SUFFIXES or path.name == "settings.xml":
        return path.parent
    if path.name == "continuous.dat":
        return next((folder for folder in path.parents[:3] if (folder / "structure.oebin").is_file()), None)
    return None


def _open_ephys_parts(folder: Path) -> tuple[Path, ...]:
    """Without the videos and tracks that labs keep beside the signal."""
    with os.scandir(folder) as entries:
        names = {entry.name: entry.is_dir() for entry in entries if not entry.name.startswith(".")}
    files = [name for name in names if name.lower().endswith(OPEN_EPHYS_SUFFIXES)]
    if "structure.oebin" in names:
        parts = {"structure.oebin", "continuous", "events", "sync_messages.txt"} & set(names)
    else:
        parts = {*files, *(name for name, is_folder in names.items() if is_folder)}
    return tuple(folder / name for name in sorted(parts)) or (folder,)


@lru_cache(maxsize=64)
def _fdt_files(folder: Path, changed_ns: int) -> tuple[Path, ...]:
    """`changed_ns` keeps the cache fresh."""
    return tuple(sorted(folder.glob("*.[fF][dD][tT]")))


def _eeglab_parts(header: Path) -> tuple[Path, ...]:
    if own := companion(header, ".fdt") or companion(header, ".dat"):
        return header, own
    # The header may name any .fdt that has no .set of its own.
    nearby = _fdt_files(header.parent, header.parent.stat().st_mtime_ns)
    return header, *(file for file in nearby if not companion(file, ".set"))


def source_files(path: Path) -> tuple[Path, ...]:
    """The files and folders whose change calls for a new import."""
    if not path.exists():
        return (path,)
    if folder := open_ephys_folder(path):
        return _open_ephys_parts(folder)
    suffix = path.suffix.lower()
    if suffix in (".set", ".fdt") and (header := companion(path, ".set")):
        return _eeglab_parts(header)
    others = (".nev",) if suffix in NSX_SUFFIXES else NSX_SUFFIXES if suffix == ".nev" else ()
    return path, *filter(None, (companion(path, other) for other in others))
