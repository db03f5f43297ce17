"""Statistics that more than one analysis uses."""
