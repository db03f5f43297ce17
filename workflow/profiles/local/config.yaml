# One machine: snakemake --profile workflow/profiles/local
cores: all
keep-going: true
rerun-incomplete: true

# Uncomment to keep the jobs' summed memory within what the machine has.
# resources: {mem_mb: 16000}
