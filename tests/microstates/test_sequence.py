import numpy as np
import pytest

from mesostates import microstates
from mesostates.microstates import transitions
from mesostates.microstates.runs import runs_of
from mesostates.microstates.sequence import auto_information, entropy_bits
from tests.microstates.planted import (
    REFERENCE,
    holds_level,
    peer_fit,
    peer_segmentation,
    random_labels,
    smooth_noise,
)


def outcome(labels, rng, count=39):
    runs = runs_of(labels)
    null = transitions.permuted_counts(runs, 4, count, rng)
    return transitions.transition_test(transitions.transition_counts(runs.state, runs.follows, 4), null)


def test_measures_equal_pycrostates():
    from pycrostates.segmentation import auto_information_function, compute_expected_transition_matrix

    signal = REFERENCE["signal"] - REFERENCE["signal"].mean(axis=1, keepdims=True)
    theirs = peer_segmentation(peer_fit(signal[::7], n_init=2, random_state=0), signal, min_segment_length=5)
    labels, lags = theirs.labels, np.array([1, 5, 40, 200])
    runs = runs_of(labels)
    counts = transitions.transition_counts(runs.state, runs.follows, 4)
    np.testing.assert_allclose(transitions.as_probabilities(counts), theirs.compute_transition_matrix())
    # pycrostates counts samples, so it is given one sample per run.
    np.testing.assert_allclose(
        transitions.expected_probabilities(runs.state, 4), compute_expected_transition_matrix(runs.state, 4)
    )
    assert entropy_bits(np.bincount(labels)) == pytest.approx(theirs.entropy())
    assert entropy_bits(np.bincount(runs.state)) == pytest.approx(theirs.entropy(ignore_repetitions=True))
    ours = auto_information(labels, np.array([[0, len(labels)]]), lags, 4)
    np.testing.assert_allclose(ours, auto_information_function(theirs, lags)[1], atol=1e-9)


def test_no_lag_reaches_across_a_break():
    labels = np.repeat([0, 1, 0, 1], 50)
    spans = np.array([[0, 50], [50, 100], [100, 150], [150, 200]])
    np.testing.assert_allclose(auto_information(labels, spans, np.array([0, 25]), 2), [1, 1])


def test_unlabelled_samples_are_passed_over():
    labels = np.append(np.tile([0, -1, 1, -1], 50), 0)
    assert auto_information(labels, np.array([[0, 201]]), np.array([2]), 2) == pytest.approx([1])


def test_orders_keep_the_runs_and_never_repeat_a_state():
    rng = np.random.default_rng(0)
    runs = runs_of(random_labels(rng, 300, [1, 1, 2, 4]))
    null = transitions.permuted_counts(runs, 4, 20, rng)
    assert (null.sum(axis=2) == np.bincount(runs.state[:-1])).all()
    assert not np.trace(null, axis1=1, axis2=2).any() and null.std(axis=0).max() > 1


def test_a_sequence_without_syntax_holds_the_level():
    rng = np.random.default_rng(0)
    results = [outcome(random_labels(rng, 400, [1, 1, 2, 6]), rng) for _ in range(400)]
    assert holds_level([p for _, p, _ in results])
    assert np.mean([each[~np.isnan(each)] <= 0.05 for _, _, each in results]) < 0.06


def test_labels_of_independent_channels_hold_the_level():
    rng = np.random.default_rng(0)
    p = []
    for _ in range(150):
        signal = smooth_noise(rng, 3000, 24, 3)
        peaks = signal[microstates.gfp_peaks(microstates.global_field_power(signal))]
        maps = microstates.fit_maps(peaks, 4, 1, rng, max_rounds=20)
        p.append(outcome(microstates.backfit(signal, maps, 4), rng)[1])
    assert holds_level(p)


def test_a_planted_cycle_is_found():
    rng = np.random.default_rng(0)
    _, p, each = outcome(np.cumsum(rng.choice([1, 2, 3], 3000, p=[0.5, 0.25, 0.25])) % 4, rng, 199)
    assert p == 1 / 200 and (each[range(4), [1, 2, 3, 0]] < 0.05).all()
