"""The user's own marks, from the rows of the exclusions sheet that concern one day."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from mesostates.arrays import Spans
from mesostates.errors import InputError, did_you_mean
from mesostates.signal.timeline import Timeline

Rows = Sequence[Mapping[str, Any]]


def _reason(row: Mapping[str, Any]) -> str:
    return f"excluded: {row['reason']}" if row["reason"] else "excluded"


def excluded_channels(rows: Rows, channels: Sequence[str], day: str) -> dict[str, str]:
    reasons = {row["channel"]: _reason(row) for row in rows if row["channel"]}
    for name in reasons:
        if name not in channels:
            raise InputError(
                f"The exclusions sheet names channel '{name}', which {day} does not have. "
                f"{did_you_mean(name, channels)}"
            )
    return reasons


def excluded_spans(rows: Rows, timeline: Timeline, day: str) -> list[tuple[str, Spans]]:
    """(reason, one span) for each row with times or a condition."""
    found = []
    for row in rows:
        condition = row["condition"]
        if row["channel"] or (condition and condition not in timeline.conditions):
            continue
        first, last = (
            timeline.bounds[timeline.conditions.index(condition)] if condition else (0, timeline.n_samples)
        )
        start = first + int(np.floor((row["start_s"] or 0) * timeline.rate_hz + 1e-6))
        stop = (
            last if row["stop_s"] is None else first + int(np.ceil(row["stop_s"] * timeline.rate_hz - 1e-6))
        )
        # A row for many days may lie past the end of some; a row for this day alone is a mistake.
        if start >= last and row["rat"] and row["day"]:
            what = f"condition '{condition}' of {day}" if condition else day
            raise InputError(
                f"The exclusions sheet has a span from {row['start_s']:g} s, but {what} lasts "
                f"{(last - first) / timeline.rate_hz:g} s. Correct `start_s`, which is in seconds from its start."
            )
        found.append((_reason(row), np.array([[min(start, last), min(stop, last)]])))
    return found
