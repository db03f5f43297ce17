import numpy as np

from mesostates.cli.main import main
from mesostates.simulate.open_ephys import write_open_ephys
from tests.readers.signals import counts


def printed(capsys, *arguments):
    assert main(["inspect", *map(str, arguments)]) == 0
    return " ".join(capsys.readouterr().out.split())


def test_a_recording(tmp_path, capsys):
    ttl = {2: np.arange(1, 51) / 25}
    write_open_ephys(
        tmp_path, [counts(3000)], 1000, ["CH1", "CH2", "ADC1"], 0.195, ttl, dropped=[(1000, 1250)]
    )
    text = printed(capsys, tmp_path)
    for fact in (
        "3.000 s: 3000 samples at 1000 Hz",
        "neural 2 channels: CH1, CH2",
        "adc 1 channels: ADC1",
        "0.195 µV",
        "gaps 1: 0.25 s at 1.000 s",
        "TTL line 2 50 rising",
        "at 25 Hz",
    ):
        assert fact in text


def test_every_stream_of_the_real_session(real_data, capsys):
    assert printed(capsys, real_data / "open-ephys-0.5").count("12 rising and 12 falling") == 4
    assert printed(capsys, real_data / "open-ephys-0.5", "--stream", "119 114").count("12 rising") == 1


def test_a_plain_array_has_no_duration_until_its_rate_is_given(tmp_path, capsys):
    np.save(tmp_path / "a.npy", counts(500))
    assert "500 samples at an unstated rate" in printed(capsys, tmp_path / "a.npy")
    assert "2.000 s" in printed(capsys, tmp_path / "a.npy", "--rate-hz", 250)


def test_real_tracks(real_data, capsys):
    text = printed(capsys, next((real_data / "dlc-two-mice").glob("*.csv")))
    assert "individual adult" in text and "individual juvenile" in text and "frames 5700" in text
    text = printed(capsys, next((real_data / "dlc-open-field").glob("*.h5")))
    assert "frames 2330" in text and "body parts snout" in text


def test_an_error_is_one_message(tmp_path, capsys):
    assert main(["inspect", str(tmp_path / "a.edf")]) == 1
    assert (
        capsys.readouterr().err
        == f"mesostates: {tmp_path}/a.edf: there is no such file or folder. Correct the path.\n"
    )
