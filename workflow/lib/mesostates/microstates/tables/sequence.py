"""Transitions, entropy and auto-information of all days."""

from mesostates.arrays import Settings
from mesostates.stats.empirical import fdr_adjusted
from mesostates.storage.sources import Sources, Tabulated


def tabulate(sources: Sources, settings: Settings) -> Tabulated:
    cells = sources.rows("sequence", ["count", "observed", "expected", "permuted", "transition_p"])
    cells = cells[cells["state_a"] != cells["state_b"]].rename(columns={"transition_p": "p"})
    days = sources.rows(
        "sequence", ["entropy_bits", "run_entropy_bits", "n_transitions", "n_permutations", "chi_square", "p"]
    )
    return {
        "transitions": cells.assign(
            p_fdr=cells.groupby(["rat", "day", "region"])["p"].transform(fdr_adjusted)
        ),
        "sequences": days.assign(p_fdr=fdr_adjusted(days["p"])),
        "auto_information": sources.rows("sequence", ["auto_information_bits"]),
    }
