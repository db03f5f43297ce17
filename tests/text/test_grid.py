import contextlib
import csv
import io
from datetime import datetime

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mesostates.errors import InputError
from mesostates.text.grid import read_grid

NAMES = ["rat", "day", "notes"]
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
CELLS = st.text("aé鼠 1,;|\"'", min_size=1, max_size=6).map(str.strip).filter(bool)


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("grid") / "table.txt"


def cells_of(path):
    grid = read_grid(path, NAMES, largest_mb=1)
    return [cells for _, cells in grid.lines[grid.header :]]


def workbook(*rows):
    book = openpyxl.Workbook()
    for row in (NAMES, *rows):
        book.active.append(row)
    return book


@given(
    rows=st.lists(st.lists(CELLS, min_size=3, max_size=3), max_size=4),
    delimiter=st.sampled_from("\t,;|"),
    encoding=st.sampled_from(ENCODINGS),
    line_end=st.sampled_from(["\n", "\r\n", "\r"]),
)
def test_any_table_comes_back_however_it_was_saved(path, rows, delimiter, encoding, line_end):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator=line_end).writerows([["My title"], [], NAMES, *rows])
    path.write_bytes(text.getvalue().encode(encoding))
    assert cells_of(path) == [NAMES, *rows]


@given(start=st.sampled_from([b"", b"rat,day\n", b"\xff\xfe", b"PK\x03\x04"]), rest=st.binary(max_size=60))
def test_any_bytes_give_rising_rows_or_a_message(path, start, rest):
    path.write_bytes(start + rest)
    with contextlib.suppress(InputError):
        numbers = [number for number, _ in read_grid(path, NAMES, largest_mb=1).lines]
        assert numbers == sorted(set(numbers))


def test_a_windows_code_page_is_read_with_a_warning_that_shows_the_letters(path, caplog):
    path.write_bytes("rat,day\r\nRémy,1\r\n".encode("cp1252"))
    assert cells_of(path)[1] == ["Rémy", "1"]
    assert "line 2 'Rémy,1'" in caplog.text


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b'rat,day,notes\nr1,1,"fine\nr2,1,\n', "row 2: a quoted cell runs on"),
        ("rat\né".encode() + b"\xe9\n", "not readable text at byte 6"),
        (b"rat,day\nr1,1\n\0\0\0", "zero bytes"),
        (b"\xd0\xcf\x11\xe0", "old or password-protected"),
        (b"PK\x03\x04cut", "not a readable xlsx"),
        (b"rat\n" * 250_001, "limit of 1 MB"),
    ],
    ids=["open quote", "stray byte", "zeros", "xls", "cut xlsx", "large"],
)
def test_damaged_files_are_refused_with_the_cause(path, data, message):
    path.write_bytes(data)
    with pytest.raises(InputError, match=message):
        cells_of(path)


def test_a_workbook_gives_what_a_spreadsheet_shows(path):
    book = workbook([7, datetime(2024, 3, 1), 0.1 + 0.2], [None, 2.0, "NA"])
    book.active["A2"].number_format = "000"
    book.active.merge_cells("A2:A3")
    book.create_sheet("About", 0).append(["Rats of 2024"])
    book.save(path)
    assert cells_of(path)[1:] == [["007", "2024-03-01", "0.3"], ["007", "2", "NA"]]


def test_a_formula_without_a_result_is_not_taken_as_empty(path):
    workbook(["r1", "=1+1"]).save(path)
    with pytest.raises(InputError, match="cell B2: the formula has no saved result"):
        cells_of(path)


def test_two_worksheets_that_fit_are_refused(path):
    book = workbook(["r1", 1])
    book.copy_worksheet(book.active)
    book.save(path)
    with pytest.raises(InputError, match="Sheet, Sheet Copy all fit"):
        cells_of(path)
