"""Decimation, filters, references, breaks and artefacts."""
