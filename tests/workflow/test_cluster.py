"""The cluster profiles give what a local run gives."""

import os
import subprocess
import sys

import pytest

from mesostates.study.shipped import SNAKEFILE, WORKFLOW
from tests.workflow import small_study
from tests.workflow.harness import assert_same_results, snakemake
from tests.workflow.small_study import DAY_FOLDER, DAYS, describe, recording_rows

TABLES = "results/small/tables/microstates"
RESULTS = [
    *(f"{DAY_FOLDER}/{name}.nc" for name in ("lfp", "microstates", "microstates_modulation")),
    *(f"{TABLES}/{name}.tsv" for name in ("gev_tests", "table1")),
    "results/small/figures/microstates/fig8.png",
]


def prepare(folder, raw):
    (folder / "raw").symlink_to(raw / "raw")
    describe(folder, ["microstates"], recording_rows(DAYS[:1]), microstates={"surrogates_per_job": 2})
    return folder


@pytest.fixture(scope="module")
def raw(tmp_path_factory):
    folder = tmp_path_factory.mktemp("raw")
    small_study.write_raw_files(folder, DAYS[:1])
    return folder


@pytest.fixture(scope="module")
def local(raw, tmp_path_factory):
    folder = prepare(tmp_path_factory.mktemp("local"), raw)
    snakemake(folder, *RESULTS, "--profile", WORKFLOW / "profiles" / "local")
    return folder


def through(profile, folder, targets, *site):
    options = [
        "--snakefile",
        SNAKEFILE,
        "--configfile",
        "my.yaml",
        "--profile",
        WORKFLOW / "profiles" / profile,
    ]
    arguments = [*targets, *options, *site, "--seconds-between-status-checks", 1, "--retries", 0]
    done = subprocess.run(
        [sys.executable, "-m", "snakemake", *map(str, arguments)],
        cwd=folder,
        capture_output=True,
        text=True,
        timeout=900,
    )
    assert done.returncode == 0, done.stderr[-6000:]
    return done.stderr


@pytest.mark.skipif(
    not os.environ.get("MESOSTATES_TEST_SLURM"),
    reason="MESOSTATES_TEST_SLURM is unset; .ci/run starts a cluster",
)
def test_slurm(local, raw, tmp_path):
    site = [
        "--slurm-status-command",
        "squeue",
        "--slurm-no-account",
        "--slurm-init-seconds-before-status-checks",
        2,
    ]
    log = through("slurm", prepare(tmp_path, raw), RESULTS, *site)
    assert "submitted with SLURM jobid" in log
    assert_same_results(local, tmp_path, RESULTS)


def test_a_generic_scheduler(local, raw, tmp_path):
    submit = tmp_path / "submit"
    submit.write_text('#!/bin/sh\necho "$1 $2" >>asked\nsh "$3" >>jobs.log 2>&1\necho $$\n')
    submit.chmod(0o755)
    site = ["--cluster-generic-submit-cmd", "./submit {resources.mem_mb} {resources.runtime}"]
    through("generic", prepare(tmp_path, raw), RESULTS[:1], *site)
    assert_same_results(local, tmp_path, RESULTS[:1])
    # Import and downsampling go as one group.
    (asked,) = (tmp_path / "asked").read_text().splitlines()
    assert all(int(amount) > 0 for amount in asked.split())
