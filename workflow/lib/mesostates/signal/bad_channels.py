"""The rules that stand in for looking through the channels by eye."""

import numpy as np

from mesostates.arrays import Array, Mask, Settings

MAD_TO_SD = 1.4826
FEWEST_TO_COMPARE = 4


def typical_sd(window_sd: Array) -> Array:
    """Each channel's median over its complete windows, so that artefacts do not count; NaN without any."""
    return np.ma.filled(np.ma.median(np.ma.masked_invalid(window_sd), axis=0), np.nan)


def variance_faults(sd: Array, settings: Settings) -> list[str]:
    """Why each channel of one region is bad, or ""."""
    alive = sd > 0
    flat = ~alive | (sd <= settings["flat_ratio"] * (np.median(sd[alive]) if alive.any() else 0))
    reasons = np.where(flat, "flat", "").astype(object)
    if (~flat).sum() >= FEWEST_TO_COMPARE:
        log_sd = np.log(sd[~flat])
        distance = log_sd - np.median(log_sd)
        spread = MAD_TO_SD * np.median(np.abs(distance))
        limit = max(settings["channel_z"] * spread, np.log(settings["channel_ratio"]))
        reasons[~flat] = np.select(
            [distance > limit, distance < -limit], ["high variance", "low variance"], ""
        )
    return reasons.tolist()


def often_at_fault(faulty: Mask, share: float) -> Mask:
    """Channels that spoil too many windows (rows). Windows that most channels spoil are nobody's fault."""
    own = faulty[faulty.mean(axis=1) <= 0.5]
    return own.mean(axis=0) > share if len(own) else np.zeros(faulty.shape[1], bool)
