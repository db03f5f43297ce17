results_dir: results
seed: 0
studies:
  - name: novelty
    simulate: novelty
    recordings: config/demo/novelty_recordings.tsv
    channels: config/demo/novelty_channels.tsv
    analyses: [microstates, connectivity]
    settings:
      microstates: {gev_surrogates: 40, surrogates_per_job: 40, coupling_surrogates: 20, region_shifts: 39}
