"""The one type that every reader returns."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

import numpy as np

from mesostates.arrays import Array, Samples

Kind = Literal["neural", "aux", "adc", "other"]
ReadStored = Callable[[int, int], Samples]


@dataclass(frozen=True)
class Channel:
    name: str
    kind: Kind
    gain_uv: float  # µV = stored value * gain_uv + offset_uv
    offset_uv: float = 0.0
    rails: tuple[float, float] | None = None  # a stored value at or past either is saturated


@dataclass(frozen=True)
class Segment:
    """Samples recorded without a gap."""

    start: int  # on the recording's clock, whose first sample is 0 and which runs on through gaps
    stored_start: int  # among the stored samples, which leave gaps out
    length: int

    @property
    def stop(self) -> int:
        return self.start + self.length


@dataclass(frozen=True)
class Edges:
    """The changes of one TTL line, sorted, in s from the recording's first sample."""

    rising_s: Array
    falling_s: Array


@dataclass(frozen=True)
class Recording:
    """One stream of one raw recording. Opening it reads no signal."""

    path: Path
    format: str
    stream: str
    rate_hz: float
    channels: tuple[Channel, ...]
    segments: tuple[Segment, ...]  # in order; between any two lies a break
    # Stored samples [start, stop) x all channels, unscaled, in the file's own type. Holds nothing
    # between calls, so that memory does not grow with length.
    read_stored: ReadStored = field(repr=False)
    ttl: Mapping[int, Edges] = field(default_factory=dict)  # lines count from 1
    notes: tuple[str, ...] = ()  # what was odd about the files, and what was done about it

    @property
    def n_samples(self) -> int:
        """Length on the clock, gaps included."""
        return self.segments[-1].stop

    @property
    def duration_s(self) -> float:
        return self.n_samples / self.rate_hz

    def read_uv(self, start: int = 0, stop: int | None = None) -> Samples:
        """Samples [start, stop) of the clock x all channels, in µV, with NaN in gaps."""
        stop = self.n_samples if stop is None else stop
        gain = np.array([channel.gain_uv for channel in self.channels])
        offset = np.array([channel.offset_uv for channel in self.channels])
        signal = np.full((stop - start, len(self.channels)), np.nan)
        for segment in self.segments:
            first, last = max(start, segment.start), min(stop, segment.stop)
            if first < last:
                shift = segment.stored_start - segment.start
                signal[first - start : last - start] = (
                    self.read_stored(first + shift, last + shift) * gain + offset
                )
        return signal
