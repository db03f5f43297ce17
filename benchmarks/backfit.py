"""Back-fitting with a 25 ms minimum against pycrostates, and our time at 20 min against 30 s."""

import numpy as np

from benchmarks.comparison import Comparison, measure
from benchmarks.microstate_data import prepared_region
from mesostates.microstates.labelling import backfit
from tests.microstates.planted import peer_fit, peer_segmentation

SAMPLES, MIN_SAMPLES = 30_000, 25


def compare() -> Comparison:
    whole = prepared_region()
    signal = whole[:SAMPLES]
    model = peer_fit(signal[::20], n_init=3, random_state=0)
    labels, ours = measure(lambda: backfit(signal, model.cluster_centers_, MIN_SAMPLES), 10)
    peer, theirs = measure(lambda: peer_segmentation(model, signal, min_segment_length=MIN_SAMPLES))
    _, long = measure(lambda: backfit(whole, model.cluster_centers_, MIN_SAMPLES), 3)
    equal = float(np.mean(labels == peer.labels))
    longer, slower = len(whole) // SAMPLES, long.seconds / ours.seconds
    agreement = f"{equal:.3%} of labels equal; {longer} times the length takes {slower:.0f} times as long"
    return Comparison(
        "back-fit 30 s x 64 channels, 25 ms minimum",
        "pycrostates",
        200,
        ours,
        theirs,
        agreement,
        equal > 0.999,
    )
