import os
from pathlib import Path

import pytest
from hypothesis import settings

from tests.workflow.harness import snakemake, write_overlay

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def real_data():
    """The folder of public recordings, which is not part of the project."""
    folder = os.environ.get("MESOSTATES_REAL_DATA")
    if not folder:
        pytest.skip("MESOSTATES_REAL_DATA does not name the folder of real recordings")
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    """The results folder of the default run. MESOSTATES_DEMO_RESULTS names one that is already there."""
    if folder := os.environ.get("MESOSTATES_DEMO_RESULTS"):
        return Path(folder).resolve()
    folder = tmp_path_factory.mktemp("demo")
    write_overlay(folder, seed=0)
    snakemake(folder, cores=os.cpu_count())
    return folder / "results"
