"""Files as format version 1 wrote them. They are never written again: every later release has to open them."""

from pathlib import Path

import numpy as np

from mesostates.signal.quality import read_quality
from mesostates.signal.timeline import Timeline
from mesostates.storage.netcdf import load_dataset, read_signal
from tests.signal.recordings import tones

STORED = Path(__file__).parent / "format_1"
SPANS = [[0, 200], [250, 400], [400, 650]]


def test_a_stored_day_opens_whole():
    quality = read_quality(STORED / "quality.nc")
    assert quality.timeline.conditions == ("rest", "walk") and quality.good_columns("all").tolist() == [
        0,
        1,
        2,
        3,
    ]
    assert quality.timeline.spans(quality.keep).tolist() == SPANS
    lfp = read_signal(STORED / "lfp.nc", "lfp")
    np.testing.assert_allclose(lfp[quality.keep], 100 * tones([3, 7, 11, 19], 100, 600), atol=1e-4)

    fit = load_dataset(STORED / "microstates.nc")
    assert fit["maps"].dims == ("state", "channel") and fit["gev"].dims == ("region", "state")
    assert Timeline.of(fit).spans(fit["labels"].sel(region="all").values >= 0).tolist() == SPANS
