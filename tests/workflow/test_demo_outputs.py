"""The default run's files are whole, stamped and linked."""

import re
from urllib.parse import unquote

import pytest
import xarray as xr
from matplotlib.colors import to_rgb
from matplotlib.image import imread

from mesostates.figures.style import VERMILION
from mesostates.study.contents import contents


@pytest.mark.parametrize(
    ("study", "analysis"), [("novelty", "microstates"), ("novelty", "connectivity"), ("ecog", "propagation")]
)
def test_every_figure_is_there_and_says_that_it_is_simulated(demo, study, analysis):
    for name in contents(analysis)["figures"]:
        stem = demo / study / "figures" / analysis / name
        assert stem.with_suffix(".pdf").read_bytes().startswith(b"%PDF")
        foot = imread(stem.with_suffix(".png"))[-45:, :, :3]
        assert (abs(foot - to_rgb(VERMILION)).max(axis=2) < 0.02).sum() > 2000, name


@pytest.mark.parametrize("study", ["novelty", "ecog"])
def test_the_page_works_offline_and_every_link_leads_somewhere(demo, study):
    page = (demo / study / "index.html").read_text(encoding="utf-8")
    links = set(re.findall(r'(?:href|src)="([^"]+)"', page)) - {"data:,"}
    assert len(links) > 20 and "Simulated data." in page
    for link in links:
        assert (
            f'id="{link[1:]}"' in page if link.startswith("#") else (demo / study / unquote(link)).is_file()
        ), link


def test_every_netcdf_file_opens_and_is_stamped(demo):
    paths = [path for study in ("novelty", "ecog") for path in (demo / study).rglob("*.nc")]
    assert len(paths) > 100
    for path in paths:
        with xr.open_dataset(path) as result:
            assert result.attrs["format_version"] == 1 and result.attrs["data_origin"] == "simulated", path
            assert {"settings", "software_version"} <= set(result.attrs), path


def test_the_raw_files_stay_under_2_gb(demo):
    assert (
        sum(
            path.stat().st_size for study in ("novelty", "ecog") for path in (demo / study / "raw").rglob("*")
        )
        < 2e9
    )
