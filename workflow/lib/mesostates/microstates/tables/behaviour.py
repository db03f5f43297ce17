"""What the animals did, and how much of each behaviour cleaning removed: Figure 4."""

import numpy as np
import pandas as pd
import xarray as xr

from mesostates.arrays import Settings
from mesostates.behaviour.summary import example_pose, paths, speed_histogram, state_shares
from mesostates.storage.sources import Sources, Tabulated, of_day, stacked


def _removed_shares(behaviour: xr.Dataset, quality: xr.Dataset) -> pd.DataFrame:
    moving, interacting = behaviour["moving"].values, behaviour["interacting"].values
    states = {
        "stationary": behaviour["tracked"].values & ~moving,
        "moving": moving,
        "interacting": interacting,
        "not interacting": behaviour["interaction_tracked"].values & ~interacting,
    }
    removed, rate_hz = ~quality["keep"].values, quality.attrs["rate_hz"]
    rows = [
        (name, mask.sum() / rate_hz, removed[mask].mean() if mask.any() else np.nan)
        for name, mask in states.items()
    ]
    return pd.DataFrame(rows, columns=["behaviour", "time_s", "removed_share"])


def tabulate(sources: Sources, settings: Settings) -> Tabulated:
    shares, speeds, removed, channels = [], [], [], []
    example: Tabulated = {}
    has_example = False
    for (rat, day, behaviour), (_, _, quality) in zip(
        sources.each_day("behaviour"), sources.each_day("quality"), strict=True
    ):
        behaviour.load()
        shares.append(of_day(state_shares(behaviour), rat, day))
        speeds.append(
            speed_histogram(behaviour).assign(threshold_px_s=behaviour.attrs["speed_threshold_px_s"])
        )
        removed.append(of_day(_removed_shares(behaviour, quality), rat, day))
        bad = pd.DataFrame({"region": quality["region"].values, "bad_channels": ~quality["good"].values})
        channels.append(of_day(bad.groupby("region", sort=False).sum().reset_index(), rat, day))
        if not has_example:
            example = {
                "example_paths": of_day(paths(behaviour), rat, day),
                "example_pose": example_pose(behaviour),
            }
            has_example = bool(behaviour["tracked"].any())
    return example | {
        "behaviour_shares": stacked(shares),
        "speed": stacked(speeds).groupby("speed_px_s").median().reset_index(),
        "removed_shares": stacked(removed),
        "bad_channels": stacked(channels),
    }
