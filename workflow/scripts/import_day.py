from mesostates.jobs.running import log, running
from mesostates.readers.inventory import inventory, open_rows
from mesostates.storage.netcdf import write_dataset

with running(snakemake.log[0]):
    rows = snakemake.params.rows
    recordings = open_rows(rows, snakemake.params.options)
    for note in dict.fromkeys(note for recording in recordings for note in recording.notes):
        log.info(note)
    found = inventory(recordings, [row["condition"] for row in rows])
    write_dataset(found, snakemake.output[0], snakemake.params.settings)
