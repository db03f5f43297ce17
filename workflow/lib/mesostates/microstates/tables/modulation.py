"""Changes of the states' properties with behaviour, and their consistency over days: Figure 5."""

import numpy as np
import pandas as pd
import xarray as xr

from mesostates.arrays import Settings
from mesostates.stats.empirical import fdr_adjusted
from mesostates.storage.sources import Sources, Tabulated, of_day, stacked, tidy

FAMILY = ["contrast", "region", "property"]


def significant_counts(day: xr.Dataset, limit_z: float) -> pd.DataFrame:
    """Significant states in the data (series 0) and in each shifted series, all scored alike for a fair test."""
    series = np.concatenate([day["difference"].values[None], day["null_difference"].values])
    values = np.ma.masked_invalid(series)
    z = np.ma.filled((values - values.mean(axis=0)) / values.std(axis=0, ddof=1), np.nan)
    counts = xr.Dataset(
        {
            "significant": (("series", *FAMILY), (np.abs(z) > limit_z).sum(axis=-1)),
            "tested": (("series", *FAMILY), np.isfinite(z).sum(axis=-1)),
        },
        coords={name: day[name].values for name in FAMILY},
    )
    return tidy(counts, ["significant", "tested"])


def _consistency(changes: pd.DataFrame) -> pd.DataFrame:
    """For each recurring map, the share of its days on which the change has its more common sign."""
    recurring = changes[changes["recurs"] & changes["difference"].notna()]
    signs = recurring.assign(up=recurring["difference"] > 0, down=recurring["difference"] < 0)
    groups = signs.groupby(["rat", *FAMILY, "average_state"], sort=False)
    table = groups[["up", "down"]].mean().max(axis=1).to_frame("same_direction").assign(n_days=groups.size())
    return table[table["n_days"] > 1].reset_index()


def tabulate(sources: Sources, settings: Settings) -> Tabulated:
    limit_z = settings["significant_z"]
    changes = sources.rows("modulation", ["inactive", "active", "difference", "z", "p"])
    matches = sources.table("recurrence")[["rat", "day", "region", "state", "average_state", "recurs"]]
    changes = changes.merge(matches.astype({"state": int, "recurs": bool}))
    changes["p_fdr"] = changes.groupby(FAMILY)["p"].transform(fdr_adjusted)
    changes["significant"] = changes["z"].abs() > limit_z
    counts = stacked(
        [
            of_day(significant_counts(each, limit_z), rat, day)
            for rat, day, each in sources.each_day("modulation")
        ]
    )
    return {
        "modulation": changes.assign(significant_z=limit_z, n_surrogates=counts["series"].max()),
        "modulation_consistency": _consistency(changes),
        "modulation_null": counts.groupby([*FAMILY, "series"], sort=False)[["significant", "tested"]]
        .sum()
        .reset_index(),
    }
