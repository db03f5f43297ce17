"""The maps and their properties: Table 1 and Figure 8."""

import numpy as np
import pandas as pd

from mesostates.arrays import Settings
from mesostates.microstates.properties import UNITS
from mesostates.microstates.runs import runs_of
from mesostates.signal.timeline import Timeline
from mesostates.storage.sources import Sources, Tabulated

DURATION_EDGES_MS = np.append(np.arange(0, 401, 10), np.inf)


def _durations(sources: Sources) -> pd.DataFrame:
    counts: dict[str, np.ndarray] = {}
    for _, _, fit in sources.each_day("fits"):
        timeline = Timeline.of(fit)
        for region, labels in zip(fit["region"].values.tolist(), fit["labels"].values, strict=True):
            duration_ms = runs_of(labels, timeline.bounds).length * 1000 / timeline.rate_hz
            counts[region] = counts.get(region, 0) + np.histogram(duration_ms, DURATION_EDGES_MS)[0]
    bins = {"from_ms": DURATION_EDGES_MS[:-1], "to_ms": DURATION_EDGES_MS[1:]}
    return pd.concat(
        pd.DataFrame({"region": region, **bins, "runs": runs, "share": runs / (runs.sum() or np.nan)})
        for region, runs in counts.items()
    )


def _table1(properties: pd.DataFrame, fits: pd.DataFrame) -> pd.DataFrame:
    """Over all maps of all days; GEV is the sum over a day's maps."""
    rows = []
    for name in (
        "mean_correlation",
        "coverage",
        "occurrence_per_s",
        "median_duration_ms",
        "mean_duration_ms",
        "gev",
    ):
        for region, own in (fits if name == "gev" else properties).groupby("region", sort=False):
            known = own.dropna(subset=name)
            counts = len(known), len(known[["rat", "day"]].drop_duplicates()), known["rat"].nunique()
            rows.append((name, region, known[name].mean(), known[name].std(), *counts))
    return pd.DataFrame(rows, columns=["property", "region", "mean", "sd", "n", "n_days", "n_rats"])


def tabulate(sources: Sources, settings: Settings) -> Tabulated:
    properties = sources.rows("fits", list(UNITS))
    total = properties.groupby(["rat", "day", "region"], sort=False)["gev"].sum(min_count=1).reset_index()
    fits = total.merge(sources.rows("fits", ["gev_unsmoothed", "gev_at_peaks", "n_peaks", "note"]))
    maps = sources.rows("fits", ["maps"]).rename(columns={"channel_region": "region", "maps": "weight"})
    return {
        "properties": properties,
        "fits": fits,
        "table1": _table1(properties, fits),
        "durations": _durations(sources),
        "maps": maps,
    }
