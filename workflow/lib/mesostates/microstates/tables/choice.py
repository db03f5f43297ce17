"""The criteria for the number of maps."""

from mesostates.arrays import Settings
from mesostates.microstates.choice import CRITERIA
from mesostates.storage.sources import Sources, Tabulated


def tabulate(sources: Sources, settings: Settings) -> Tabulated:
    return {"number_of_maps": sources.rows("choices", CRITERIA)}
