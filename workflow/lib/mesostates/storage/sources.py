"""A study-level job's input files, and the days' results as tidy rows."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd
import xarray as xr

from mesostates.storage.netcdf import open_dataset
from mesostates.storage.tables import read_table

# A step's results by file name, without the ending: tables, and summaries for what does not fit one.
Tabulated = dict[str, pd.DataFrame | xr.Dataset]


def tidy(dataset: xr.Dataset, variables: Sequence[str]) -> pd.DataFrame:
    """A row per cell of the variables, with their coordinates first."""
    table = dataset[list(variables)].to_dataframe(list(dataset[variables[0]].dims)).reset_index()
    return table[[*table.columns.difference(variables, sort=False), *variables]]


def of_day(table: pd.DataFrame, rat: str, day: str) -> pd.DataFrame:
    return table.assign(rat=rat, day=day)[["rat", "day", *table.columns]]


def stacked(tables: Sequence[pd.DataFrame]) -> pd.DataFrame:
    return pd.concat(tables, ignore_index=True) if tables else pd.DataFrame(columns=["rat", "day"])


@dataclass(frozen=True)
class Sources:
    days: Sequence[Sequence[str]]  # (rat, day), in sheet order
    files: Mapping[str, Sequence[str]]  # by the rule's input name

    def each_day(self, name: str) -> Iterator[tuple[str, str, xr.Dataset]]:
        """Open one day's file at a time, without its `time` coordinate."""
        for (rat, day), path in zip(self.days, self.files[name], strict=True):
            with open_dataset(path, with_time=False) as dataset:
                yield rat, day, dataset

    def rows(self, name: str, variables: Sequence[str]) -> pd.DataFrame:
        """Days whose file is empty give no rows."""
        days = self.each_day(name)
        return stacked([of_day(tidy(each, variables), rat, day) for rat, day, each in days if each.data_vars])

    def table(self, name: str) -> pd.DataFrame:
        return read_table({Path(path).stem: path for path in self.files["tables"]}[name])
