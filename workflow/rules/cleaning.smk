"""The cleaning that all analyses share, and its record."""


def day_exclusions(wildcards):
    return study_of(wildcards).exclusions_of(wildcards.rat, wildcards.day)


rule find_bad_data:
    """Mark bad channels and spans, by rule and from the exclusions sheet."""
    input:
        lfp=day_file("lfp.nc"),
    output:
        day_file("quality.nc"),
    log:
        day_log("find_bad_data"),
    benchmark:
        timing(day_log("find_bad_data"))
    resources:
        mem_mb=memory_mb(600, 0.2),
        runtime=minutes(5, 1),
    params:
        settings=settings("cleaning"),
        exclusions=day_exclusions,
        code=code_hash("find_bad_data"),
    script:
        "../scripts/find_bad_data.py"
