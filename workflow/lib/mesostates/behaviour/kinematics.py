"""From raw points to smoothed positions and speed. Frames are on axis 0, and NaN means unknown."""

import numpy as np
import pandas as pd

from mesostates.arrays import Array
from mesostates.signal.breaks import lengths_of, mask_of, spans_of


def bridge_gaps(xy_px: Array, times_s: Array, longest_frames: int | None = None) -> Array:
    """Fill one point's gaps (frames x 2) along straight lines.

    With `longest_frames`, longer gaps and those at either end stay unknown.
    """
    known = ~np.isnan(xy_px[:, 0])
    if not known.any():
        return xy_px
    filled = np.column_stack([np.interp(times_s, times_s[known], axis[known]) for axis in xy_px.T])
    if longest_frames is not None:
        gaps = spans_of(~known)
        left_open = (lengths_of(gaps) > longest_frames) | (gaps[:, 0] == 0) | (gaps[:, 1] == len(known))
        filled[mask_of(gaps[left_open], len(known))] = np.nan
    return filled


def smooth(xy_px: Array, times_s: Array, median_frames: int, max_gap_frames: int) -> Array:
    """The moving median of one point (frames x 2), where most of the window is known.

    Short gaps are bridged first: a median that skipped them would stall and jump, and so fake speed.
    """
    bridged = bridge_gaps(xy_px, times_s, max_gap_frames)
    windows = pd.DataFrame(bridged).rolling(median_frames, center=True, min_periods=median_frames // 2 + 1)
    return np.where(np.isnan(bridged), np.nan, windows.median().to_numpy())


def speed_px_s(xy_px: Array, times_s: Array) -> Array:
    """Speed between each frame's two neighbours; the frame stands in for one that is unknown."""
    known = ~np.isnan(xy_px[:, 0])
    frame = np.arange(len(known))
    before = frame - np.r_[False, known[:-1]]
    after = frame + np.r_[known[1:], False]
    elapsed_s = np.where(known & (after > before), times_s[after] - times_s[before], np.nan)
    return np.linalg.norm(xy_px[after] - xy_px[before], axis=1) / elapsed_s
