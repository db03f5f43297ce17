# From raw recordings to lfp.nc.

from mesostates.readers.source_files import source_files
from mesostates.study.columns import READER_OPTIONS
from mesostates.study.fingerprint import fingerprint


def raw_fingerprint(wildcards):
    rows = study_of(wildcards).rows_of(wildcards.rat, wildcards.day, ["ephys"])
    return fingerprint(*sorted({file for row in rows for file in source_files(Path(row["ephys"]))}))


def raw_state(wildcards):
    """Real raw files are a param, not an input, so that Snakemake never touches them."""
    return "" if study_of(wildcards).simulate else raw_fingerprint(wildcards).digest


def minutes_for_raw(wildcards, attempt):
    """Allows for a network disk that gives 20 MB/s."""
    return math.ceil(attempt * (5 + raw_fingerprint(wildcards).size_mb / 1200))


def channel_regions(wildcards):
    """Pairs, since the order matters and dicts compare equal in any order."""
    return [[row["channel"], row["region"]] for row in study_of(wildcards).channels_of(wildcards.rat)]


rule import_day:
    """Record what is in the day's raw files: channels, scale, TTL edges and gaps."""
    input:
        simulated_raw,
    output:
        day_file("import.nc"),
    log:
        day_log("import_day"),
    group:
        "ingest"
    resources:
        mem_mb=memory_mb(1000),
        runtime=minutes_for_raw,
    params:
        settings=settings(),
        rows=sheet_rows("condition", "ephys", *READER_OPTIONS),
        options=READER_OPTIONS,
        raw=raw_state,
        code=code_hash("import_day"),
    script:
        "../scripts/import_day.py"


rule downsample:
    """Stream the raw samples once, into the day's joined signal."""
    input:
        simulated_raw,
        inventory=day_file("import.nc"),
    output:
        day_file("lfp.nc"),
    log:
        day_log("downsample"),
    group:
        "ingest"
    resources:
        mem_mb=memory_mb(1000),
        runtime=minutes_for_raw,
    params:
        settings=settings("downsample"),
        rows=sheet_rows("condition", "ephys", "start_s", "stop_s", *READER_OPTIONS),
        options=READER_OPTIONS,
        channels=channel_regions,
        raw=raw_state,
        code=code_hash("downsample"),
    script:
        "../scripts/downsample.py"
