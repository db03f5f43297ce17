import os
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import settings

from mesostates.study.shipped import ROOT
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
    """The default run's results: those in MESOSTATES_DEMO_RESULTS, the checkout's if up to date, or new ones."""
    if folder := os.environ.get("MESOSTATES_DEMO_RESULTS"):
        return Path(folder).resolve()
    folder = tmp_path_factory.mktemp("demo")
    write_overlay(folder, seed=0)
    if (ROOT / "results" / "novelty").exists():
        plan = subprocess.run(
            [sys.executable, "-m", "snakemake", "--dry-run"], cwd=ROOT, capture_output=True, text=True
        )
        if "Nothing to be done" in plan.stdout + plan.stderr:
            return ROOT / "results"
    snakemake(folder, cores=os.cpu_count())
    return folder / "results"
