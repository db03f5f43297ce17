from mesostates.jobs.running import running
from mesostates.propagation.conclusions import conclusion_tables
from mesostates.propagation.tables import data_tables, example_episode, example_rat
from mesostates.storage.netcdf import open_dataset, write_dataset
from mesostates.storage.tables import write_table

with running(snakemake.log[0]):
    settings = snakemake.params.settings
    rats = dict(zip(snakemake.params.rats, map(open_dataset, snakemake.input.rats), strict=True))
    shown = example_rat(rats, settings["example_rat"])
    example = example_episode(shown, rats[shown])
    write_dataset(example, snakemake.output.example, settings)
    tables = data_tables(rats, example)
    for name, table in (tables | conclusion_tables(tables)).items():
        write_table(table, snakemake.output[f"table_{name}"])
