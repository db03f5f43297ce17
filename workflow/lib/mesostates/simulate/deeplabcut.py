"""Track files as DeepLabCut writes them."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from mesostates.arrays import Array


def write_deeplabcut(path: str | Path, parts: Sequence[str], xy_px: Array, likelihood: Array) -> None:
    """CSV or H5, by suffix. `xy_px` is frames x parts x 2, and `likelihood` frames x parts."""
    columns = pd.MultiIndex.from_product(
        [["DLC_simulated"], list(parts), ["x", "y", "likelihood"]], names=["scorer", "bodyparts", "coords"]
    )
    table = pd.DataFrame(np.dstack([xy_px, likelihood]).reshape(len(xy_px), len(columns)), columns=columns)
    if Path(path).suffix.lower() == ".csv":
        table.to_csv(path)
    else:
        table.to_hdf(path, key="df_with_missing", format="table", mode="w")
