# Each study's page, and the targets that can be asked for by name.

from mesostates.study.contents import contents, table_names, text_hash


report: "../report/workflow.rst"


def figures_of(study, part):
    """`part` is an analysis, or "quality"."""
    if part == "quality":
        stems = [QUALITY_FIGURE.format(study=study.name, rat=rat, day=day) for rat, day in study.days]
        return [f"{stem}.png" for stem in stems]
    return [figure_file(part, name, "png").format(study=study.name) for name in contents(part)["figures"]]


def tables_of(study, part):
    tables = QUALITY_TABLES if part == "quality" else [table_file(part, name) for name in table_names(part)]
    return [table.format(study=study.name) for table in tables]


def parts_of(study):
    return ["quality", *study.analyses]


def results_of(*parts):
    """The figures and tables of these parts, in every study that has them."""
    wanted = [(study, part) for study in STUDIES.values() for part in parts_of(study) if part in parts]
    return [path for study, part in wanted for path in figures_of(study, part) + tables_of(study, part)]


def page_figures(wildcards):
    """The page only links to figures, so redrawing one leaves it as it is."""
    study = study_of(wildcards)
    return [ancient(path) for part in parts_of(study) for path in figures_of(study, part)]


def page_tables(wildcards):
    study = study_of(wildcards)
    return [path for part in parts_of(study) for path in tables_of(study, part)]


def page_settings(wildcards):
    study = study_of(wildcards)
    return {
        section: study.settings[section] for section in ("seed", "cleaning", "behaviour", *study.analyses)
    }


rule study_page:
    """The study on one page."""
    input:
        figures=page_figures,
        tables=page_tables,
    output:
        f"{STUDY}/index.html",
    log:
        study_log("study_page"),
    localrule: True
    params:
        analyses=lambda w: list(study_of(w).analyses),
        settings=page_settings,
        simulated=lambda w: study_of(w).simulated,
        text=text_hash(),
        code=code_hash("study_page"),
    script:
        "../scripts/study_page.py"


rule quality:
    """Cleaning alone: each day's quality figure, and the tables of what was removed."""
    input:
        results_of("quality"),


rule microstates:
    """The figures and tables of Mishra et al. 2021."""
    input:
        results_of("microstates"),


rule connectivity:
    """The figures and tables of Dede et al. 2022."""
    input:
        results_of("connectivity"),


rule propagation:
    """The figures and tables of Konno et al. 2021."""
    input:
        results_of("propagation"),
