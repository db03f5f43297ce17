"""The cells of an xlsx file, as the text that a spreadsheet shows."""

import io
import re
import warnings
import zipfile
from datetime import datetime, time
from functools import cache
from pathlib import Path
from typing import Any

import openpyxl

from mesostates.errors import InputError

LARGEST_UNPACKED_MB = 100
MOST_CELLS = 3_000_000


def _shown(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, datetime) and value.time() == time():
        return value.date().isoformat()
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value)
    if not float(value).is_integer():
        return f"{value:.15g}"
    # The number 7 in the format 000 is the name 007.
    padded = re.fullmatch("0+", cell.number_format or "")
    return str(int(value)).zfill(len(padded[0]) if padded else 0)


def _worksheets(data: bytes, path: Path) -> dict[str, list[list[str]]]:
    if (
        sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(data)).infolist())
        > LARGEST_UNPACKED_MB * 1e6
    ):
        raise InputError(
            f"{path} unpacks to more than the limit of {LARGEST_UNPACKED_MB} MB. Save it as CSV."
        )
    results = cache(lambda: openpyxl.load_workbook(io.BytesIO(data), data_only=True))

    def text(cell: Any) -> str:
        if cell.data_type != "f":
            return _shown(cell)
        result = results()[cell.parent.title][cell.coordinate]
        if result.value is None and result.data_type == "n":
            raise InputError(
                f"{path}, cell {cell.coordinate}: the formula has no saved result. "
                "Open the file in a spreadsheet and save it, or type the value."
            )
        return _shown(result)

    sheets = {}
    for sheet in openpyxl.load_workbook(io.BytesIO(data)).worksheets:
        if sheet.sheet_state != "visible":
            continue
        if sheet.max_row * sheet.max_column > MOST_CELLS:
            raise InputError(
                f"{path}: '{sheet.title}' spans more than the limit of {MOST_CELLS:,} cells. Save it as CSV."
            )
        rows = sheets[sheet.title] = [[text(cell) for cell in row] for row in sheet.iter_rows()]
        # A cell merged downwards holds for each of its rows.
        for merged in sheet.merged_cells.ranges:
            for row in rows[merged.min_row : merged.max_row]:
                row[merged.min_col - 1] = rows[merged.min_row - 1][merged.min_col - 1]
    return sheets


def read_worksheets(data: bytes, path: Path) -> dict[str, list[list[str]]]:
    """Rows of cells for each visible worksheet. A formula gives its saved result."""
    try:
        # openpyxl warns of styles and extensions that it leaves out.
        with warnings.catch_warnings(action="ignore"):
            return _worksheets(data, path)
    except InputError:
        raise
    except Exception as error:  # zipfile, the XML parser and openpyxl each have errors of their own
        raise InputError(
            f"{path} is not a readable xlsx file ({error}). Save it again as xlsx or CSV."
        ) from None
