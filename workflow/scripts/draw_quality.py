import json

from mesostates.figures.parts import day_name
from mesostates.figures.quality import draw_quality
from mesostates.figures.saving import save_figure
from mesostates.jobs.running import running
from mesostates.storage.netcdf import load_dataset

with running(snakemake.log[0]):
    quality = load_dataset(snakemake.input.quality, with_time=False)
    cleaning = next(map(load_dataset, snakemake.input.connectivity), None)
    used = json.loads(quality.attrs["settings"])
    title = day_name(snakemake.wildcards.rat, snakemake.wildcards.day)
    figure = draw_quality(quality, cleaning, title, used["artefact_sd"] if used["automatic"] else None)
    save_figure(figure, snakemake.output, used["simulated"])
