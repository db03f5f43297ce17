"""Known samples, and checks that the tests of all formats share."""

import numpy as np
import pytest
from hypothesis import strategies as st

from mesostates.errors import InputError
from mesostates.readers.opening import open_recording


def counts(n_samples, n_channels=3, seed=0):
    """Never 0, so that padding cannot pass for signal."""
    rng = np.random.default_rng(seed)
    shape = n_samples, n_channels
    return (rng.integers(1, 30_000, shape) * rng.choice([-1, 1], shape)).astype(np.int16)


def with_gaps(samples, runs, gain=1.0):
    """What `read_uv` must give if the samples were stored in runs of (gap before, length)."""
    pieces, stored = [], 0
    for index, (gap, length) in enumerate(runs):
        pieces += [
            np.full((gap if index else 0, samples.shape[1]), np.nan),
            samples[stored : stored + length] * gain,
        ]
        stored += length
    return np.concatenate(pieces)


def run_starts(runs):
    return [sum(map(sum, runs[:index])) + gap for index, (gap, _) in enumerate(runs)]


def runs(longest=40):
    return st.lists(st.tuples(st.integers(0, 50), st.integers(1, longest)), min_size=1, max_size=5)


def assert_reads(recording, expected_uv, step=37):
    """Whole, and in pieces that ignore the file's own blocks."""
    np.testing.assert_allclose(recording.read_uv(), expected_uv, rtol=1e-6, atol=1e-6)
    n_stored = sum(segment.length for segment in recording.segments)
    pieces = [recording.read_stored(start, min(start + step, n_stored)) for start in range(0, n_stored, step)]
    np.testing.assert_array_equal(np.concatenate(pieces), recording.read_stored(0, n_stored))


def assert_agrees_with_mne(recording, raw, n_channels, rate_hz):
    assert [channel.name for channel in recording.channels if channel.kind == "neural"] == raw.ch_names
    assert (len(recording.channels), recording.rate_hz) == (n_channels, rate_hz)
    assert_reads(recording, raw.get_data().T * 1e6, step=9999)


def refusal(path, **columns):
    with pytest.raises(InputError) as caught:
        open_recording(path, **columns).read_uv()
    assert str(path.parent if path.is_file() else path) in str(caught.value)
    return str(caught.value)


def names(recording):
    return [channel.name for channel in recording.channels]


def noted(recording, words):
    return any(words in note for note in recording.notes)


def cut(path, n_bytes):
    path.write_bytes(path.read_bytes()[:-n_bytes])


def overwrite(path, offset, content):
    with path.open("r+b") as file:
        file.seek(offset)
        file.write(content)
