import json

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from mesostates import __version__
from mesostates.errors import InputError
from mesostates.storage.atomic import atomic
from mesostates.storage.netcdf import open_dataset, write_dataset
from mesostates.storage.tables import read_table, write_table


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path):
    (tmp_path / "result").write_text("old")
    with pytest.raises(OSError, match="full"), atomic(tmp_path / "result") as partial:
        partial.write_text("half")
        raise OSError("full")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("result", "old")]


def test_results_carry_their_stamp(tmp_path):
    write_dataset(xr.Dataset({"x": 1}), tmp_path / "x.nc", {"n_states": 4, "simulated": True})
    with xr.open_dataset(tmp_path / "x.nc") as result:
        assert (result.format_version, result.software_version, result.data_origin) == (
            1,
            __version__,
            "simulated",
        )
        assert json.loads(result.settings)["n_states"] == 4


def test_the_days_clock_is_added_in_blocks(tmp_path):
    keep = np.arange(1_200_000) % 3 == 0
    write_dataset(xr.Dataset({"keep": ("time", keep)}, attrs={"rate_hz": 250.0}), tmp_path / "x.nc", {})
    with xr.open_dataset(tmp_path / "x.nc") as result:
        np.testing.assert_array_equal(result["keep"], keep)
        np.testing.assert_array_equal(result["time"], np.arange(len(keep)) / 250)


def test_a_later_format_is_refused(tmp_path):
    xr.Dataset(attrs={"format_version": 2}).to_netcdf(tmp_path / "x.nc")
    with pytest.raises(InputError, match=r"format_version 2.*Upgrade"):
        open_dataset(tmp_path / "x.nc")


def test_names_stay_text(tmp_path):
    table = pd.DataFrame(
        {"rat": ["007", "1e3"], "region_a": ["NA", 'a "b"'], "channel": ["-5", "=1+1"], "x": [-0.5, None]}
    )
    write_table(table, tmp_path / "x.tsv")
    pd.testing.assert_frame_equal(read_table(tmp_path / "x.tsv"), table)
    assert "\t=1+1" not in (tmp_path / "x.tsv").read_text()
