"""The package carries the workflow, and the ways to install it stay in step."""

import os
import re
import subprocess
import sys
import tomllib
from importlib.metadata import requires

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from mesostates.study.shipped import ROOT
from tests.workflow import small_study

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]


def pins(name):
    lines = [line for line in (ROOT / "envs" / name).read_text().splitlines() if not line.startswith("#")]
    assert all(re.fullmatch(r"[\w.-]+==[\w.]+", line) for line in lines)
    return dict(line.split("==") for line in lines)


@pytest.mark.parametrize(
    ("files", "wanted"),
    [
        (["requirements.txt"], PROJECT["dependencies"]),
        (["requirements.txt", "requirements-dev.txt"], PROJECT["optional-dependencies"]["dev"]),
    ],
)
def test_the_pins_cover_the_dependencies_and_theirs(files, wanted):
    pinned = {name: version for file in files for name, version in pins(file).items()}
    indirect = [each for name in pinned for each in requires(name) or ()]
    for need in map(Requirement, [*wanted, *indirect]):
        if need.marker is None or (sys.platform == "linux" and need.marker.evaluate({"extra": ""})):
            assert pinned[canonicalize_name(need.name)] in need.specifier, need


def test_the_conda_environment_installs_the_pins():
    python, _, from_pip = yaml.safe_load((ROOT / "envs" / "environment.yaml").read_text())["dependencies"]
    assert python == "python=" + PROJECT["requires-python"].removeprefix(">=")
    assert from_pip == {"pip": ["-r requirements.txt", "-e .."]}


@pytest.mark.skipif(
    not os.environ.get("MESOSTATES_TEST_INSTALL"), reason="MESOSTATES_TEST_INSTALL is not wheel or git"
)
def test_a_new_environment_runs_the_main_job(tmp_path):
    environment = {
        name: value for name, value in os.environ.items() if name not in ("PYTHONPATH", "VIRTUAL_ENV")
    }
    programs = tmp_path / "venv" / "bin"
    environment["PATH"] = os.pathsep.join([str(programs), os.defpath])

    def run(*arguments, cwd=tmp_path):
        done = subprocess.run(
            list(map(str, arguments)), cwd=cwd, env=environment, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stdout[-3000:] + done.stderr[-3000:]
        return done.stdout + done.stderr

    package = f"git+{ROOT.as_uri()}"
    if os.environ["MESOSTATES_TEST_INSTALL"] == "wheel":
        run(sys.executable, "-m", "pip", "wheel", "--no-deps", "--wheel-dir", tmp_path, ROOT)
        (package,) = tmp_path.glob("*.whl")
    run(sys.executable, "-m", "venv", "venv")
    run(programs / "pip", "install", package, "--constraint", ROOT / "envs" / "requirements.txt")

    run(programs / "mesostates", "init", "demo")
    plan = run(programs / "snakemake", "--dry-run", cwd=tmp_path / "demo")
    assert (
        "results/novelty/index.html" in plan and "results/ecog/index.html" in plan and str(ROOT) not in plan
    )

    small_study.write_raw_files(tmp_path, small_study.DAYS[:1])
    run(programs / "mesostates", "init", "mine", "--from", "raw")
    figure = "results/my_study/figures/microstates/fig8.png"
    run(programs / "snakemake", "--cores", 2, figure, cwd=tmp_path / "mine")
    assert (tmp_path / "mine" / figure).stat().st_size > 10_000
