"""The cells of an xlsx file, as the text that a spreadsheet shows."""

import io
import re
import warnings
from datetime import datetime, time
from pathlib import Path
from typing import Any

import openpyxl

from mesostates.errors import InputError


def _shown(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, datetime) and value.time() == time():
        return value.date().isoformat()
    if isinstance(value, int | float) and not isinstance(value, bool) and float(value).is_integer():
        # The number 7 in the format 000 is the name 007.
        padded = re.fullmatch("0+", cell.number_format or "")
        return str(int(value)).zfill(len(padded[0]) if padded else 0)
    return str(value)


def read_worksheets(data: bytes, path: Path) -> dict[str, list[list[str]]]:
    """Rows of cells for each visible worksheet. A formula gives its saved result."""
    sheets = {}
    try:
        # openpyxl warns of styles and extensions that it leaves out.
        with warnings.catch_warnings(action="ignore"):
            for sheet in openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True).worksheets:
                if sheet.sheet_state == "visible":
                    sheet.reset_dimensions()  # some writers state too small a size
                    sheets[sheet.title] = [[_shown(cell) for cell in row] for row in sheet.iter_rows()]
    except Exception as error:  # zipfile, the XML parser and openpyxl each have errors of their own
        raise InputError(
            f"{path} is not a readable xlsx file ({error}). Save it again as xlsx or CSV."
        ) from None
    return sheets
