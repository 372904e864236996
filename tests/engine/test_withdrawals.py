import numpy as np

from cdscalc.engine.withdrawals import without_withdrawals
from tests.support import near


def test_withdrawn_ratings_are_shared_out_in_proportion():
    # By hand: 4% of the first rating was withdrawn, and 20% of the second.
    matrix = without_withdrawals(np.array([[84.0, 9.6, 2.4], [4.0, 60.0, 16.0]]))
    assert matrix == near(np.array([[0.875, 0.1, 0.025], [0.05, 0.75, 0.2], [0, 0, 1]]), 1e-15)
