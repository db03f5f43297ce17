"""Cluster schemes side by side, on the electrodes' positions."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from mesostates.figures.connectivity.parts import label_colours, symbol
from mesostates.figures.inputs import FigureInputs
from mesostates.figures.parts import spoken
from mesostates.figures.style import GREY

MAP_WIDTH = 0.66  # of the space between two maps' middles


def draw_maps(axes: Axes, inputs: FigureInputs, labels: pd.DataFrame, across: str) -> None:
    """One map for each value of the column `across`. Without positions, channels fill columns in order."""
    names = []
    for index, (name, own) in enumerate(labels.groupby(across, sort=False)):
        positions = inputs.positions(own["rat"].iloc[0], own["channel"].tolist())
        if positions is None:
            column, row = np.divmod(np.arange(len(own)), np.ceil(np.sqrt(2 * len(own))))
            positions = np.column_stack([column, -row])
        if len(set(positions[:, 0])) > len(set(positions[:, 1])):
            # The maps are narrow, so a probe with more columns than rows is turned on its side.
            positions = positions[:, ::-1] * [1, -1]
        middle = (positions.max(axis=0) + positions.min(axis=0)) / 2
        x, y = ((positions - middle) / np.maximum(np.ptp(positions, axis=0), 1e-9)).T
        shades = label_colours(own["label"].to_numpy())
        axes.scatter(
            index + MAP_WIDTH * x, y, min(16, 500 / len(own)), shades, edgecolors=GREY, linewidths=0.3
        )
        names.append(symbol(str(name)) if across == "band" else spoken(str(name), 8))
    axes.set_xticks(range(len(names)), names)
    axes.set(yticks=[], xlim=(-0.5, len(names) - 0.5))
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)
