"""A day's clock: where each condition lies on it, and which samples exist."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import xarray as xr

from mesostates.arrays import Array, Mask, Spans
from mesostates.signal.breaks import spans_of
from mesostates.storage.netcdf import open_dataset


@dataclass(frozen=True)
class Timeline:
    rate_hz: float
    conditions: tuple[str, ...]  # in sheet order
    bounds: Spans  # each condition's samples; together they cover the day
    source_start_s: Array  # each condition's first sample, from the first sample of its raw recording
    valid: Mask

    @property
    def n_samples(self) -> int:
        return len(self.valid)

    @property
    def joins(self) -> Array:
        return self.bounds[1:, 0]

    @property
    def condition_index(self) -> Array:
        return np.repeat(np.arange(len(self.conditions), dtype=np.int16), np.diff(self.bounds).ravel())

    def during(self, condition: str) -> Mask:
        return self.condition_index == self.conditions.index(condition)

    def spans(self, keep: Mask | None = None) -> Spans:
        """The unbroken stretches of valid samples, within `keep` if given."""
        return spans_of(self.valid if keep is None else self.valid & keep, self.joins)

    def on_day_clock(self, condition: str, source_s: Array) -> Array:
        """Times counted from the first sample of a condition's raw recording, on the day's clock."""
        row = self.conditions.index(condition)
        return source_s - self.source_start_s[row] + self.bounds[row, 0] / self.rate_hz

    def as_dataset(self, with_time: bool = True) -> xr.Dataset:
        """The variables that every file with a `time` dimension starts from."""
        dataset = xr.Dataset(
            {
                "valid": ("time", self.valid, {"long_name": "false where samples were dropped"}),
                "condition_index": ("time", self.condition_index, {"long_name": "position in `condition`"}),
                "source_start_s": (
                    "condition",
                    self.source_start_s,
                    {"units": "s", "long_name": "start of the condition in its raw recording"},
                ),
            },
            coords={"condition": list(self.conditions)},
            attrs={"rate_hz": self.rate_hz},
        )
        if with_time:
            dataset.coords["time"] = ("time", np.arange(self.n_samples) / self.rate_hz, {"units": "s"})
        return dataset

    @classmethod
    def of(cls, dataset: xr.Dataset) -> "Timeline":
        conditions = tuple(map(str, dataset["condition"].values))
        edges = np.searchsorted(
            dataset["condition_index"].values, np.arange(len(conditions) + 1, dtype=np.int16)
        )
        return cls(
            rate_hz=float(dataset.attrs["rate_hz"]),
            conditions=conditions,
            bounds=np.column_stack([edges[:-1], edges[1:]]),
            source_start_s=dataset["source_start_s"].values,
            valid=dataset["valid"].values,
        )


def read_timeline(path: str | Path) -> Timeline:
    with open_dataset(path, with_time=False) as dataset:
        return Timeline.of(dataset)
