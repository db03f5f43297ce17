"""LFP microstates, cluster connectivity and propagation states."""

__version__ = "0.1.0"
