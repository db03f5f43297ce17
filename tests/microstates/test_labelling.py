import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mesostates import microstates
from mesostates.microstates.runs import runs_of
from mesostates.microstates.transitions import as_probabilities, transition_counts
from tests.microstates.planted import REFERENCE, peer_fit, peer_segmentation, smooth_noise

SIGNAL, MAPS = REFERENCE["signal"], REFERENCE["maps"]


def test_labels_equal_the_toolboxs():
    np.testing.assert_array_equal(microstates.backfit(SIGNAL, MAPS), REFERENCE["labels"])
    np.testing.assert_array_equal(
        microstates.backfit(SIGNAL, MAPS, 26, "next_best"), REFERENCE["labels_next_best"]
    )


def test_properties_and_transitions_equal_the_toolboxs():
    labels = REFERENCE["labels_next_best"].astype(int)
    properties = microstates.state_properties(SIGNAL, MAPS, labels, 1000)
    for name in ("gev", "coverage", "occurrence_per_s", "mean_duration_ms", "mean_correlation"):
        np.testing.assert_allclose(properties[name], REFERENCE[name], atol=1e-6)
    runs = runs_of(labels)
    np.testing.assert_allclose(
        as_probabilities(transition_counts(runs.state, runs.follows, 4)), REFERENCE["transitions"]
    )


@pytest.mark.parametrize("min_samples", [0, 5, 25])
@pytest.mark.parametrize(
    "signal", [SIGNAL, smooth_noise(np.random.default_rng(0), 1500, 10, 5)], ids=["states", "noise"]
)
def test_neighbour_equals_pycrostates(signal, min_samples):
    signal = signal - signal.mean(axis=1, keepdims=True)
    model = peer_fit(signal[::7], n_init=2, random_state=0)
    theirs = peer_segmentation(model, signal, min_segment_length=min_samples).labels
    np.testing.assert_array_equal(microstates.backfit(signal, model.cluster_centers_, min_samples), theirs)


@given(
    st.integers(0, 999),
    st.integers(1, 300),
    st.integers(1, 4),
    st.integers(2, 20),
    st.sampled_from(["neighbour", "next_best"]),
)
def test_no_short_run_is_left_inside(seed, n_samples, n_states, min_samples, method):
    rng = np.random.default_rng(seed)
    labels = microstates.backfit(
        rng.normal(size=(n_samples, 5)), rng.normal(size=(n_states, 5)), min_samples, method
    )
    assert (labels >= 0).all() and (runs_of(labels).length[1:-1] >= min_samples).all()


@pytest.mark.parametrize("method", ["neighbour", "next_best"])
def test_each_stretch_is_labelled_alone(method):
    signal = SIGNAL.astype(float)
    signal[1000:1010, 3] = np.nan
    labels = microstates.backfit(signal, MAPS, 25, method, spans=np.array([[0, 2000], [2000, 3900]]))
    expected = np.full(len(signal), -1)
    for start, stop in [(0, 1000), (1010, 2000), (2000, 3900)]:
        expected[start:stop] = microstates.backfit(signal[start:stop], MAPS, 25, method)
    np.testing.assert_array_equal(labels, expected)


def test_the_threshold_unlabels_what_fits_badly():
    r = np.abs(np.corrcoef(MAPS, SIGNAL[:800])[:4, 4:]).max(axis=0)
    labels = microstates.backfit(SIGNAL[:800], MAPS, min_correlation=0.7)
    np.testing.assert_array_equal(labels, np.where(r >= 0.7, REFERENCE["labels"][:800], -1))
    assert 0 < (labels < 0).sum() < 800


def test_runs_end_at_breaks():
    runs = runs_of(np.array([0, 0, 1, -1, 1, 1, 1, 2]), np.array([[0, 6], [6, 8]]))
    assert (runs.state.tolist(), runs.length.tolist()) == ([0, 1, 1, 1, 2], [2, 1, 2, 1, 1])
    assert runs.follows.tolist() == [False, True, False, False, True]
