"""Snakemake reads --configfile as UTF-8 before any of our code runs, and Windows tools often save UTF-16."""

import codecs
import hashlib
import sys
from pathlib import Path


def _readable(name: str) -> str:
    content = Path(name).read_bytes()
    is_utf16 = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = content.decode("utf-16" if is_utf16 else "utf-8")
    except UnicodeDecodeError as error:
        line = content[: error.start].count(b"\n") + 1
        sys.exit(f"mesostates: {name}, line {line}: this is not UTF-8 text. Save the file as UTF-8.")
    if not is_utf16:
        return name
    copy = Path(".snakemake", "overlays", hashlib.sha256(content).hexdigest()[:12], Path(name).name)
    copy.parent.mkdir(parents=True, exist_ok=True)
    copy.write_text(text, encoding="utf-8")
    return str(copy)


def with_readable_overlays(arguments: list[str]) -> list[str]:
    """The same arguments, with a UTF-8 copy in place of each UTF-16 overlay."""
    readable, in_overlays = [], False
    for each in arguments:
        if each.startswith("-"):
            in_overlays = each in ("--configfile", "--configfiles")
        readable.append(_readable(each) if in_overlays and Path(each).is_file() else each)
    return readable
