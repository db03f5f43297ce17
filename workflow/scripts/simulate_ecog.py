from pathlib import Path

from mesostates.jobs.running import running
from mesostates.simulate.ecog import simulate_ecog_day
from mesostates.storage.netcdf import write_dataset

with running(snakemake.log[0]):
    params, names, raw = snakemake.params, snakemake.wildcards, Path(snakemake.output.raw)
    truth = simulate_ecog_day(names.rat, names.day, params.rows, params.channels, raw, params.settings)
    write_dataset(truth, snakemake.output.truth, params.settings)
