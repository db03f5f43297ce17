import struct

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from neo.rawio import BlackrockRawIO

from mesostates.readers.opening import open_recording
from tests.readers.raw_files import ORIGIN, nev, nsx
from tests.readers.signals import (
    assert_reads,
    counts,
    cut,
    names,
    noted,
    overwrite,
    refusal,
    run_starts,
    runs,
    with_gaps,
)

SAMPLES = counts(3000)
FIRST_BLOCK = 314 + 3 * 66


def port(*readings):
    return [(tick, 0, 1, word) for tick, word in readings]


@pytest.mark.parametrize("version", [(2, 1), (2, 2), (2, 3), (3, 0)])
def test_every_version_agrees_with_neo(tmp_path, version):
    path = nsx(tmp_path / "a.ns2", [(0, SAMPLES)], version)
    nev(tmp_path / "a.nev", port((3000, 1), (6000, 0)), version)
    recording, peer = open_recording(path), BlackrockRawIO(path)
    peer.parse_header()
    theirs = peer.rescale_signal_raw_to_float(peer.get_analogsignal_chunk(stream_index=0), "float64", 0)
    assert_reads(recording, SAMPLES * 0.25, step=999)
    np.testing.assert_allclose(recording.read_uv(0, len(theirs)), theirs)
    assert names(recording) == list(peer.header["signal_channels"]["name"])
    assert recording.rate_hz == peer.get_signal_sampling_rate(0) == 1000
    assert (recording.ttl[1].rising_s.tolist(), recording.ttl[1].falling_s.tolist()) == ([0.1], [0.2])


@given(runs(), st.sampled_from([(2, 2), (2, 3), (3, 0)]), st.integers(0, 10**6))
def test_pauses_become_gaps(tmp_path_factory, runs, version, first):
    samples = counts(sum(length for _, length in runs))
    pieces = np.split(samples, np.cumsum([length for _, length in runs])[:-1])
    blocks = [(first + 30 * start, piece) for start, piece in zip(run_starts(runs), pieces, strict=True)]
    path = nsx(tmp_path_factory.mktemp("nsx") / "a.ns2", blocks, version)
    nev(path.with_suffix(".nev"), port((blocks[-1][0], 4)), version)
    recording = open_recording(path)
    assert_reads(recording, with_gaps(samples, runs, 0.25), step=7)
    assert len(recording.segments) == 1 + sum(gap > 0 for gap, _ in runs[1:])
    assert 1000 * recording.ttl[3].rising_s == pytest.approx([recording.n_samples - runs[-1][1]])


@given(st.lists(st.integers(0, 2**16 - 1), max_size=12))
def test_each_bit_of_the_port_is_a_line(tmp_path_factory, words):
    words = [0, *words]
    path = nsx(tmp_path_factory.mktemp("nsx") / "a.ns2", [(0, SAMPLES)])
    others = [(5, 129, 1, 0xFFFF), (6, 0, 129, 0xFFFF), (7, 0xFFFF, 1, 0xFFFF)]  # spike, serial port, comment
    nev(path.with_suffix(".nev"), others + port(*((30 * step, word) for step, word in enumerate(words, 1))))
    ttl = open_recording(path).ttl
    for bit in range(16):
        rises = [
            step + 1 for step in range(1, len(words)) if words[step] >> bit & 1 > words[step - 1] >> bit & 1
        ]
        assert (np.round(1000 * ttl[bit + 1].rising_s).tolist() if bit + 1 in ttl else []) == rises


def test_inputs_that_rest_high_have_no_edges(tmp_path):
    nev(tmp_path / "a.nev", port((30, 0xFF01), (60, 0xFF00)))
    assert list(open_recording(nsx(tmp_path / "a.ns2", [(0, SAMPLES)])).ttl) == [1]


def test_stamps_on_every_sample_place_gaps_and_edges_despite_drift(tmp_path):
    numbers = np.r_[0:2000, 2100:3100]
    ticks = 1_700_000_000 * 10**9 + numbers * 1_001_000
    path = nsx(tmp_path / "a.ns2", list(zip(ticks, SAMPLES[:, None], strict=True)), (3, 0), clock_hz=10**9)
    nev(tmp_path / "a.nev", port((ticks[2900], 1)), (3, 0), clock_hz=10**9)
    recording = open_recording(path)
    assert_reads(recording, with_gaps(SAMPLES, [(0, 2000), (100, 1000)], 0.25), step=999)
    assert recording.ttl[1].rising_s == pytest.approx([3.0], abs=1e-6)


@pytest.mark.parametrize("before_reset", [[], [(90_000, 0)]])
def test_the_stub_before_a_clock_reset_is_passed_over(tmp_path, before_reset):
    path = nsx(tmp_path / "a.ns2", [(90_000, SAMPLES[:1]), (60, SAMPLES)])
    nev(tmp_path / "a.nev", port(*before_reset, (3060, 1)))
    recording = open_recording(path)
    assert_reads(recording, SAMPLES * 0.25, step=999)
    assert recording.ttl[1].rising_s.tolist() == [0.1] and noted(recording, "reset")


def test_a_reset_in_mid_recording_gives_two_streams(tmp_path):
    path = nsx(tmp_path / "a.ns2", [(0, SAMPLES[:1500]), (0, SAMPLES[1500:])])
    nev(tmp_path / "a.nev", port((30_000, 1), (31_000, 0), (3000, 1)))
    assert "ns2/part2" in refusal(path)
    assert [open_recording(path, stream=f"part{n}").ttl[1].rising_s.tolist() for n in (1, 2)] == [
        [1.0],
        [0.1],
    ]
    nev(tmp_path / "a.nev", port((3000, 1)))
    assert "reset 0 times" in refusal(path, stream="part2")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"origin": (*ORIGIN[:5], 50, 0, 0)}, "it starts at 2022-03-15 10:50"),
        ({"origin": (2023, *ORIGIN[1:])}, "it starts at 2023"),
        ({"clock_hz": 10**9}, "its clock ticks"),
        ({"packets": port((9_000_000, 1))}, "outside the signal"),
    ],
)
def test_a_nev_of_another_recording_is_refused(tmp_path, options, words):
    nev(tmp_path / "a.nev", **options)
    message = refusal(nsx(tmp_path / "a.ns2", [(0, SAMPLES)]))
    assert "a.nev: it does not match a.ns2" in message and words in message


def test_only_version_21_needs_its_nev(tmp_path):
    assert not open_recording(nsx(tmp_path / "a.ns2", [(0, SAMPLES)])).ttl
    assert "takes its scale from a.nev" in refusal(nsx(tmp_path / "a.ns2", [(0, SAMPLES)], (2, 1)))


@pytest.mark.parametrize("stated", [0, 3000])
def test_a_crashed_file_gives_what_it_holds(tmp_path, stated):
    path = nsx(tmp_path / "a.ns2", [(0, SAMPLES)])
    overwrite(path, FIRST_BLOCK + 5, struct.pack("<I", stated))
    cut(path, 61)
    assert_reads(open_recording(path), SAMPLES[:2989] * 0.25, step=999)
    assert noted(open_recording(path), "holds 2989")


def test_an_empty_block_is_skipped_and_a_damaged_one_refused(tmp_path):
    path = nsx(tmp_path / "a.ns2", [(0, SAMPLES[:0]), (0, SAMPLES)])
    assert_reads(open_recording(path), SAMPLES * 0.25, step=999)
    overwrite(path, FIRST_BLOCK, b"\x07")
    assert f"no data block starts at byte {FIRST_BLOCK}" in refusal(path)


def test_analog_inputs_are_not_neural(tmp_path):
    channels = [(b"chan1\0old", 8191, b"uV"), (b"ainp1", 5000, b"mV"), (b"lever", 5000, b"mV")]
    found = open_recording(nsx(tmp_path / "a.ns2", [(0, SAMPLES)], channels=channels)).channels
    assert [(channel.name, channel.kind) for channel in found] == [
        ("chan1", "neural"),
        ("ainp1", "adc"),
        ("lever", "adc"),
    ]
    assert found[1].gain_uv == pytest.approx(5e6 / 32764) and found[0].rails == (-32764, 32764)


def test_the_nev_stands_for_the_signals_beside_it(tmp_path):
    nev(tmp_path / "a.nev")
    assert "only events" in refusal(tmp_path / "a.nev")
    nsx(tmp_path / "a.ns2", [(0, SAMPLES)])
    nsx(tmp_path / "a.ns3", [(0, SAMPLES)], period=15)
    assert open_recording(tmp_path / "a.nev", stream="ns3").rate_hz == 2000
