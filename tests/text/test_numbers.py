import pytest
from hypothesis import given
from hypothesis import strategies as st

from mesostates.text.numbers import decimal_mark, parse_number


@given(st.floats(allow_nan=False, allow_infinity=False), st.sampled_from(".,"))
def test_any_number_comes_back_with_either_decimal_mark(value, mark):
    cells = [repr(value).replace(".", mark), f"0{mark}5"]
    assert parse_number(cells[0], decimal_mark(cells), ";") == value


@given(st.integers(-(10**9), 10**9), st.sampled_from([",.", ".,", " ,", "\u202f,", "'."]))
def test_grouped_thousands_come_back(value, marks):
    cells = [f"{value:,}".replace(",", marks[0]), f"0{marks[1]}5"]
    assert parse_number(cells[0], decimal_mark(cells), ";") == value


@pytest.mark.parametrize(
    ("cells", "delimiter"), [(["30,000"], "\t"), (["30.000"], ";"), (["1,250", "0.5", "0,5"], ";")]
)
def test_a_number_with_two_readings_is_refused_unless_the_file_settles_it(cells, delimiter):
    with pytest.raises(ValueError, match="could be"):
        parse_number(cells[0], decimal_mark(cells), delimiter)


def test_a_point_is_decimal_in_a_file_without_semicolons():
    assert parse_number("1.250", None, ",") == 1.25


@pytest.mark.parametrize("cell", ["inf", "1e999", "1_000", "12 s", "1.2.3", "1,23,4", "0x10", "5:30", "(3)"])
def test_what_is_not_a_plain_number_is_refused(cell):
    with pytest.raises(ValueError, match="not a number"):
        parse_number(cell, ".", ",")
