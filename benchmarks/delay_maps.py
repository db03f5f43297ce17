"""Delay maps of the paper's episodes (0.9 s of 32 channels at 2 kHz), against a correlation for each pair."""

import numpy as np

from benchmarks.comparison import Comparison, measure
from mesostates.propagation.delays import delay_maps
from mesostates.simulate.ecog_waves import RATE_HZ, arrivals_ms, travelling_wave
from tests.propagation.planted import GRID_UM, plain_delays

N_EPISODES, N_SAMPLES, LIMIT = 20, 1800, 180


def compare() -> Comparison:
    rng = np.random.default_rng(0)
    arrivals = arrivals_ms(rng.uniform(0, 360, N_EPISODES), np.full(N_EPISODES, 150.0), GRID_UM)
    episodes = np.stack([travelling_wave(arrival, N_SAMPLES, rng) for arrival in arrivals])
    ours_ms, ours = measure(lambda: delay_maps(episodes, RATE_HZ), repeats=20)
    plain, theirs = measure(
        lambda: np.array([plain_delays(episode, LIMIT) for episode in episodes]), repeats=5
    )
    # float32 may tip a near tie between two neighbouring lags.
    worst = np.abs(ours_ms * RATE_HZ / 1000 - plain).max()
    return Comparison(
        work=f"delay maps, {N_EPISODES} episodes of 32 channels",
        peer="scipy.signal.correlate per pair",
        target_ratio=20,
        ours=ours,
        theirs=theirs,
        agreement=f"sums of 31 lags differ by at most {worst:g} samples",
        agrees=bool(worst <= 2),
    )
