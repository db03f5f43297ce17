"""Fig. 5 for either pair of behavioural states."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from mesostates.figures.inputs import FigureInputs
from mesostates.figures.microstates.parts import LABELS, LIGHT, paired_bars
from mesostates.figures.parts import day_name, dots, in_order, only_needs
from mesostates.figures.style import BLACK, GREY, colour, new_figure, panel, region_colour


def _over_days(axes: Axes, rows: pd.DataFrame) -> None:
    states = range(rows["average_state"].max() + 1)
    # With one day nothing can recur, and its maps are all there is to show.
    shown = rows[rows["recurs"]] if rows["day"].nunique() > 1 else rows
    for state in states:
        dots(
            axes,
            state,
            shown.loc[shown["average_state"] == state, "difference"],
            colour(state),
            0.4,
            size=3.5,
        )
    axes.axhline(0, color=GREY, linewidth=0.5)
    axes.set_xticks(states, [str(state + 1) for state in states])
    axes.set(xlabel="The rat's average microstate", xlim=(-0.6, len(states) - 0.4))


def _pooled(axes: Axes, rows: pd.DataFrame) -> None:
    labels = []
    for x, region in enumerate(in_order(rows["region"])):
        own = rows[(rows["region"] == region) & rows["z"].notna()]
        dots(axes, x, own["z"], region_colour(x), 0.6)
        labels.append(f"{region}\n{own['significant'].mean():.0%}" if len(own) else region)
    for sign in (-1, 1):
        axes.axhline(sign * rows["significant_z"].iloc[0], color=GREY, linewidth=0.5, linestyle="--")
    axes.set_xticks(range(len(labels)), labels)
    axes.set(xlabel="Region, and its share of significant z", xlim=(-0.6, len(labels) - 0.4))
    axes.set_ylabel(f"z against {rows['n_surrogates'].iloc[0]} shifts")


def draw_modulation(inputs: FigureInputs, contrast: str, inactive: str, active: str, needed: str) -> Figure:
    table = inputs.table("modulation")
    table = table[table["contrast"] == contrast]
    known = table.dropna(subset="difference")
    if known.empty:
        return only_needs(needed)
    rat, day, region = known.iloc[0][["rat", "day", "region"]]
    figure = new_figure(5.6)
    grid = figure.subplots(3, 3)
    for number, (name, (one, days, pooled)) in enumerate(
        zip(in_order(table["property"]), grid.T, strict=True), 1
    ):
        rows = table[table["property"] == name]
        own = rows[(rows["rat"] == rat) & (rows["region"] == region)]
        example = own[own["day"] == day]
        paired_bars(one, example["inactive"], example["active"])
        one.set_ylabel(LABELS[name])
        _over_days(days, own)
        days.set_ylabel(f"{LABELS[name]},\n{inactive} − {active}")
        _pooled(pooled, rows)
        panel(one, f"A{number}", f"{region} ({day_name(rat, day)})")
        panel(days, f"B{number}", f"{region}, each day of {rat}")
        panel(pooled, f"C{number}", LABELS[name].partition(" (")[0])
    marks = [Patch(color=BLACK, label=inactive), Patch(color=BLACK, alpha=LIGHT, linewidth=0, label=active)]
    grid[0, 0].margins(y=0.25)
    grid[0, 0].legend(
        handles=marks, ncols=2, loc="upper center", borderaxespad=0, handlelength=1, columnspacing=1
    )
    return figure
