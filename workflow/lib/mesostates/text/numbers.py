"""Numbers with a decimal point or a decimal comma."""

import math
import re
from collections.abc import Iterable

NO_VALUE = frozenset({"", "-", "–", "—", "na", "n/a", "#n/a", "nan", "none", "null"})
PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")  # 1,250 is 1250 or 1.25
GROUPED = {
    mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}([{other}'’ \xa0\u202f]\d{{3}})+([{mark}]\d*)?")
    for mark, other in (".,", ",.")
}


def _read(cell: str, mark: str) -> float | None:
    cell = cell.replace("−", "-")
    if GROUPED[mark].fullmatch(cell):
        cell = re.sub(rf"[^\d{mark}+-]", "", cell)
    if mark == "," and "." in cell:
        return None
    cell = cell.replace(mark, ".")
    return float(cell) if PLAIN.fullmatch(cell) else None


def decimal_mark(cells: Iterable[str]) -> str | None:
    """The mark that a file's numbers show it to use. None if they show neither, or both."""
    shown = set()
    for cell in cells:
        if "." in cell or "," in cell:
            fitting = [mark for mark in ".," if _read(cell, mark) is not None]
            if len(fitting) == 1:
                shown.add(fitting[0])
    return shown.pop() if len(shown) == 1 else None


def parse_number(cell: str, mark: str | None, delimiter: str | None) -> float:
    """The value of a cell, given its file's `decimal_mark`. A ValueError holds the cause and the mend."""
    if EITHER_WAY.fullmatch(cell.replace("−", "-")):
        # Files with semicolons come from places where a point may group thousands.
        marks = mark or ("." if "." in cell and delimiter != ";" else "")
        if not marks:
            whole, decimal = re.sub("[.,]", "", cell), cell.replace(",", ".")
            raise ValueError(f"'{cell}' could be {whole} or a decimal. Write {whole} or {decimal}0.")
    else:
        marks = ".,"
    for candidate in marks:
        value = _read(cell, candidate)
        if value is not None and math.isfinite(value):
            return value
    raise ValueError(f"'{cell}' is not a number. Write digits alone, such as 12.5, without a unit.")
