"""Fig. 8: distributions of the microstates' properties."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from mesostates.figures.inputs import FigureInputs
from mesostates.figures.microstates.parts import LABELS, MAPS
from mesostates.figures.parts import in_order, only_needs
from mesostates.figures.style import new_figure, panel, region_colour

BINS = 20
HEIGHT_IN = 1.25


def draw(inputs: FigureInputs) -> Figure:
    properties, fits, durations = map(inputs.table, ("properties", "fits", "durations"))
    regions = in_order(fits.dropna(subset="gev")["region"])
    if not regions:
        return only_needs(MAPS)
    figure = new_figure(HEIGHT_IN * len(regions) + 0.55)
    grid = figure.subplots(len(regions), 5, squeeze=False, sharex="col", sharey="col")
    columns = [
        ("coverage", properties),
        ("occurrence_per_s", properties),
        ("gev", fits),
        ("mean_correlation", properties),
    ]
    for index, (row, region) in enumerate(zip(grid, regions, strict=True)):
        shade = region_colour(index)
        for axes, (name, table) in zip(row, columns, strict=False):
            top = 1.25 * table[name].max() if name == "occurrence_per_s" else 1
            axes.hist(
                table.loc[table["region"] == region, name].dropna(),
                np.linspace(0, top, BINS + 1),
                color=shade,
            )
            axes.set(ylabel="Days" if table is fits else "Maps", xlim=(0, top))
            axes.yaxis.set_major_locator(MaxNLocator(4, integer=True))
        runs = durations[(durations["region"] == region) & np.isfinite(durations["to_ms"])]
        row[-1].stairs(
            100 * runs["share"], [*runs["from_ms"], runs["to_ms"].iloc[-1]], fill=True, color=shade
        )
        row[-1].set(ylabel="Runs (%)", xlim=(0, runs["to_ms"].iloc[-1]))
        for axes, letter in zip(row, "ABCDE", strict=True):
            panel(axes, f"{letter}{index + 1}", region)
    for axes, label in zip(grid[-1], [*(LABELS[name] for name, _ in columns), "Duration (ms)"], strict=True):
        axes.set_xlabel(label.replace(" (share", "\n(share").replace("spatial ", "spatial\n"))
    return figure
