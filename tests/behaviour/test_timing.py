import numpy as np
import pandas as pd
import pytest

from mesostates.errors import InputError
from tests.behaviour.planted import align, assert_aligned, camera, film


def row(start_s, stop_s, tracks, **columns):
    return {"start_s": start_s, "stop_s": stop_s, "tracks": tracks, **columns}


def rows_of(folder, spans_s, videos, **columns):
    return [
        row(*span_s, film(folder / f"{index}.csv", times_s), **columns)
        for index, (span_s, times_s) in enumerate(zip(spans_s, videos, strict=True))
    ]


def steady(start_s, stop_s, fps=30):
    return np.arange(start_s * fps, stop_s * fps) / fps


def test_by_default_a_video_starts_with_its_row_at_30_fps(tmp_path):
    assert_aligned(*align(rows_of(tmp_path, [(5, 25), (30, 50)], [steady(5, 25), steady(30, 50)])))


def test_frames_outside_the_row_are_left_out(tmp_path):
    rows = rows_of(tmp_path, [(10, 30)], [steady(-2, 40, fps=25)], fps=25, tracks_start_s=-2)
    behaviour, source_s = align(rows)
    assert_aligned(behaviour, source_s)
    assert behaviour.sizes["frame"] == 500 and behaviour["frame_time_s"][0] == pytest.approx(0)


def test_a_length_that_belies_the_default_rate_is_warned_of(tmp_path, caplog):
    align(rows_of(tmp_path, [(0, 20)], [steady(0, 20, fps=60)]))
    assert "lasts 40.0 s at the default 30" in caplog.text


@pytest.mark.parametrize(
    ("spans_s", "videos_s"),
    [
        ([(0, 20), (20, 40)], [(0, 20), (20, 40)]),
        ([(4, 18), (27, 43)], [(1, 21), (25, 45)]),
        ([(27, 43), (4, 18)], [(25, 45), (1, 21)]),
        ([(2, 15), (24, 39)], [(0, 20), (20, 40)]),
    ],
    ids=["back to back", "paused and trimmed", "out of order", "back to back and trimmed"],
)
def test_one_line_carries_the_pulses_of_several_videos(tmp_path, spans_s, videos_s):
    videos = [camera(*span_s) for span_s in videos_s]
    assert_aligned(*align(rows_of(tmp_path, spans_s, videos, sync_line=1), np.sort(np.concatenate(videos))))


@pytest.mark.parametrize(("span_s", "columns"), [((20, 40), {}), ((23, 40), {"tracks_start_s": 20.0})])
def test_the_sheet_says_where_a_video_lies_in_an_unbroken_train(tmp_path, span_s, columns):
    pulses = np.r_[camera(0, 20), camera(20, 40), camera(40, 50)]
    assert_aligned(*align(rows_of(tmp_path, [span_s], [camera(20, 40)], sync_line=1, **columns), pulses))


@pytest.mark.parametrize("timing", ["pulses", "marker", "start", "default"])
def test_rows_share_one_long_video(tmp_path, timing):
    times_s = camera(3, 50) if timing == "pulses" else steady(5 if timing == "default" else 3, 50)
    first = {"start": {"tracks_start_s": 3}, "default": {}}.get(timing, {"sync_line": 1})
    tracks = film(tmp_path / "long.csv", times_s)
    edges_s = times_s if timing == "pulses" else times_s[:1]
    assert_aligned(*align([row(5, 20, tracks, **first), row(30, 48, tracks)], edges_s))


def test_a_video_over_two_recordings_needs_its_start_in_each(tmp_path):
    tracks = film(tmp_path / "long.csv", steady(0, 40))
    with pytest.raises(InputError, match=r"serves several recordings.*`tracks_start_s`"):
        align([row(0, 20, tracks), row(0, 20, tracks, ephys="other")])


@pytest.mark.parametrize("edges_s", [[1, 25], [1, 25, 60]])
def test_each_video_finds_its_start_marker(tmp_path, edges_s):
    rows = rows_of(tmp_path, [(1, 20), (25, 45)], [steady(1, 21), steady(25, 45)], sync_line=1)
    assert_aligned(*align(rows, edges_s))


@pytest.mark.parametrize("span_s", [(0, 30), (5, 30)])
def test_marks_of_both_start_and_end_need_the_start_named(tmp_path, span_s):
    rows = rows_of(tmp_path, [span_s], [steady(2, 22)], sync_line=1)
    with pytest.raises(InputError, match="600 frames, and TTL line 1 has 2 pulses"):
        align(rows, [2, 22])
    assert_aligned(*align([rows[0] | {"tracks_start_s": 2.3}], [2, 22]), tracked=0.6)


@pytest.mark.parametrize("extra", [-3, -2, 2, 3])
def test_pulses_and_frames_may_differ_only_by_the_tolerance(tmp_path, extra):
    times_s = steady(1, 22)
    rows = rows_of(tmp_path, [(0, 25)], [times_s[:600]], sync_line=4)
    if abs(extra) > 2:
        with pytest.raises(
            InputError, match=f"0.csv has 600 frames, and TTL line 4 has {600 + extra} pulses"
        ):
            align(rows, times_s[: 600 + extra])
    assert_aligned(*align(rows, times_s[: 600 + extra], sync_tolerance_frames=abs(extra)), tracked=0.79)


def test_a_neighbours_train_of_the_right_length_hides_no_mismatch(tmp_path):
    rows = rows_of(tmp_path, [(0, 26)], [steady(1, 21)], sync_line=1)
    with pytest.raises(InputError, match="600 frames"):
        align(rows, np.r_[steady(1, 19), steady(25, 45)])


@pytest.mark.parametrize("first_pulse", [0, 90])
def test_an_index_that_starts_late_and_skips_keeps_each_frames_time(tmp_path, first_pulse):
    times_s = camera(0, 30)
    rows = rows_of(tmp_path, [(0, 30)], [times_s], sync_line=1)
    table = pd.read_csv(rows[0]["tracks"], header=[0, 1, 2], index_col=0)
    table.drop([*range(90), *range(300, 360), 500]).to_csv(rows[0]["tracks"])
    behaviour, source_s = align(rows, times_s[first_pulse:])
    assert_aligned(behaviour, source_s, tracked=0.8)
    unfilmed = (source_s < times_s[89]) | ((source_s > times_s[300]) & (source_s < times_s[359]))
    assert not behaviour["tracked"].values[unfilmed].any()


def test_a_stalled_camera_leaves_unknown_time_and_no_leap(tmp_path):
    times_s = np.r_[camera(0, 8), camera(12, 30)]
    behaviour, source_s = align(rows_of(tmp_path, [(0, 30)], [times_s], sync_line=1), times_s)
    assert_aligned(behaviour, source_s, tracked=0.85)
    assert not behaviour["tracked"].values[(source_s > 8.05) & (source_s < 12)].any()
    assert behaviour["speed_px_s"].max() < 75


def test_pulses_lost_with_dropped_samples_are_restored(tmp_path):
    times_s = steady(0, 30)
    rows = rows_of(tmp_path, [(0, 30)], [times_s], sync_line=1)
    assert_aligned(*align(rows, times_s[(times_s < 10) | (times_s >= 10.5)], gap_s=(10, 10.5)))


def test_a_video_that_misses_its_row_is_refused(tmp_path):
    with pytest.raises(
        InputError, match=r"lie at 0.0 to 10.0 s of the recording, and 'c0' at 20.0 to 30.0 s"
    ):
        align(rows_of(tmp_path, [(20, 30)], [steady(0, 10)], tracks_start_s=0))
