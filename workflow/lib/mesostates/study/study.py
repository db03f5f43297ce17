"""A study: its validated sheets and its settings, cut into the pieces that single jobs depend on."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from mesostates.errors import InputError
from mesostates.study.schemas import ANALYSES, keys_of
from mesostates.study.settings import check_config, study_settings
from mesostates.study.sheets import read_sheets
from mesostates.study.shipped import ROOT

Row = dict[str, Any]


@dataclass(frozen=True)
class Study:
    name: str
    analyses: tuple[str, ...]
    simulate: str | None  # the kind of raw files to simulate; None for real recordings
    simulated: bool  # whether results carry the notice
    settings: Mapping[str, Any]
    recordings: Sequence[Row]
    channels: Sequence[Row]
    exclusions: Sequence[Row]

    @cached_property
    def _rows_by_day(self) -> dict[tuple[str, str], list[Row]]:
        grouped: dict[tuple[str, str], list[Row]] = {}
        for row in self.recordings:
            grouped.setdefault((row["rat"], row["day"]), []).append(row)
        return grouped

    @cached_property
    def _channel_names(self) -> set[str]:
        return {row["channel"] for row in self.channels}

    @property
    def days(self) -> list[tuple[str, str]]:
        """Every (rat, day), in sheet order."""
        return list(self._rows_by_day)

    @property
    def rats(self) -> list[str]:
        return list(dict.fromkeys(rat for rat, _ in self.days))

    @property
    def conditions(self) -> list[str]:
        return list(dict.fromkeys(row["condition"] for row in self.recordings))

    def days_of(self, rat: str) -> list[str]:
        return [day for owner, day in self.days if owner == rat]

    def rows_of(self, rat: str, day: str, columns: Sequence[str]) -> list[Row]:
        return [{column: row[column] for column in columns} for row in self._rows_by_day[rat, day]]

    def channels_of(self, rat: str) -> list[Row]:
        """Empty without a channels sheet."""
        return [row for row in self.channels if row["rat"] in (None, rat)]

    def positions_of(self, rat: str) -> dict[str, list[float]]:
        placed = (row for row in self.channels_of(rat) if row["x_um"] is not None)
        return {row["channel"]: [row["x_um"], row["y_um"]] for row in placed}

    def exclusions_of(self, rat: str, day: str) -> list[Row]:
        """Without rows that name a channel which only other rats have."""
        foreign = self._channel_names - {row["channel"] for row in self.channels_of(rat)}
        return [
            row
            for row in self.exclusions
            if row["rat"] in (None, rat) and row["day"] in (None, day) and row["channel"] not in foreign
        ]

    def select(self, *selectors: str) -> dict[str, Any]:
        """One flat dict of the settings named by "seed", "section" or "section.step"."""
        chosen: dict[str, Any] = {"simulated": self.simulated}
        for selector in selectors:
            if selector == "seed":
                chosen["seed"] = self.settings["seed"]
            else:
                section = self.settings[selector.partition(".")[0]]
                chosen |= {key: section[key] for key in keys_of(selector)}
        return chosen


def _sheet_path(entry: Mapping[str, Any], key: str) -> Path | None:
    if not entry.get(key):
        return None
    path = Path(entry[key].replace("\\", "/")).expanduser()
    # The demo's sheets ship with the workflow, which need not be in the working folder.
    return ROOT / path if entry.get("simulate") and not path.exists() and (ROOT / path).exists() else path


def _load_study(config: Mapping[str, Any], entry: Mapping[str, Any]) -> Study:
    simulate = entry.get("simulate")
    recordings = _sheet_path(entry, "recordings")
    assert recordings is not None
    sheets = read_sheets(
        recordings,
        _sheet_path(entry, "channels"),
        _sheet_path(entry, "exclusions"),
        simulated_folder=Path(config["results_dir"], entry["name"], "raw") if simulate else None,
    )
    return Study(
        name=entry["name"],
        analyses=tuple(name for name in ANALYSES if name in entry.get("analyses", ["microstates"])),
        simulate=simulate,
        simulated=bool(simulate or entry.get("mark_simulated")),
        settings=study_settings(config, entry),
        recordings=sheets.recordings,
        channels=sheets.channels,
        exclusions=sheets.exclusions,
    )


def load_studies(config: Mapping[str, Any], source: str = "the configuration") -> dict[str, Study]:
    check_config(config, source)
    studies, faults = {}, []
    for entry in config["studies"]:
        try:
            studies[entry["name"]] = _load_study(config, entry)
        except InputError as error:
            faults.append(str(error))
    if faults:
        raise InputError("\n".join(faults))
    return studies
