from importlib import import_module

from mesostates.figures.inputs import FigureInputs
from mesostates.figures.saving import save_figure
from mesostates.jobs.running import running

with running(snakemake.log[0]):
    draw = import_module(f"mesostates.{snakemake.params.module}").draw
    figure = draw(FigureInputs(list(snakemake.input), snakemake.params.positions))
    save_figure(figure, snakemake.output, snakemake.params.settings["simulated"])
