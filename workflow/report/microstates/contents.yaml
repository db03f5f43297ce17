title: LFP microstates
paper: Mishra et al. 2021, J Neurosci 41:6864
methods: >-
  {% set m = microstates %}Each region's good channels were referenced to their average and band-passed from
  {{ m.low_hz }} to {{ m.high_hz }} Hz (Hamming-windowed sinc, {{ m.transition_hz }} Hz transitions). For each day and
  region, {{ "up to %d" % m.max_peaks if m.max_peaks else "all" }} peaks of global field power at least
  {{ m.peak_distance_ms }} ms apart were clustered into {{ m.n_states }} maps by
  {{ "modified k-means (best of %d restarts)" % m.restarts if m.clusterer == "kmeans" else "AAHC" }}. Each sample took the
  map of largest absolute correlation{{ ", if that was at least %g" % m.min_correlation if m.min_correlation else "" }}.
  {% if m.min_duration_ms %}Runs under {{ m.min_duration_ms }} ms went to their
  {{ "neighbours" if m.min_duration_method == "neighbour" else "next best map" }}.{% endif %}
  Maps were matched one to one across days, and counted as recurring at r² > {{ m.recurrence_r2 }} with the animal's average.
  {% if m.gev_surrogates %}Global explained variance was compared with that of {{ m.gev_surrogates }} surrogates, in which
  each channel was shifted circularly and the maps were fitted anew.{% endif %}
  Where there were tracks, changes with behaviour were compared with {{ m.behaviour_surrogates }} circular shifts of the
  behaviour. Activations were cross-correlated to ±{{ m.max_lag_ms }} ms, and the spectra of the correlograms were clustered
  by k-means and compared with {{ [m.coupling_surrogates, m.gev_surrogates] | min }} of the surrogates and with
  {{ m.region_shifts }} shifts of whole regions.
tables: [table1, statistics, findings, controls, average_map_properties, bad_channels, modulation_null]
figures:
  fig1:
    title: "Fig. 1: From LFP to microstates"
    tables: [number_of_maps, maps]
    summaries: [example]
    positions: true
  fig2:
    title: "Fig. 2: Maps over days"
    tables: [recurrence, recurrence_shares, maps, average_maps]
    positions: true
  fig3:
    title: "Fig. 3: GEV against surrogates"
    tables: [gev_tests, surrogate_gev, statistics]
    summaries: [example]
  fig4:
    title: "Fig. 4: Behavioural states"
    tables: [behaviour_shares, speed, removed_shares, example_paths, example_pose, statistics]
  fig5:
    title: "Fig. 5: Microstates and movement"
    tables: [modulation, modulation_consistency]
  fig5_interaction:
    title: "Fig. 5 again: Microstates and object interaction"
    tables: [modulation, modulation_consistency]
  fig6:
    title: "Fig. 6: Coupling of activations"
    tables: [pairs, spectral_clusters, cluster_silhouettes]
    summaries: [example_coupling]
  fig7:
    title: "Fig. 7: Long rests and interaction"
    tables: [dominant_states, dominant_spectra, affinity]
  fig8:
    title: "Fig. 8: Microstate properties"
    tables: [properties, fits, durations, table1]
  fig9:
    title: "Fig. 9: Summary"
    tables: [dominant_states, dominant_spectra, maps]
    positions: true
  number_of_maps:
    title: "Beyond the paper: The number of maps"
    tables: [number_of_maps]
  transitions:
    title: "Beyond the paper: The sequence of states"
    tables: [transitions, sequences, auto_information]
