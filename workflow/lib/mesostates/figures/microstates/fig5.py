"""Fig. 5: microstate properties at rest and in movement."""

from matplotlib.figure import Figure

from mesostates.figures.inputs import FigureInputs
from mesostates.figures.microstates.modulation_panels import draw_modulation


def draw(inputs: FigureInputs) -> Figure:
    return draw_modulation(inputs, "movement", "stationary", "moving", "tracks with both rest and movement")
