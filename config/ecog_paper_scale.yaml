# One simulated rat at the size of Konno et al. 2021: four hours of 32 channels at 2 kHz, an episode every 3.5 s.
# It writes 1.8 GB of raw files and about 4 GB of results.
studies:
  - name: ecog_paper_scale
    recordings: config/demo/ecog_paper_scale_recordings.tsv
    channels: config/demo/ecog_channels.tsv
    simulate: ecog
    analyses: [propagation]
    settings:
      downsample: {rate_hz: 2000}
      propagation: {ttl_line: 1}
