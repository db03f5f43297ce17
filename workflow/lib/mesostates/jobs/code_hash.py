"""A hash of just the library code that a job imports. Snakemake itself only watches the script."""

import ast
import hashlib
from functools import cache
from pathlib import Path

LIBRARY = Path(__file__).resolve().parents[1]
# Logging cannot change a result, and a new version number alone must not reread raw data.
WITHOUT_EFFECT = {LIBRARY / "__init__.py", LIBRARY / "jobs" / "running.py", LIBRARY / "jobs" / "progress.py"}


def module_file(name: str) -> Path | None:
    """The file of `mesostates.a.b`, or None if the name is not one of our modules."""
    package, *parts = name.split(".")
    if package != "mesostates":
        return None
    base = LIBRARY.joinpath(*parts)
    return next((file for file in (base / "__init__.py", base.with_suffix(".py")) if file.is_file()), None)


@cache
def _imported_files(file: Path) -> frozenset[Path]:
    """Imports anywhere in the file, those inside functions too."""
    names = []
    for node in ast.walk(ast.parse(file.read_bytes())):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom) and (node.module or "").startswith("mesostates"):
            names += [str(node.module), *(f"{node.module}.{alias.name}" for alias in node.names)]
    return frozenset(filter(None, map(module_file, names)))


def files_used(*entry_points: Path) -> set[Path]:
    used: set[Path] = set()
    waiting = set(entry_points)
    while waiting:
        file = waiting.pop()
        used.add(file)
        waiting |= _imported_files(file) - used - WITHOUT_EFFECT
    return used


def hash_of_code(*entry_points: Path) -> str:
    """Depends on contents alone, so that moving the checkout reruns nothing."""
    digests = sorted(hashlib.sha256(file.read_bytes()).digest() for file in files_used(*entry_points))
    return hashlib.sha256(b"".join(digests)).hexdigest()[:16]
