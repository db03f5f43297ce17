"""Re-referencing."""

from mesostates.arrays import Samples


def average_reference(signal: Samples) -> Samples:
    """Subtract the mean over channels from each sample. Pass one region's good channels."""
    return signal - signal.mean(axis=1, keepdims=True)
