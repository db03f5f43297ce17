"""Small helpers that the figures of all analyses share."""

import textwrap
from collections.abc import Iterable

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure
from numpy.typing import ArrayLike

from mesostates.figures.style import BLACK, needs, new_figure


def spoken(name: str, width: int = 30) -> str:
    return textwrap.fill(str(name).replace("_", " "), width, break_long_words=False)


def day_name(rat: str, day: str) -> str:
    """Bare numbers are told apart: "rat 7, day 2"."""
    return ", ".join(
        f"{kind} {name}" if name.isdigit() else name for kind, name in (("rat", rat), ("day", day))
    )


def in_order(values: Iterable[str]) -> list[str]:
    return list(dict.fromkeys(values))


def only_needs(what: str) -> Figure:
    """A whole figure that cannot be drawn."""
    figure = new_figure(1.6, 4.2)
    needs(figure.subplots(), what, 50)
    return figure


def dots(axes: Axes, x: float, values: ArrayLike, shade: str, width: float = 0.5, size: float = 2.2) -> None:
    """Each value as a dot, spread evenly over `width`, and their median as a bar."""
    known = np.asarray(values, float)
    known = known[np.isfinite(known)]
    if len(known):
        spread = width * ((np.arange(len(known)) * 0.618 + 0.5) % 1 - 0.5)
        axes.plot(x + spread, known, "o", color=shade, markersize=size, markeredgewidth=0, alpha=0.8)
        axes.hlines(np.median(known), x - 0.6 * width, x + 0.6 * width, color=BLACK, linewidth=0.8, zorder=3)


def strips(figure: Figure, heights: list[float]) -> list[SubFigure]:
    """Rows of the figure that each lay out their own columns."""
    return list(figure.subfigures(len(heights), 1, squeeze=False, height_ratios=heights)[:, 0])
