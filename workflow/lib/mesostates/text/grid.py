"""The cells of a CSV, TSV or xlsx file, as text.

pandas would guess types ("007" becomes 7, "NA" nothing), lose row numbers, and slow every DAG build.
"""

import csv
import io
import re
import unicodedata
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from mesostates.errors import InputError
from mesostates.text.decoding import decode, read_bytes

DELIMITERS = ("\t", ",", ";", "|")
HEADER_WITHIN_ROWS = 30
ZIP, OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"

Line = tuple[int, list[str]]  # the row's number as a spreadsheet shows it, and its cells


@dataclass(frozen=True)
class Grid:
    lines: list[Line]  # without blank rows; cells are trimmed
    header: int | None  # the position in `lines` of the row with most of the expected names
    delimiter: str | None  # None for a workbook


def heading(cell: str) -> str:
    """A column's name in the form that the docs use: "X (µm)" is x_um."""
    folded = unicodedata.normalize("NFKC", cell).casefold().replace("μ", "u")
    return re.sub(r"[\W_]+", "_", folded).strip("_")


def _filled(rows: Iterable[Iterable[str]]) -> Iterator[Line]:
    for number, row in enumerate(rows, 1):
        cells = [cell.strip() for cell in row]
        if any(cells):
            yield number, cells


def _header_scores(lines: Iterable[Line], names: Collection[str]) -> list[int]:
    top = islice(lines, HEADER_WITHIN_ROWS)
    return [sum(heading(cell) in names for cell in cells) for _, cells in top] or [0]


def _grid(lines: list[Line], names: Collection[str], delimiter: str | None) -> Grid:
    scores = _header_scores(lines, names)
    return Grid(lines, scores.index(max(scores)) if max(scores) else None, delimiter)


def _split(text: str, delimiter: str) -> Iterator[Line]:
    return _filled(csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True))


def _text_grid(text: str, path: Path, names: Collection[str]) -> Grid:
    top = text[:100_000]
    delimiter = max(DELIMITERS, key=lambda mark: max(_header_scores(_split(top, mark), names)))
    advice = "Close or remove the quotation mark that opens a cell"
    try:
        lines = list(_split(text, delimiter))
    except csv.Error as error:
        raise InputError(f"{path} cannot be split into cells ({error}). {advice}.") from None
    if '"' in text:
        # An unclosed quote swallows the rows below it, which would vanish without a word.
        for number, cells in lines:
            swallowed = [part for cell in cells for part in cell.split("\n")[1:]]
            if any(part.count(delimiter) >= max(1, len(cells) - 2) for part in swallowed):
                raise InputError(f"{path}, row {number}: a quoted cell runs on into the next rows. {advice}.")
    return _grid(lines, names, delimiter)


def read_grid(path: Path, names: Collection[str], largest_mb: int) -> Grid:
    """The format comes from the content. `names`, the headings to expect, settle delimiter and worksheet."""
    data = read_bytes(path, largest_mb * 10**6 + 1)
    if len(data) > largest_mb * 10**6:
        raise InputError(
            f"{path} is larger than the limit of {largest_mb} MB. Check that it is the right file."
        )
    if data.startswith(OLD_EXCEL):
        raise InputError(
            f"{path} is an old or password-protected Excel file. Save it as plain xlsx or as CSV."
        )
    if not data.startswith(ZIP):
        return _text_grid(decode(data, path), path, names)

    from mesostates.text.workbook import read_worksheets

    sheets = {title: list(_filled(rows)) for title, rows in read_worksheets(data, path).items()}
    scores = {title: max(_header_scores(lines, names)) for title, lines in sheets.items()}
    best = [title for title in sheets if scores[title] == max(scores.values())]
    if len(best) > 1 and scores[best[0]]:
        raise InputError(f"{path}: the worksheets {', '.join(best)} all fit. Keep one, or hide the others.")
    return _grid(sheets[best[0]] if best else [], names, None)
