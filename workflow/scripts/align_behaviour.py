from functools import partial

from mesostates.behaviour.align import align_behaviour
from mesostates.jobs.running import running
from mesostates.readers.edges import rising_edges_s
from mesostates.signal.timeline import read_timeline
from mesostates.storage.netcdf import write_dataset

with running(snakemake.log[0]):
    edges = partial(rising_edges_s, snakemake.input.inventory, asked_by="the sheet's `sync_line`")
    settings = snakemake.params.settings
    behaviour = align_behaviour(snakemake.params.rows, read_timeline(snakemake.input.lfp), edges, settings)
    write_dataset(behaviour, snakemake.output[0], settings)
