"""Expected values are worked by hand."""

import numpy as np
import pytest

from cdscalc.engine.correlations import (
    contradiction,
    faulty_entries,
    least_eigenvalue,
    mean_correlation,
    shifted,
)

MATRIX = np.array([[1, 0.2, 0.5], [0.2, 1, -0.1], [0.5, -0.1, 1]])


def test_the_mean_is_over_pairs():
    assert mean_correlation(MATRIX) == pytest.approx(0.2)
    assert mean_correlation(np.array([0.9, -0.3, 0.5])) == pytest.approx((-0.27 + 0.45 - 0.15) / 3)


@pytest.mark.parametrize("shift", [0.07, -0.04])
def test_a_shift_moves_the_mean_and_leaves_a_correlation_matrix(shift):
    moved = shifted(MATRIX, shift)
    assert mean_correlation(moved) == pytest.approx(0.2 + shift)
    assert np.diag(moved) == pytest.approx(1)
    assert least_eigenvalue(moved) > 0


def test_a_shift_keeps_the_sign_of_a_loading():
    assert shifted(np.array([0.4, -0.4, 0.99]), 0.09) == pytest.approx([0.5, -0.5, 1])


def test_four_names_cannot_all_be_opposed_beyond_a_third():
    # The least eigenvalue of a flat matrix is 1 + 3 rho.
    opposed = np.full((4, 4), -0.6) + 1.6 * np.eye(4)
    assert contradiction(opposed) == pytest.approx((-0.8, 1 / 3 / 0.6))
    assert contradiction(MATRIX) is None


def test_each_faulty_entry_is_marked():
    faulty = faulty_entries(np.array([[1, 0.3, -1.2], [0.2, 0.9, 0], [-1.2, 0, 1]]))
    assert np.argwhere(faulty.diagonal_not_one).tolist() == [[1, 1]]
    assert np.argwhere(faulty.out_of_range).tolist() == [[0, 2], [2, 0]]
    assert np.argwhere(faulty.asymmetric).tolist() == [[1, 0]]
