# Snakemake applies this profile to every run. After a kill, unfinished jobs are simply done again.
rerun-incomplete: true
