import mne
import numpy as np
import pytest
from neo.rawio import BlackrockRawIO, OpenEphysBinaryRawIO

from mesostates.readers.opening import open_recording
from mesostates.simulate.blackrock import write_blackrock
from mesostates.simulate.open_ephys import write_open_ephys
from tests.readers.signals import assert_reads, counts, with_gaps

SAMPLES = counts(4000)
CHUNKS = np.array_split(np.asfortranarray(SAMPLES), 7)
TTL = {1: np.arange(1, 50) / 40, 3: np.array([0.5])}


def neo_signal(reader):
    reader.parse_header()
    return reader.rescale_signal_raw_to_float(reader.get_analogsignal_chunk(stream_index=0), "float64", 0)


def assert_ttl(recording):
    assert list(recording.ttl) == list(TTL)
    for line, times_s in TTL.items():
        np.testing.assert_allclose(recording.ttl[line].rising_s, times_s)


def test_neo_reads_the_open_ephys_recording(tmp_path):
    write_open_ephys(tmp_path, iter(CHUNKS), 2000, ["CH1", "CH2", "CH3"], 0.195, TTL, 6000)
    peer = OpenEphysBinaryRawIO(tmp_path)
    np.testing.assert_allclose(neo_signal(peer), SAMPLES * 0.195)
    times_s, _, lines = peer.get_event_timestamps()
    np.testing.assert_allclose(times_s[lines == "1"] - peer.get_signal_t_start(0, 0, 0), TTL[1])


def test_dropped_samples_come_back_as_gaps(tmp_path):
    write_open_ephys(tmp_path, iter(CHUNKS), 2000, ["CH1", "AUX1", "ADC1"], 0.195, TTL, 6000, [(500, 1300)])
    recording = open_recording(tmp_path)
    kept = np.delete(SAMPLES, np.s_[500:1300], axis=0)
    assert_reads(recording, with_gaps(kept, [(0, 500), (800, 2700)], np.array([0.195, 37.4, 152.58789])))
    assert [channel.kind for channel in recording.channels] == ["neural", "aux", "adc"]
    assert_ttl(recording)


@pytest.mark.parametrize("uv_per_bit", [0.25, 0.195, 1.0])
def test_neo_and_mne_read_the_blackrock_files(tmp_path, uv_per_bit):
    path = tmp_path / "a.ns3"
    write_blackrock(path, iter(CHUNKS), 2000, ["a", "b", "c"], uv_per_bit, TTL)
    peer, raw = BlackrockRawIO(path), mne.io.read_raw_nsx(path, verbose="error")
    for found in (neo_signal(peer), raw.get_data().T * 1e6, open_recording(path).read_uv()):
        np.testing.assert_allclose(found, SAMPLES * uv_per_bit, rtol=1e-6)
    assert (raw.ch_names, raw.info["sfreq"]) == (["a", "b", "c"], 2000)
    ticks, _, words = peer.get_event_timestamps(event_channel_index=0)
    np.testing.assert_allclose(ticks[words.astype(int) & 1 == 1] / 30_000, TTL[1])
    assert_ttl(open_recording(path))
