from mesostates.jobs.running import running
from mesostates.readers.inventory import open_rows
from mesostates.signal.downsampling import write_lfp

with running(snakemake.log[0]):
    params = snakemake.params
    recordings = open_rows(params.rows, params.options)
    write_lfp(recordings, params.rows, dict(params.channels), snakemake.output[0], params.settings)
