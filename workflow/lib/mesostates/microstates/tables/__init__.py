"""From the days' results to the study's tables. Each module has one `tabulate(sources, settings)`."""
