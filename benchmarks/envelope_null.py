"""The envelope correlations of 30 nodes under 1000 shifts, against a loop over pairs and shifts."""

import time

import numpy as np

from benchmarks.comparison import Comparison, Cost, measure
from mesostates.connectivity.coupling import draw_partners, envelope_coupling
from tests.connectivity.plain import analytic_noise, looped_coupling

NODES, SHIFTS, POINTS, OUTLIER_SD = 30, 1000, 400, 2.0
EPOCHS_BY_DAY = [12, 12, 12, 12]


def compare() -> Comparison:
    rng = np.random.default_rng(0)
    days = [analytic_noise(rng, epochs, NODES, POINTS) for epochs in EPOCHS_BY_DAY]
    partners, _ = draw_partners(EPOCHS_BY_DAY, SHIFTS, rng)
    ours, our_cost = measure(lambda: envelope_coupling(days, partners, OUTLIER_SD), repeats=3)
    # Tracing memory slows the loop threefold, so a few shifts give its peak and one plain run its time.
    _, traced = measure(lambda: looped_coupling(days, [own[:2] for own in partners], OUTLIER_SD))
    start = time.process_time()
    theirs = looped_coupling(days, partners, OUTLIER_SD)
    their_cost = Cost(time.process_time() - start, traced.peak_mb)
    # Rounding can tip an epoch that lies right on the outlier limit.
    equal = float(np.mean(np.abs(np.vstack([ours.strength, ours.null]) - theirs) < 1e-6))
    return Comparison(
        work=f"envelope null, {NODES} nodes, {SHIFTS} shifts, {sum(EPOCHS_BY_DAY)} epochs",
        peer="a loop over pairs and shifts",
        target_ratio=50,
        ours=our_cost,
        theirs=their_cost,
        agreement=f"{equal:.3%} of the strengths agree to 1e-6",
        agrees=equal > 0.9999,
    )
