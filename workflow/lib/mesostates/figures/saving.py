"""Writing a figure, with the notice that simulated data must carry."""

from collections.abc import Iterable
from pathlib import Path

from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine

from mesostates.figures.style import VERMILION
from mesostates.storage.atomic import atomic

SIMULATED_NOTICE = "SIMULATED DATA with planted effects. Not a replication."
NOTICE_HEIGHT_IN = 0.18


def _add_notice(figure: Figure) -> None:
    share = NOTICE_HEIGHT_IN / figure.get_figheight()
    engine = figure.get_layout_engine()
    if isinstance(engine, ConstrainedLayoutEngine):
        engine.set(rect=(0, share, 1, 1 - share))
    figure.text(
        0.5, share / 2, SIMULATED_NOTICE, ha="center", va="center", color=VERMILION, fontweight="bold"
    )


def save_figure(figure: Figure, paths: Iterable[str | Path], simulated: bool) -> None:
    if simulated:
        _add_notice(figure)
    for path in map(Path, paths):
        kind = path.suffix.removeprefix(".")
        with atomic(path) as partial:
            # Without its date, the same figure is the same file.
            figure.savefig(partial, format=kind, metadata={"CreationDate": None} if kind == "pdf" else None)
        # The layout is most of the drawing time, and the next format can keep it.
        figure.set_layout_engine("none")
