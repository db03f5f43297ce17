"""Each analysis's figures, as workflow/report/<analysis>/contents.yaml lists them."""

import hashlib
from functools import cache
from pathlib import Path
from typing import Any

from mesostates.study.shipped import WORKFLOW, read_shipped_yaml


@cache
def contents(analysis: str) -> dict[str, Any]:
    return read_shipped_yaml(WORKFLOW / "report" / analysis / "contents.yaml")


def caption_file(analysis: str, figure: str) -> Path:
    return WORKFLOW / "report" / analysis / f"{figure}.rst"


def table_names(analysis: str) -> list[str]:
    """The tables behind the figures, then those that stand alone."""
    listed = contents(analysis)
    behind = [table for figure in listed["figures"].values() for table in figure.get("tables", ())]
    return list(dict.fromkeys([*behind, *listed["tables"]]))


def text_hash() -> str:
    """Changes with any caption, methods text or template."""
    files = sorted(path for path in (WORKFLOW / "report").rglob("*.*"))
    return hashlib.sha256(b"".join(path.read_bytes() for path in files)).hexdigest()[:16]
