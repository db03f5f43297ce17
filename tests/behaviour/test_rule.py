import numpy as np

from mesostates.storage.netcdf import load_dataset
from tests.behaviour.planted import assert_aligned, film
from tests.workflow.harness import planned, snakemake, write_overlay, write_sheet

DAY = "results/s/days/Rémy's 2/d, 1"


def test_the_dag_aligns_a_day_and_a_changed_track_file_reruns_only_that(tmp_path):
    np.save(tmp_path / "raw.npy", np.random.default_rng(0).normal(size=(40 * 250, 4)))
    film(tmp_path / "my tracks.h5", 2 + np.arange(950) / 25)
    row = {"rat": "Rémy's 2", "day": "d, 1", "ephys": "raw.npy", "rate_hz": 250}
    row |= {"tracks": "my tracks.h5", "fps": 25, "tracks_start_s": 2}
    parts = [{"condition": "a", "start_s": 5, "stop_s": 15}, {"condition": "b", "start_s": 20, "stop_s": 40}]
    write_sheet(tmp_path / "days.tsv", [row | part for part in parts])
    write_overlay(tmp_path, studies=[{"name": "s", "recordings": "days.tsv", "analyses": []}])

    snakemake(tmp_path, f"{DAY}/behaviour.nc")
    behaviour = load_dataset(tmp_path / DAY / "behaviour.nc")
    time_s = behaviour["time"].values
    assert_aligned(behaviour, np.where(time_s < 10, time_s + 5, time_s + 10))

    film(tmp_path / "my tracks.h5", 2 + np.arange(940) / 25)
    assert [rule for rule, _ in planned(tmp_path, f"{DAY}/behaviour.nc")] == ["align_behaviour"]
