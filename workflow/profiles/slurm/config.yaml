# SLURM: snakemake --profile profiles/slurm
executor: slurm

# Your site's settings:
# default-resources:
#   slurm_account: my_lab
#   slurm_partition: short
# Without SLURM's accounting database, also:
# slurm-status-command: squeue
# slurm-no-account: true

jobs: 100
# Small jobs are submitted in groups, and this many of a group's jobs run side by side.
cores: 2
local-cores: 1
group-components: {figures: 12, day_summaries: 4}
# A failed job is tried twice more, with twice and then three times the memory and time.
retries: 2
keep-going: true
latency-wait: 60
