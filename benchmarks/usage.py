"""The CPU time and peak memory of a finished study, from its jobs' logs."""

import re
from pathlib import Path

import pandas as pd


def usage_by_rule(study: Path) -> pd.DataFrame:
    rows = []
    for log in (study / "logs").rglob("*.log"):
        if found := re.search(r"finished: ([\d.]+) s of CPU, (\d+) MB", log.read_text(encoding="utf-8")):
            rule = log.relative_to(study / "logs").parts[0].removesuffix(".log")
            rows.append((rule, float(found[1]), int(found[2])))
    jobs = pd.DataFrame(rows, columns=["rule", "cpu_s", "peak_mb"]).groupby("rule")
    table = jobs.agg(jobs=("cpu_s", "size"), cpu_s=("cpu_s", "sum"), peak_mb=("peak_mb", "max"))
    return table.sort_values("cpu_s", ascending=False)


def print_usage(study: Path) -> None:
    table = usage_by_rule(study)
    print(table.round(1).to_string())
    print(
        f"in all: {table['jobs'].sum()} jobs, {table['cpu_s'].sum():.0f} s of CPU, {table['peak_mb'].max()} MB at most"
    )
