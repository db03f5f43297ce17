# One simulated day of the papers' size: 192 channels x 20 min at 30 kHz. Needs about 17 GB of disk.
studies:
  - name: paper_scale
    simulate: novelty
    recordings: config/demo/paper_scale_recordings.tsv
    channels: config/demo/paper_scale_channels.tsv
    analyses: [microstates, connectivity]
    settings:
      simulate: {raw_rate_hz: 30000}
