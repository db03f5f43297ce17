# One machine: snakemake --profile profiles/local
cores: all
keep-going: true

# Uncomment to keep the jobs' summed memory within what the machine has.
# resources: {mem_mb: 16000}
