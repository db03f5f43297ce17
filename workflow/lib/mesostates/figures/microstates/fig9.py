"""Fig. 9: the summary, drawn from the data."""

from matplotlib.figure import Figure

from mesostates.figures.inputs import FigureInputs
from mesostates.figures.microstates.parts import (
    BEHAVIOURS,
    draw_weights,
    mean_over_days,
    richest_day,
    state_name,
)
from mesostates.figures.parts import day_name, in_order, only_needs, strips
from mesostates.figures.style import needs, new_figure, panel, region_colour


def draw(inputs: FigureInputs) -> Figure:
    states = richest_day(inputs.table("dominant_states"))
    if states.empty:
        return only_needs("tracks with long rests or object interaction")
    rat, day = states.iloc[0][["rat", "day"]]
    maps, spectra = (
        inputs.table("maps").query("rat == @rat and day == @day"),
        inputs.table("dominant_spectra"),
    )
    regions = in_order(states.loc[states["dominant"], "region"])
    figure = new_figure(4.0)
    for part, (behaviour, (label, shade)) in zip(strips(figure, [1, 1]), BEHAVIOURS.items(), strict=True):
        part.suptitle(
            f"{label}: dominant microstates ({day_name(rat, day)})", x=0.01, ha="left", fontweight="bold"
        )
        dominant = states[states["dominant"] & (states["behaviour"] == behaviour)]
        if dominant.empty:
            needs(part.subplots(), f"more {label.lower()}")
            continue
        *row, spectrum = part.subplots(1, len(dominant) + 1, width_ratios=[1] * len(dominant) + [2.6])
        for axes, each in zip(row, dominant.itertuples(), strict=True):
            image = draw_weights(
                axes, inputs, maps[(maps["region"] == each.region) & (maps["state"] == each.state)]
            )
            axes.set_title(each.region, color=region_colour(regions.index(each.region)), fontweight="bold")
            axes.set_xlabel(f"{state_name(each.state)}\n{each.coverage:.0%} of the time")
        part.colorbar(image, ax=row, ticks=[-1, 0, 1], label="Weight / largest", aspect=18)
        own = spectra[spectra["behaviour"] == behaviour]
        mean_over_days(spectrum, own, "frequency_hz", "z", shade)
        spectrum.set(xlabel="Frequency (Hz)", ylabel="Power (z)")
        panel(spectrum, "", "Their cross-spectra on all days")
    return figure
