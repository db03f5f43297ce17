"""The properties that the animals' average maps have on each day."""

from mesostates.arrays import Settings
from mesostates.microstates.properties import UNITS
from mesostates.storage.sources import Sources, Tabulated


def tabulate(sources: Sources, settings: Settings) -> Tabulated:
    return {
        "average_map_properties": sources.rows("fits", list(UNITS)).rename(columns={"state": "average_state"})
    }
