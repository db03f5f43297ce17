"""Long rests against interaction, and how their spectra resemble the spectral clusters: Figures 7 and 9."""

import numpy as np
import pandas as pd

from mesostates.arrays import Settings
from mesostates.storage.sources import Sources, Tabulated

ROLES = ("slow", "fast")


def _affinity(spectra: pd.DataFrame, clusters: pd.DataFrame) -> pd.DataFrame:
    """r² of each day's mean spectrum with the study's mean slow and fast cluster centre."""
    centres = clusters.groupby(["role", "frequency_hz"])["z"].mean() if len(spectra) else {}
    rows = []
    for key, own in spectra.groupby(["rat", "day", "behaviour"], sort=False):
        mean = own.groupby("frequency_hz")["z"].mean()
        r2 = [np.corrcoef(mean, centres[role])[0, 1] ** 2 if role in centres else np.nan for role in ROLES]
        rows.append((*key, mean.idxmax(), *r2))
    return pd.DataFrame(rows, columns=["rat", "day", "behaviour", "peak_hz", "r2_slow", "r2_fast"])


def tabulate(sources: Sources, settings: Settings) -> Tabulated:
    spectra = sources.rows("dominance", ["z"]).dropna().rename(columns={"frequency": "frequency_hz"})
    return {
        "dominant_states": sources.rows("dominance", ["coverage", "dominant", "behaviour_s", "long_rest_s"]),
        "dominant_spectra": spectra,
        "affinity": _affinity(spectra, sources.table("spectral_clusters")),
    }
