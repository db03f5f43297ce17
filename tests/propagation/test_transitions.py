import numpy as np
import pytest

from mesostates.propagation.transitions import (
    biased_shares,
    drift_windows,
    independent_draws,
    local_shuffles,
    transition_counts,
    transition_test,
)
from mesostates.simulate.ecog_waves import Waves


def unbroken(labels):
    return np.arange(len(labels)) > 0


def biased(labels, rng, drift=False, n_surrogates=999, strict=False):
    window = np.arange(len(labels)) // 20
    shuffler = local_shuffles(labels, window, rng) if drift else independent_draws(labels, rng)
    return transition_test(labels, unbroken(labels), shuffler, n_surrogates, strict).biased(0.05)


def test_counts_run_from_row_to_column_and_stop_at_breaks():
    follows = np.array([False, True, True, False, True])
    assert transition_counts(np.array([[0, 0, 1, 2, 0]]), follows, 3)[0].tolist() == [
        [1, 1, 0],
        [0, 0, 0],
        [1, 0, 0],
    ]


def test_surrogates_expect_the_product_of_the_shares_with_the_same_breaks():
    rng = np.random.default_rng(0)
    labels, follows = np.repeat([0, 1], [150, 50]), np.arange(200) % 2 == 1
    test = transition_test(labels, follows, independent_draws(labels, rng), 10_000)
    np.testing.assert_allclose(test.expected, 100 * np.outer([0.75, 0.25], [0.75, 0.25]), rtol=0.02)
    assert test.p[1, 1] == 1 / 10_001
    assert test.level(0.05) == 0.05 / 4


@pytest.mark.parametrize("drift", [False, True])
def test_independent_sequences_hold_the_level(drift):
    rng = np.random.default_rng(1)
    sequences = rng.choice(4, (200, 200), p=[0.5, 0.3, 0.15, 0.05])
    assert np.mean([biased(labels, rng, drift, 399).any() for labels in sequences]) <= 0.05


def test_a_sticky_chain_persists_under_both_nulls():
    rng = np.random.default_rng(2)
    labels = Waves.drawn(5, rng).sequence(2000, rng)
    assert biased(labels, rng).diagonal().all()
    assert biased(labels, rng, drift=True).diagonal().all()


def test_drift_alone_fools_the_papers_null_but_not_ours():
    rng = np.random.default_rng(3)
    sequences = (rng.random((60, 600)) < 0.5 + 0.49 * np.cos(np.linspace(0, 2 * np.pi, 600))).astype(int)
    assert np.mean([biased(labels, rng, False, 199).any() for labels in sequences]) > 0.8
    assert np.mean([biased(labels, rng, True, 199).any() for labels in sequences]) <= 0.05


def test_only_the_strict_count_calls_one_step_between_rare_states_biased():
    rng, labels = np.random.default_rng(4), np.r_[np.zeros(50, int), 1, 2, np.zeros(48, int)]
    assert biased(labels, rng, n_surrogates=10_000, strict=True)[1, 2]
    assert not biased(labels, rng, n_surrogates=10_000)[1, 2]


def test_windows_start_afresh_with_each_part():
    assert drift_windows(np.isin(np.arange(8), [0, 4]), 3).tolist() == [1, 1, 1, 2, 3, 3, 3, 4]


def test_shares_within_and_between():
    assert biased_shares(np.array([[1, 1, 0], [0, 1, 0], [0, 0, 0]], bool)) == pytest.approx((2 / 3, 1 / 6))
