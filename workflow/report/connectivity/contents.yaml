title: Channel clusters and their networks
paper: Dede et al. 2022, J Neurophysiol 128:1
methods: >-
  Each region's good channels were {% if connectivity.average_reference %}referenced to their average and {% endif %}notched
  at {{ connectivity.line_hz }} Hz.
  {% if connectivity.ica %}Independent components with line or muscle spectra were removed.{% endif %}
  {% if connectivity.covariance_max_z %}Windows of {{ connectivity.covariance_window_ms }} ms with outlying covariance
  (z > {{ connectivity.covariance_max_z }}) were dropped.{% endif %}
  {% if connectivity.interaction_only %}Conditions with an object were limited to interaction with it.{% endif %}
  {% if connectivity.stationary_only %}Only stationary periods were used.{% endif %}
  Channels were correlated in {{ connectivity.epoch_s }} s epochs at {{ connectivity.n_frequencies }} frequencies from
  {{ connectivity.lowest_hz }} to {{ connectivity.highest_hz }} Hz, pooled over each rat's days, and clustered by DBSCAN
  (k = {{ connectivity.min_points }}). Clusters with a net agreement under {{ connectivity.min_net_agreement }} over
  {{ connectivity.folds }} folds were discarded. Bands were
  {% if connectivity.band_edges_hz %}set in advance{% else %}found from the NMI between frequencies{% endif %},
  and each cluster of a band's consensus was reduced to one signal by generalised eigendecomposition. The
  {% if connectivity.orthogonalise %}orthogonalised {% endif %}amplitude envelopes of each pair were correlated and tested
  against {{ connectivity.shifts }} shifts by whole epochs (p ≤ {{ connectivity.alpha }}). The group network holds the
  edges found in at least {{ (100 * connectivity.group_share) | round | int }}% of the rats.
tables: [statistics, findings, controls, behaviour_states, data_used, frequency_cells, band_schemes, edges, anova_strength]
figures:
  fig1:
    title: "Fig. 1: Behaviour and memory"
    tables: [example_pose, example_path, speeds, memory, state_means]
  fig2:
    title: "Fig. 2: Power spectra"
    tables: [spectra, channel_power, state_means]
    positions: true
  fig3:
    title: "Fig. 3: Clustering and its validation"
    tables: [frequency_clusters]
    summaries: [cluster_example]
  fig4:
    title: "Fig. 4: Characteristics of the clusters"
    tables: [validity_histograms, cluster_profile]
  fig5:
    title: "Fig. 5: Frequency bands"
    tables: [bands]
    summaries: [bands, cluster_example]
  fig6:
    title: "Fig. 6: Stability of the clusters"
    tables: [anmi, anmi_means, anova_anmi_conditions, anova_anmi_bands, band_labels]
    positions: true
  fig7:
    title: "Fig. 7: Networks between clusters"
    tables: [group_edges, group_nodes, group_density, band_changes, nodes, summed_strength, bands]
  figS3_1:
    title: "Fig. S3-1: The choice of k"
    tables: [silhouette_by_k]
  figS7_1:
    title: "Fig. S7-1: Connectivity and memory"
    tables: [memory_correlations, memory_points, memory_days]
  figS7_2:
    title: "Fig. S7-2: Whole regions in place of clusters"
    tables: [group_edges, group_nodes, group_density]
  duration_matched:
    title: "Control: Networks at equal durations"
    tables: [rat_networks, group_edges, group_nodes, group_density]
