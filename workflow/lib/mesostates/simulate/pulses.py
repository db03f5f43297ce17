"""TTL pulses as the events that an acquisition system writes."""

from collections.abc import Mapping

import numpy as np

from mesostates.arrays import Array

PULSE_S = 0.005


def pulse_events(ttl_rising_s: Mapping[int, Array], clock_hz: float) -> tuple[Array, Array, Array]:
    """Each edge's tick, its line (negative where it falls) and the state of all lines after it."""
    ticks, states = [np.empty(0, np.int64)], [np.empty(0, np.int64)]
    for line, rising_s in ttl_rising_s.items():
        rises = np.rint(np.sort(rising_s) * clock_hz).astype(np.int64)
        width = int(np.min(np.diff(rises) // 2, initial=max(1, round(PULSE_S * clock_hz))))
        if width < 1:
            raise ValueError(f"The pulses of line {line} are too close for a clock of {clock_hz} Hz.")
        ticks += [rises, rises + width]
        states += [np.full(len(rises), line), np.full(len(rises), -line)]
    order = np.argsort(np.concatenate(ticks), kind="stable")
    signed = np.concatenate(states)[order]
    return np.concatenate(ticks)[order], signed, np.cumsum(np.sign(signed) * 2 ** (np.abs(signed) - 1))
