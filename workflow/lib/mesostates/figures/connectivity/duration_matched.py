"""The networks again, with every condition cut to the duration of the rat's shortest."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mesostates.figures.connectivity.networks import GroupNetworks
from mesostates.figures.connectivity.parts import condition_ticks, letters
from mesostates.figures.inputs import FigureInputs
from mesostates.figures.parts import strips
from mesostates.figures.style import BLUE, VERMILION, new_figure, panel

NETWORKS = {"clusters": (BLUE, "all data"), "duration_matched": (VERMILION, "equal durations")}


def _paired(axes: Axes, table: pd.DataFrame, column: str, scale: float, conditions: list[str]) -> None:
    """A bar for the mean of each condition's rows, and a dot for each row."""
    for side, (network, (shade, label)) in zip((-0.2, 0.2), NETWORKS.items(), strict=True):
        own = table[table["network"] == network]
        means = own.groupby("condition")[column].mean().reindex(conditions)
        axes.bar(np.arange(len(conditions)) + side, scale * means, 0.38, color=shade, alpha=0.5, label=label)
        if "rat" in own:
            axes.plot(own["condition"].map(conditions.index) + side, scale * own[column], ".", color=shade)
    condition_ticks(axes, conditions)


def draw(inputs: FigureInputs) -> Figure:
    group, letter = GroupNetworks(inputs, *NETWORKS), letters()
    rats, conditions = inputs.table("rat_networks"), group.conditions
    figure = new_figure(4.7, max(7.2, 1.8 * len(conditions)))
    top, bottom = strips(figure, [1, 1])
    panels = (
        (rats, "duration_s", 1, "Data per rat", "Duration (s)"),
        (rats, "significant_share", 100, "Edges per rat", "Significant pairs (%)"),
        (rats, "mean_strength", 1, "Strength per rat", "Mean r of all pairs"),
        (
            group.density[group.density["correction"] == "uncorrected"],
            "density",
            100,
            "Group network",
            "Density (%)",
        ),
    )
    for axes, (table, column, scale, title, label) in zip(top.subplots(1, len(panels)), panels, strict=True):
        _paired(axes, table, column, scale, conditions)
        axes.set_ylabel(label)
        panel(axes, next(letter), title)
    top.legend(*axes.get_legend_handles_labels(), loc="outside upper center", ncols=2)
    for axes, condition in zip(
        bottom.subplots(1, len(conditions), squeeze=False)[0], conditions, strict=True
    ):
        group.draw(axes, "duration_matched", condition, next(letter))
    group.add_key(bottom)
    return figure
