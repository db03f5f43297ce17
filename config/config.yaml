results_dir: results
seed: 0
studies:
  - name: novelty
    simulate: novelty
    recordings: config/demo/novelty_recordings.tsv
    channels: config/demo/novelty_channels.tsv
    analyses: [microstates, connectivity]
