"""What cleaning removed from each day of a study, and why."""

import pandas as pd

from mesostates.arrays import Settings
from mesostates.storage.sources import Sources, Tabulated


def tabulate(sources: Sources, settings: Settings) -> Tabulated:
    days = []
    for (rat, day, quality), (_, _, raw) in zip(
        sources.each_day("quality"), sources.each_day("inventory"), strict=True
    ):
        rate_hz, good = quality.attrs["rate_hz"], quality["good"].values
        notes = " ".join(dict.fromkeys(filter(None, raw["notes"].values)))
        duration_s, kept_s = quality.sizes["time"] / rate_hz, quality["keep"].values.sum() / rate_hz
        days.append((rat, day, rate_hz, duration_s, kept_s, len(good), good.sum(), notes))
    spans = sources.rows("quality", ["removed_start_s", "removed_stop_s", "removed_reason"]).drop(
        columns="removal"
    )
    channels = sources.rows("quality", ["good", "channel_sd", "channel_reason"])
    return {
        "days": pd.DataFrame(
            days,
            columns=["rat", "day", "rate_hz", "duration_s", "kept_s", "channels", "good_channels", "notes"],
        ),
        "channels": channels.rename(columns={"channel_sd": "sd_uv", "channel_reason": "reason"}),
        "removed_spans": spans.rename(columns=lambda name: name.removeprefix("removed_")),
    }
