"""What cleaning decided for a day, as the analyses read it from quality.nc."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from mesostates.arrays import Array, Mask
from mesostates.signal.timeline import Timeline
from mesostates.storage.netcdf import open_dataset


@dataclass(frozen=True)
class Quality:
    timeline: Timeline
    channel: Array  # names, in the order of lfp.nc
    region: Array  # of each channel
    good: Mask  # per channel
    keep: Mask  # per sample: valid, not removed, and finite on every good channel

    @property
    def regions(self) -> list[str]:
        return list(dict.fromkeys(self.region.tolist()))

    def good_columns(self, region: str) -> Array:
        return np.flatnonzero(self.good & (self.region == region))


def read_quality(path: str | Path) -> Quality:
    with open_dataset(path, with_time=False) as dataset:
        return Quality(
            timeline=Timeline.of(dataset),
            channel=dataset["channel"].values.astype(str),
            region=dataset["region"].values.astype(str),
            good=dataset["good"].values,
            keep=dataset["keep"].values,
        )
