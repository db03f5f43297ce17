"""One module per raw format, one Recording type."""
