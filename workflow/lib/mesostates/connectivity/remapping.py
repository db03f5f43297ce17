"""How alike a region's cluster schemes are across conditions and across bands."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from mesostates.arrays import Array, Labels
from mesostates.connectivity.partitions import known_mean, stacked_nmi
from mesostates.stats.empirical import empirical_p

# Equal NMIs are common, and rounding error must not split their tie.
DECIMALS = 10


def anmi_with_chance(scheme: Labels, others: Labels, orders: Array, percentile: float) -> dict[str, float]:
    """Mean NMI to the other schemes, against the same for random schemes with equal cluster sizes."""
    schemes = np.vstack([scheme, scheme[orders]])
    values = known_mean(stacked_nmi(schemes[:, None], others)).round(DECIMALS)
    return {
        "anmi": values[0],
        "chance": float(np.percentile(values[1:], percentile)),
        "p": float(empirical_p(values[0], values[1:])),
    }


def remapping(labels: Labels, orders: Array, percentile: float) -> Iterator[tuple[int, int, dict[str, Any]]]:
    """Two rows for each condition and band of one region's conditions x bands x channels."""
    for c, b in np.ndindex(labels.shape[:2]):
        for across, others in (
            ("conditions", np.delete(labels[:, b], c, 0)),
            ("bands", np.delete(labels[c], b, 0)),
        ):
            yield c, b, {"across": across} | anmi_with_chance(labels[c, b], others, orders, percentile)
