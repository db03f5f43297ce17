"""When each video frame was taken, in s from the first sample of its raw recording."""

import logging
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from pathlib import Path

import numpy as np

from mesostates.arrays import Array
from mesostates.errors import InputError

log = logging.getLogger("mesostates")

DEFAULT_FPS = 30.0
MOST_STALLS = 100  # on either side of a train of pulses


@dataclass(frozen=True)
class Video:
    """One track file, and what the sheet's rows say of it."""

    path: Path
    first_frame: int
    last_frame: int
    span_s: tuple[float, float]  # from the start of its first row to the end of its last
    fps: float | None = None
    start_s: float | None = None  # the sheet's tracks_start_s

    @property
    def frames(self) -> Array:
        return np.arange(self.first_frame, self.last_frame + 1)


def times_by_rate(video: Video, start_s: float) -> Array:
    """The times of `video.frames`, given that of frame 0."""
    return start_s + video.frames / (video.fps or DEFAULT_FPS)


def _within(edges_s: Array, start_s: float, stop_s: float) -> Array:
    return edges_s[np.searchsorted(edges_s, start_s) : np.searchsorted(edges_s, stop_s)]


def _start_marker(video: Video, videos: Sequence[Video], edges_s: Array, pause_s: float, line: int) -> float:
    if len(edges_s) == len(videos):
        return edges_s[videos.index(video)]
    if video.start_s is None:
        near = _within(edges_s, video.span_s[0] - pause_s, video.span_s[1] - pause_s)
        if len(near) == 1 and near[0] > np.mean(video.span_s):
            near = near[:0]  # more likely the mark of its end, or of the next video's start
    else:
        near = _within(edges_s, video.start_s - pause_s, video.start_s + pause_s)
    if len(near) != 1:
        raise InputError(
            f"{video.path} has {video.last_frame + 1} frames, and TTL line {line} has {len(edges_s)} pulses "
            f"for {len(videos)} videos: neither one per frame nor one per video. Correct `sync_line`, or set "
            "`tracks_start_s` to the time of the first frame's pulse. "
            f"The earliest are at {edges_s[:8].round(2).tolist()} s."
        )
    return near[0]


def restore_lost_pulses(edges_s: Array, gaps_s: Array) -> Array:
    """Add the pulses that a running camera sent during the recording's gaps (n x 2, start and stop)."""
    interval_s = np.median(np.diff(edges_s))
    restored = [edges_s]
    for after in np.unique(np.searchsorted(edges_s, gaps_s.mean(axis=1))):
        if 0 < after < len(edges_s):
            before_s, after_s = edges_s[after - 1 : after + 1]
            restored.append(
                np.linspace(before_s, after_s, round((after_s - before_s) / interval_s) + 1)[1:-1]
            )
    return np.sort(np.concatenate(restored))


def _readings(video: Video, videos: Sequence[Video], edges_s: Array, pause_s: float) -> Iterator[Array]:
    """The runs of pulses that could be this video's, the likeliest first."""
    # Whole trains: the camera was started for this video, and may have stalled. The train that fills
    # most of the video's rows is always among them, or a neighbour of the same length could pass for it.
    cuts = np.r_[0, np.flatnonzero(np.diff(edges_s) > pause_s) + 1, len(edges_s)]
    in_rows = np.diff(cuts.clip(*np.searchsorted(edges_s, video.span_s)))
    main = int(in_rows.argmax())
    for first, last in product(cuts[main::-1][:MOST_STALLS], cuts[main + 1 :][:MOST_STALLS]):
        yield edges_s[first:last]
    # Videos cut from one train, which together account for every pulse.
    stops = np.cumsum([0, *(other.last_frame + 1 for other in videos)])
    if stops[-1] == len(edges_s):
        yield edges_s[stops[videos.index(video)] : stops[videos.index(video) + 1]]
    # Videos cut from one train where the sheet says.
    half_s = np.median(np.diff(edges_s)) / 2
    if video.start_s is None:
        yield _within(edges_s, *video.span_s)
    else:
        later = [other.start_s or other.span_s[0] for other in videos[videos.index(video) + 1 :]]
        for stop_s in (video.span_s[1], *(start_s - half_s for start_s in later[:1]), np.inf):
            yield _within(edges_s, video.start_s - half_s, stop_s)


def times_by_ttl(
    video: Video,
    videos: Sequence[Video],
    edges_s: Array,
    gaps_s: Array,
    line: int,
    tolerance_frames: int,
    pause_s: float,
) -> Array:
    """The times of `video.frames`, from a line that carries the pulses of all `videos` (in time order)."""
    if len(edges_s) == 1 or np.median(np.diff(edges_s)) > pause_s:
        return times_by_rate(video, _start_marker(video, videos, edges_s, pause_s, line))
    lines = [edges_s, restore_lost_pulses(edges_s, gaps_s)] if len(gaps_s) else [edges_s]
    readings = [pulses for edges in lines for pulses in _readings(video, videos, edges, pause_s)]
    # A file whose index starts late may have pulses from frame 0, or just for its own rows.
    options = [(origin, pulses) for origin in (0, video.first_frame) for pulses in readings]
    misses = [abs(len(pulses) - (video.last_frame + 1 - origin)) for origin, pulses in options]
    origin, pulses = options[int(np.argmin(misses))]
    n_frames = video.last_frame + 1 - origin
    counts = f"{video.path} has {n_frames} frames, and TTL line {line} has {len(pulses)} pulses"
    if min(misses) > tolerance_frames or len(pulses) < 2:
        raise InputError(
            f"{counts} for it ({len(edges_s)} in the whole recording). They may differ by "
            f"{tolerance_frames}. Check `tracks`, `sync_line`, `start_s` and `stop_s`. If the difference "
            "lies at the video's end, raise behaviour.sync_tolerance_frames; or empty `sync_line` and "
            "give `fps` and `tracks_start_s`."
        )
    log.info(f"{counts} for it, from {pulses[0]:.3f} s.")
    pulse = video.frames - origin
    beyond = np.maximum(pulse - (len(pulses) - 1), 0)
    return pulses[pulse - beyond] + beyond * np.median(np.diff(pulses))
