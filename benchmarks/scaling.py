"""The real DAG at ten times the length and ten times the days, and the time to plan 300 days."""

import tempfile
import time
from pathlib import Path

import pandas as pd

from benchmarks.usage import usage_by_rule
from mesostates.study.schemas import ANALYSES
from tests.workflow.harness import snakemake, write_overlay, write_sheet
from tests.workflow.small_study import channel_rows

CONDITIONS = ("open_field_1", "novel_object", "open_field_2", "repeat_object")
BASE_S = 120
TARGETS = ["tables/microstates/pairs.tsv", "tables/microstates/modulation.tsv", "rats/rat0/network.nc"]


def _describe(folder: Path, days: int, day_s: float, **settings: object) -> None:
    part_s = day_s / len(CONDITIONS)
    rows = [
        {
            "rat": f"rat{day // 10}",
            "day": day,
            "condition": name,
            "ephys": f"{raw}/ephys",
            "tracks": f"{raw}/{name}.csv",
        }
        | {"start_s": index * part_s, "stop_s": (index + 1) * part_s, "sync_line": 1}
        for day in range(days)
        for raw in [f"novelty/rat{day // 10}/{day}"]
        for index, name in enumerate(CONDITIONS)
    ]
    sheets = {"recordings": write_sheet(folder / "recordings.tsv", rows).name}
    sheets["channels"] = write_sheet(folder / "channels.tsv", channel_rows()).name
    write_overlay(
        folder,
        studies=[{"name": "s", "simulate": "novelty", "analyses": list(ANALYSES), **sheets}],
        **settings,
    )


def _usage(days: int, day_s: float) -> pd.DataFrame:
    with tempfile.TemporaryDirectory() as name:
        _describe(Path(name), days, day_s, microstates={"gev_surrogates": 10})
        snakemake(Path(name), *(f"results/s/{target}" for target in TARGETS), cores=2)
        return usage_by_rule(Path(name, "results", "s")).drop("simulate_novelty")


def print_scaling() -> None:
    base = _usage(1, BASE_S)
    table = base[["cpu_s", "peak_mb"]].copy()
    for name, larger in (("length", _usage(1, 10 * BASE_S)), ("days", _usage(10, BASE_S))):
        table[f"10x {name}: time"] = larger["cpu_s"] / base["cpu_s"]
        table[f"10x {name}: memory"] = larger["peak_mb"] / base["peak_mb"]
        print(
            f"ten times the {name} takes {larger['cpu_s'].sum() / base['cpu_s'].sum():.1f} times the CPU time"
        )
    print(f"one day of {BASE_S} s, and ratios to it:\n{table.round(1).to_string()}")
    with tempfile.TemporaryDirectory() as name:
        _describe(Path(name), 300, BASE_S)
        start = time.perf_counter()
        plan = snakemake(Path(name), "--dry-run", "--quiet", "rules").stdout
        jobs = next(line.split()[1] for line in plan.splitlines() if line.startswith("total"))
        print(f"planning 300 days ({jobs} jobs) takes {time.perf_counter() - start:.1f} s")
