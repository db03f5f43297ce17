"""Raw files with planted truth, for studies that ask for them. No analysis reads the truth."""


def raw_folder(kind):
    """A simulated day's raw files. Its rows' `ephys` and `tracks` must lie in <kind>/<rat>/<day>/."""
    return STUDY + "/raw/" + kind + "/{rat}/{day}"


def truth_file(kind):
    return STUDY + "/truth/" + kind + "/{rat}/{day}.nc"


def simulated_raw(wildcards):
    """Input function: the day's raw folder if the workflow writes it, and nothing for real recordings."""
    kind = study_of(wildcards).simulate
    return [raw_folder(kind).format(**wildcards)] if kind else []
