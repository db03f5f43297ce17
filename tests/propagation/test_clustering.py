import numpy as np
import pytest
from sklearn.metrics import adjusted_mutual_info_score

from mesostates import propagation
from mesostates.errors import InputError
from mesostates.propagation.clustering import neighbour_edges
from tests.propagation.planted import blobs


def test_pendigits_as_pyrcc_clusters_them(real_data):
    table = np.loadtxt(real_data / "pendigits" / "pendigits.tra", delimiter=",")
    features, digits = table[:, :-1], table[:, -1]
    labels = propagation.rcc(features, k=10, metric="cosine")
    assert adjusted_mutual_info_score(digits, labels) >= 0.83
    assert labels.max() + 1 == pytest.approx(24, abs=2)
    assert neighbour_edges(features, 10, "cosine").shape[1] == pytest.approx(24_698, rel=0.001)


def test_planted_groups_come_back_largest_first_and_always_alike():
    points, planted = blobs(np.random.default_rng(0), 300, 4)
    labels = propagation.rcc(points)
    assert adjusted_mutual_info_score(planted, labels) > 0.95
    assert (np.diff(np.bincount(labels)) <= 0).all()
    np.testing.assert_array_equal(propagation.rcc(points), labels)


def test_the_spanning_forest_joins_a_point_that_is_nobodys_neighbour():
    edges = neighbour_edges(np.array([[0.0], [1], [10]]), 1, "euclidean")
    assert edges.T.tolist() == [[0, 1], [1, 2]]


def test_repeated_points_stay_together():
    assert (
        propagation.rcc(np.repeat([[0.0, 0], [9, 9]], [30, 20], axis=0), k=5).tolist() == [0] * 30 + [1] * 20
    )


@pytest.mark.parametrize("n_points", [0, 1, 2, 3])
def test_fewer_points_than_neighbours(n_points):
    points = np.arange(2.0 * n_points).reshape(-1, 2)
    assert propagation.rcc(points, k=100, threshold=100).tolist() == [0] * n_points


@pytest.mark.parametrize(("points", "k"), [([[0, np.nan], [1, 1]], 1), ([1, 2, 3], 1), ([[0], [1]], 0)])
def test_bad_arguments_are_explained(points, k):
    with pytest.raises(InputError, match="rcc needs"):
        propagation.rcc(points, k)
