"""Fig. 3: GEV against channel-shifted surrogates."""

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mesostates.figures.inputs import FigureInputs
from mesostates.figures.microstates.parts import MAPS, stacked_traces
from mesostates.figures.parts import day_name, in_order, only_needs
from mesostates.figures.style import BLACK, BLUE, GREY, VERMILION, needs, new_figure, panel, region_colour

CHANNELS_SHOWN = 5


def _method(axes: Axes, example: xr.Dataset, swapped: bool) -> None:
    shown = np.flatnonzero(np.isfinite(example["maps"].values[0]))[:CHANNELS_SHOWN]
    signal, pivots = (
        example["swapped" if swapped else "signal"].values[:, shown],
        example["pivot"].values[shown],
    )
    samples = np.arange(len(signal))[:, None]
    early = samples >= len(signal) - pivots if swapped else samples < pivots
    gap = 5 * float(signal.std())
    for part, shade in ((early, BLUE), (~early, VERMILION)):
        stacked_traces(
            axes, example["time"].values, np.where(part, signal, np.nan), gap, color=shade, linewidth=0.6
        )
    axes.set_ylabel(f"Channels, {gap:.3g} µV apart")


def _one_day(axes: Axes, test: pd.Series, null: pd.DataFrame) -> None:
    own = null[(null[["rat", "day", "region"]] == test[["rat", "day", "region"]]).all(axis=1)]
    axes.hist(own["gev"], 100, range=(0, 1), color=GREY, label=f"{len(own)} surrogates")
    axes.locator_params(axis="y", integer=True)
    axes.axvline(test["gev"], color=VERMILION, label=f"data, p = {test['p']:.3f}")
    axes.set(xlabel="GEV", ylabel="Surrogates (count)", xlim=(0, 1), ylim=(0, 1.05 * len(own)))
    axes.legend(
        loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2, borderaxespad=0, columnspacing=1, handlelength=1
    )
    axes.set_title(
        f"B  {test['region']} ({day_name(test['rat'], test['day'])})", loc="left", fontweight="bold", pad=14
    )


def _all_days(axes: Axes, tests: pd.DataFrame, statistics: pd.DataFrame) -> None:
    pooled = statistics[
        (statistics["statistic"] == "GEV of data and of surrogates") & (statistics["unit"] == "day")
    ]
    for index, region in enumerate(in_order(tests["region"])):
        own, result = tests[tests["region"] == region], pooled[pooled["group"] == region].iloc[0]
        label = (
            region
            if np.isnan(result["p"])
            else f"{region}: r = {result['estimate']:.2f}, p = {result['p']:.2g}"
        )
        axes.plot(
            own["gev"],
            own["surrogate_median"],
            "os^Dv"[index % 5],
            color=region_colour(index),
            alpha=0.7,
            mew=0,
            label=label,
        )
    axes.plot(
        *tests.iloc[0][["gev", "surrogate_median"]],
        "o",
        ms=7,
        mfc="none",
        color=VERMILION,
        label="the day in B",
    )
    axes.plot([0, 1], [0, 1], color=BLACK, linewidth=0.5, linestyle="--")
    axes.set(xlabel="GEV of the data", ylabel="Median GEV of the surrogates", xlim=(0, 1), ylim=(0, 1))
    axes.legend(loc="upper left", borderaxespad=0.1, handletextpad=0.2)


def draw(inputs: FigureInputs) -> Figure:
    example, tests = inputs.summary("example"), inputs.table("gev_tests")
    if not example.data_vars:
        return only_needs(MAPS)
    figure = new_figure(4.3)
    axes = figure.subplot_mosaic("12;BC", height_ratios=[1, 1.5])
    for name, title in (
        ("1", "Data, with a random pivot per channel"),
        ("2", "Surrogate: swapped around the pivots"),
    ):
        _method(axes[name], example, swapped=name == "2")
        panel(axes[name], f"A{name}", title)
    panel(axes["C"], "C", "All days")
    if tests.empty:
        panel(axes["B"], "B")
        for name in "BC":
            needs(axes[name], "microstates.gev_surrogates above 0")
    else:
        _one_day(axes["B"], tests.iloc[0], inputs.table("surrogate_gev"))
        _all_days(axes["C"], tests, inputs.table("statistics"))
    return figure
