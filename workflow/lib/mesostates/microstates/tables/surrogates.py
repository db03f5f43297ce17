"""Each day's GEV against that of its surrogates: Figure 3."""

import numpy as np
import pandas as pd

from mesostates.arrays import Settings
from mesostates.stats.empirical import empirical_p, fdr_adjusted, z_against
from mesostates.storage.netcdf import load_dataset
from mesostates.storage.sources import Sources, Tabulated, of_day, tidy

KEYS = ["rat", "day", "region"]


def tabulate(sources: Sources, settings: Settings) -> Tabulated:
    paths = sources.files["batches"]
    owners = np.repeat(sources.days, len(paths) // len(sources.days), axis=0).tolist()
    batches = [
        of_day(tidy(load_dataset(path), ["gev"]), *owner) for owner, path in zip(owners, paths, strict=True)
    ]
    null = pd.concat(batches).dropna() if batches else pd.DataFrame(columns=[*KEYS, "surrogate", "gev"])
    null_of = {key: own["gev"].to_numpy() for key, own in null.groupby(KEYS)}
    rows = []
    for rat, day, region, gev in sources.rows("fits", ["gev_unsmoothed"]).dropna().itertuples(index=False):
        if (own := null_of.get((rat, day, region))) is not None:
            z, p = float(z_against(gev, own)), float(empirical_p(gev, own))
            rows.append((rat, day, region, gev, np.median(own), 1 - np.median(own) / gev, len(own), z, p))
    tests = pd.DataFrame(
        rows, columns=[*KEYS, "gev", "surrogate_median", "reduction", "n_surrogates", "z", "p"]
    )
    return {
        "surrogate_gev": tests[KEYS].merge(null),
        "gev_tests": tests.assign(p_fdr=fdr_adjusted(tests["p"])),
    }
