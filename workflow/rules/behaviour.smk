# DeepLabCut tracks, turned into behavioural states on the signal's clock.

from mesostates.study.fingerprint import fingerprint


def track_files(wildcards):
    """Fingerprint of the day's track files. Simulated ones are inputs, and may not exist yet."""
    study = study_of(wildcards)
    rows = [] if study.simulate else study.rows_of(wildcards.rat, wildcards.day, ["tracks"])
    return fingerprint(*dict.fromkeys(Path(row["tracks"]) for row in rows if row["tracks"]))


def alignment_memory_mb(wildcards, input, attempt):
    return memory_mb(600 + 15 * track_files(wildcards).size_mb, 0.2)(wildcards, input, attempt)


rule align_behaviour:
    """Time each video frame, and mark movement and object interaction at every sample."""
    input:
        lfp=day_file("lfp.nc"),
        inventory=day_file("import.nc"),
        raw=simulated_raw,
    output:
        day_file("behaviour.nc"),
    log:
        day_log("align_behaviour"),
    group:
        "ingest"
    resources:
        mem_mb=alignment_memory_mb,
        runtime=minutes(10),
    params:
        rows=sheet_rows(
            "condition",
            "ephys",
            "stream",
            "tracks",
            "individual",
            "sync_line",
            "fps",
            "tracks_start_s",
            "object_radius_px",
        ),
        track_files=lambda w: track_files(w).digest,
        settings=settings("behaviour.align"),
        code=code_hash("align_behaviour"),
    script:
        "../scripts/align_behaviour.py"
