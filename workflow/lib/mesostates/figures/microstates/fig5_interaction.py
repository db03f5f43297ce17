"""Fig. 5 again, for object interaction, which the paper reports without a figure."""

from matplotlib.figure import Figure

from mesostates.figures.inputs import FigureInputs
from mesostates.figures.microstates.modulation_panels import draw_modulation


def draw(inputs: FigureInputs) -> Figure:
    needed = "tracks, object_radius_px, and time both at and away from the object"
    return draw_modulation(inputs, "interaction", "away", "interacting", needed)
