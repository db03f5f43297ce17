"""Names and panels that several microstate figures share."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.image import AxesImage

from mesostates.arrays import Array
from mesostates.figures.inputs import FigureInputs
from mesostates.figures.probe import draw_map
from mesostates.figures.style import BLACK, GREY, PINK, colour

MAPS = "a region with three good channels and enough kept data"
LABELS = {
    "coverage": "Coverage (share of time)",
    "occurrence_per_s": "Occurrence (1/s)",
    "median_duration_ms": "Median duration (ms)",
    "mean_correlation": "Mean spatial correlation",
    "gev": "GEV (share of variance)",
}
BEHAVIOURS = {"long_rest": ("Long rest", PINK), "interaction": ("Object interaction", GREY)}
LIGHT = 0.4  # the opacity of the second of two bars


def state_name(state: int) -> str:
    return f"MS {state + 1}"


def richest_day(states: pd.DataFrame) -> pd.DataFrame:
    """The rows of the first day with the most dominant states; none if no day has any."""
    counts = states.groupby(["rat", "day"], sort=False)["dominant"].sum()
    rat, day = counts.idxmax()
    return states[(states["rat"] == rat) & (states["day"] == day) & counts.any()]


def draw_weights(axes: Axes, inputs: FigureInputs, rows: pd.DataFrame, sign: float = 1) -> AxesImage:
    """One map, from its rows of a table with the columns rat, channel and weight."""
    positions = inputs.positions(rows["rat"].iloc[0], rows["channel"].tolist())
    return draw_map(axes, sign * rows["weight"].to_numpy(float), positions)


def paired_bars(axes: Axes, first: Sequence[float], second: Sequence[float]) -> None:
    """For each state, a solid and a light bar in its colour."""
    states = np.arange(len(first))
    shades = [colour(state) for state in range(len(first))]
    axes.bar(states - 0.2, first, 0.38, color=shades)
    axes.bar(states + 0.2, second, 0.38, color=shades, alpha=LIGHT)
    axes.set_xticks(states, map(str, states + 1))
    axes.set_xlabel("Microstate")


def stacked_traces(axes: Axes, time_ms: Array, signal: Array, gap: float, **style: Any) -> None:
    """Channels from the top down, `gap` apart."""
    axes.plot(time_ms, signal - gap * np.arange(signal.shape[1]), **style)
    axes.set(yticks=[], xlabel="Time (ms)", xlim=(time_ms[0], time_ms[-1]))
    axes.spines["left"].set_visible(False)


def mean_over_days(
    axes: Axes, table: pd.DataFrame, x: str, y: str, shade: str, label: str = "", each: str = ""
) -> None:
    """A thin line for each day, in the colour `each` if given, under their mean."""
    curves = table.pivot_table(y, x, ["rat", "day"])
    if len(curves):
        axes.plot(curves.index, curves.to_numpy(), color=each or shade, linewidth=0.4, alpha=0.5)
        axes.plot(curves.index, curves.mean(axis=1), color=shade, linewidth=1.4, label=label)


def series_grid(axes: Axes, regions: Sequence[str], n_states: int) -> None:
    """Name the regions on a matrix whose rows and columns are region x state."""
    centres = (np.arange(len(regions)) + 0.5) * n_states - 0.5
    axes.set_xticks(centres, regions)
    axes.set_yticks(centres, regions, rotation=90, va="center")
    axes.tick_params(length=0)
    axes.spines[:].set_visible(True)
    for border in np.arange(1, len(regions)) * n_states - 0.5:
        axes.axhline(border, color=BLACK, linewidth=0.5)
        axes.axvline(border, color=BLACK, linewidth=0.5)
