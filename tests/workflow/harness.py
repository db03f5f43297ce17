"""Running the real DAG in a folder of its own."""

import re
import subprocess
import sys

import xarray as xr
import yaml

from mesostates.study.shipped import SNAKEFILE


def write_sheet(path, rows):
    columns = list(dict.fromkeys(column for row in rows for column in row))
    lines = [columns, *([row.get(column, "") for column in columns] for row in rows)]
    path.write_text("".join("\t".join(map(str, line)) + "\n" for line in lines), encoding="utf-8")
    return path


def write_overlay(folder, **config):
    (folder / "my.yaml").write_text(yaml.safe_dump(config), encoding="utf-8")


def command(*arguments, cores=1, snakefile=SNAKEFILE):
    options = ["--snakefile", snakefile, "--configfile", "my.yaml", "--cores", cores]
    return [sys.executable, "-m", "snakemake", *map(str, [*options, *arguments])]


def snakemake(folder, *arguments, check=True, env=None, **options):
    """Run with the overlay my.yaml, targets first. `stdout` of the result holds both streams."""
    done = subprocess.run(
        command(*arguments, **options),
        cwd=folder,
        env=env,
        text=True,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
    )
    assert not check or done.returncode == 0, done.stdout[-6000:]
    return done


def planned(folder, *arguments, **options):
    """The jobs that a run would start, as (rule, wildcards) pairs."""
    output = snakemake(folder, *arguments, "--dry-run", **options).stdout
    blocks = re.findall(r"^( *)(?:local)?rule (\w+):\n((?:\1    .*\n)+)", output, re.MULTILINE)
    return {(rule, "".join(re.findall(r"wildcards: (.*)", body))) for _, rule, body in blocks}


def assert_same_results(first, second, names):
    for name in names:
        if name.endswith(".nc"):
            xr.testing.assert_equal(*(xr.load_dataset(folder / name) for folder in (first, second)))
        else:
            assert (first / name).read_bytes() == (second / name).read_bytes(), name
