"""Raw files with planted truth."""
