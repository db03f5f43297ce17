from mesostates.jobs.running import running
from mesostates.propagation.pooling import pool_days
from mesostates.propagation.states import find_states
from mesostates.storage.netcdf import open_dataset, write_dataset

with running(snakemake.log[0]):
    settings, paths = snakemake.params.settings, snakemake.input.lags
    days = {day: open_dataset(path) for (_, day), path in zip(snakemake.params.days, paths, strict=True)}
    states = find_states(pool_days(days, settings["delay"]), settings, snakemake.wildcards.rat)
    write_dataset(states, snakemake.output[0], settings)
