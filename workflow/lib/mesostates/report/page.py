"""index.html: the study's figures, tables and methods. It needs no network and no script."""

import platform
from collections.abc import Mapping, Sequence
from importlib.metadata import version
from pathlib import Path
from typing import Any
from urllib.parse import quote

import pandas as pd
from jinja2 import Environment, StrictUndefined

from mesostates import __version__
from mesostates.storage.tables import read_table
from mesostates.study.contents import caption_file, contents, table_names
from mesostates.study.shipped import WORKFLOW

TEMPLATE = WORKFLOW / "report" / "index.html.jinja"
LIBRARIES = ("snakemake", "numpy", "scipy", "numba", "scikit-learn", "xarray", "matplotlib")
FURTHER_LIBRARIES = {"propagation": ("umap-learn",)}


def _methods(name: str, settings: Mapping[str, Any], **facts: Any) -> str:
    template = Environment(undefined=StrictUndefined).from_string(contents(name)["methods"])
    return " ".join(template.render(**settings, **facts).split())


def _caption(name: str, figure: str) -> str:
    return caption_file(name, figure).read_text(encoding="utf-8")


def _analysis(name: str, folder: Path, settings: Mapping[str, Any]) -> dict[str, Any]:
    listed = contents(name)
    figures = [
        {
            "name": figure,
            "title": entry["title"],
            "caption": _caption(name, figure),
            "tables": entry.get("tables", []),
        }
        for figure, entry in listed["figures"].items()
    ]
    texts = {
        table: pd.read_csv(
            folder / "tables" / name / f"{table}.tsv", sep="\t", dtype=str, keep_default_na=False
        )
        for table in ("findings", "controls")
    }
    return {
        "name": name,
        "title": listed["title"],
        "paper": listed["paper"],
        "methods": _methods(name, settings),
        "figures": figures,
        "tables": table_names(name),
        **{table: rows.to_dict("records") for table, rows in texts.items()},
    }


def _days(folder: Path) -> list[dict[str, Any]]:
    days, channels, spans = (
        read_table(folder / "tables" / "quality" / f"{name}.tsv")
        for name in ("days", "channels", "removed_spans")
    )
    spans["seconds"] = spans["stop_s"] - spans["start_s"]
    rows = []
    for day in days.fillna({"notes": ""}).to_dict("records"):
        bad, removed = (
            each[(each["rat"] == day["rat"]) & (each["day"] == day["day"])]
            for each in (channels[~channels["good"]], spans)
        )
        rows.append(
            day
            | {
                "bad": list(zip(bad["channel"], bad["reason"], strict=True)),
                "removed": removed.groupby("reason", sort=False)["seconds"].sum().to_dict(),
                "figure": "/".join(["figures/quality", quote(day["rat"]), quote(day["day"])]),
            }
        )
    return rows


def study_page(
    folder: Path, name: str, analyses: Sequence[str], settings: Mapping[str, Any], simulated: bool
) -> str:
    days = _days(folder)
    libraries = [*LIBRARIES, *(library for each in analyses for library in FURTHER_LIBRARIES.get(each, ()))]
    versions = {"mesostates": __version__, "Python": platform.python_version()}
    template = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)
    return template.from_string(TEMPLATE.read_text(encoding="utf-8")).render(
        name=name,
        simulated=simulated,
        days=days,
        quality_caption=_caption("quality", "day"),
        analyses=[_analysis(each, folder, settings) for each in analyses],
        common_methods=_methods("quality", settings, rates_hz=sorted({day["rate_hz"] for day in days})),
        seed=settings["seed"],
        versions=versions | {library: version(library) for library in libraries},
    )
