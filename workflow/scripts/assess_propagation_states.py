from mesostates.jobs.running import running
from mesostates.propagation.rat import assess_states
from mesostates.storage.netcdf import load_dataset, write_dataset

with running(snakemake.log[0]):
    params, states = snakemake.params, load_dataset(snakemake.input.states)
    assessed = assess_states(states, params.positions, params.settings, snakemake.wildcards.rat)
    write_dataset(assessed, snakemake.output[0], params.settings)
