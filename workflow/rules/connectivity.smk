"""Channel clusters and their envelope networks (Dede et al. 2022), from each day's signal to each rat's."""


rule clean_for_connectivity:
    """Reference, notch, remove line and muscle components, and drop windows of outlying covariance."""
    input:
        lfp=day_file("lfp.nc"),
        quality=day_file("quality.nc"),
    output:
        day_file("connectivity_cleaning.nc"),
    log:
        day_log("clean_for_connectivity"),
    benchmark:
        timing(day_log("clean_for_connectivity"))
    resources:
        mem_mb=memory_mb(700, 1.6),
        runtime=minutes(5, 5),
    params:
        settings=settings("seed", "connectivity.clean"),
        code=code_hash("clean_for_connectivity"),
    script:
        "../scripts/clean_for_connectivity.py"
