# The studies, and the helpers with which rules name their files, settings, code and resources.

import math
import os
import re
import sys
from pathlib import Path

from mesostates.errors import InputError
from mesostates.jobs.code_hash import hash_of_code, module_file
from mesostates.study.shipped import WORKFLOW
from mesostates.study.study import load_studies

# Each file has one writer, and locks fail on many cluster file systems.
os.environ.setdefault("HDF5_USE_FILE_LOCKING", "FALSE")
# glibc would hand each freed chunk back to the system, and fault it in again for the next.
os.environ.setdefault("MALLOC_MMAP_THRESHOLD_", str(2**25))
os.environ.setdefault("MALLOC_TRIM_THRESHOLD_", str(2**27))

try:
    STUDIES = load_studies(config, ", ".join(dict.fromkeys(map(str, workflow.configfiles))))
except InputError as error:
    print(f"\nmesostates: {error}\n", file=sys.stderr)
    raise WorkflowError("Mend the faults listed above. No job has started.") from None

STUDY = Path(config["results_dir"], "{study}").as_posix()


def one_of(names):
    return "|".join(map(re.escape, sorted(set(names)))) or "(?!)"


wildcard_constraints:
    study=one_of(STUDIES),
    rat=one_of(rat for study in STUDIES.values() for rat in study.rats),
    day=one_of(day for study in STUDIES.values() for _, day in study.days),


def study_file(*parts):
    return Path(STUDY, *parts).as_posix()


def day_file(name):
    return study_file("days/{rat}/{day}", name)


def rat_file(name):
    return study_file("rats/{rat}", name)


def table_file(analysis, name):
    return f"{STUDY}/tables/{analysis}/{name}.tsv"


def summary_file(analysis, name):
    """Arrays that a figure draws and that do not fit a table."""
    return f"{STUDY}/summaries/{analysis}/{name}.nc"


def day_log(name):
    return study_file("logs", name, "{rat}/{day}.log")


def rat_log(name):
    return study_file("logs", name, "{rat}.log")


def study_log(name):
    return f"{STUDY}/logs/{name}.log"


def study_of(wildcards):
    return STUDIES[wildcards.study]


def days_of(wildcards):
    """The [rat, day] pairs of the job's rat, or of its whole study, in sheet order."""
    return [[rat, day] for rat, day in study_of(wildcards).days if wildcards.get("rat", rat) == rat]


def rats_of(wildcards):
    return study_of(wildcards).rats


def each_day(pattern):
    """Input function: one file for each pair of `days_of`."""
    return lambda w: [str(pattern).format(study=w.study, rat=rat, day=day) for rat, day in days_of(w)]


def each_rat(pattern):
    """Input function: one file for each of `rats_of`."""
    return lambda w: [str(pattern).format(study=w.study, rat=rat) for rat in rats_of(w)]


def settings(*selectors):
    """Params function: a flat dict of just the named settings; see `Study.select`."""
    return lambda w: study_of(w).select(*selectors)


def sheet_rows(*columns):
    """Params function: just the named columns of the day's rows in the recordings sheet."""
    return lambda w: study_of(w).rows_of(w.rat, w.day, columns)


def code_hash(script, *modules):
    """Hash of a script and all library code that it imports, and of modules that it loads by name."""
    named = [module_file(f"mesostates.{module}") for module in modules]
    return hash_of_code(WORKFLOW / "scripts" / f"{script}.py", *named)


def size_mb(files):
    """Of those that exist; Snakemake asks again just before a job starts. Its own `size_mb` is slow to plan with."""
    return sum(os.path.getsize(file) for file in files if os.path.exists(file)) / 1e6


def memory_mb(base, per_input_mb=0.0):
    """Resource function: memory that follows the input's size, and grows with each retry."""
    return lambda wildcards, input, attempt: math.ceil(attempt * (base + per_input_mb * size_mb(input)))


def minutes(base, per_input_gb=0.0):
    """Resource function: run time that follows the input's size, and grows with each retry."""
    return lambda wildcards, input, attempt: math.ceil(
        attempt * (base + per_input_gb * size_mb(input) / 1000)
    )
