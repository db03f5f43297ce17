"""Small helpers that the figures of all analyses share."""

import textwrap
from collections.abc import Iterable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from mesostates.figures.style import BLACK, needs, new_figure


def spoken(name: str, width: int = 30) -> str:
    return textwrap.fill(str(name).replace("_", " "), width, break_long_words=False)


def in_order(values: Iterable[str]) -> list[str]:
    return list(dict.fromkeys(values))


def only_needs(what: str) -> Figure:
    """A whole figure that cannot be drawn."""
    figure = new_figure(1.6, 4.2)
    needs(figure.subplots(), what, 50)
    return figure


def dots(axes: Axes, x: float, values: ArrayLike, shade: str, width: float = 0.5, **style: Any) -> None:
    """Each value as a dot, spread evenly over `width`, and their median as a bar."""
    known = np.asarray(values, float)
    known = known[np.isfinite(known)]
    if len(known):
        spread = width * ((np.arange(len(known)) * 0.618 + 0.5) % 1 - 0.5)
        axes.plot(
            x + spread,
            known,
            **({"marker": "o", "ls": "", "color": shade, "ms": 2.2, "mew": 0, "alpha": 0.8} | style),
        )
        axes.hlines(np.median(known), x - 0.6 * width, x + 0.6 * width, color=BLACK, linewidth=0.8, zorder=3)
