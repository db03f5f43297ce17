from functools import partial

from mesostates.jobs.randomness import random_stream
from mesostates.jobs.running import running
from mesostates.propagation.day import measure_day
from mesostates.readers.edges import rising_edges_s
from mesostates.signal.quality import read_quality
from mesostates.storage.netcdf import read_signal, write_dataset

with running(snakemake.log[0]):
    settings, files, names = snakemake.params.settings, snakemake.input, snakemake.wildcards
    quality, events_s = read_quality(files.quality), None
    if settings["ttl_line"] is not None:
        events_s = {
            condition: rising_edges_s(
                files.inventory, condition, settings["ttl_line"], "propagation.ttl_line"
            )
            for condition in quality.timeline.conditions
        }
    rng = random_stream(settings["seed"], "propagation lags", names.rat, names.day)
    lags = measure_day(partial(read_signal, files.lfp, "lfp"), quality, events_s, settings, rng)
    write_dataset(lags, snakemake.output[0], settings)
