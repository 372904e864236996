"""Expected values are worked by hand, or are Moody's own."""

import numpy as np
import pytest

from cdscalc.arrays import group
from cdscalc.conventions.moodys import RATING_FACTORS
from cdscalc.conventions.ratings import NOTCHES
from cdscalc.engine.binomial import (
    binomial_expansion,
    default_probability,
    diversity_score,
    stressed,
)
from cdscalc.engine.tranches import Strikes


@pytest.mark.parametrize(
    ("names", "published"), [(1, 1), (2, 1.5), (4, 2.33), (5, 2.67), (7, 3.25), (10, 4)]
)
def test_moodys_score_for_equal_names_of_one_industry(names, published):
    score = diversity_score(np.full(names, 1 / names), group(np.zeros(names, np.int64)))
    assert score == pytest.approx(published, abs=0.005)


def test_a_large_name_counts_once_and_a_small_one_in_part():
    # Against the average of 25%, the industries have 1 + 0.6 and 0.8 + 0.6 units.
    score = diversity_score(np.array([0.5, 0.15, 0.2, 0.15]), group(np.array([0, 0, 1, 1])))
    assert score == pytest.approx(1.3 + 1.2)


def test_a_rating_factor_is_a_ten_year_default_rate():
    assert tuple(RATING_FACTORS) == NOTCHES
    assert default_probability(3_600, days=5 * 365) == pytest.approx(1 - 0.8)
    assert (stressed(0.2, 1.5), stressed(0.8, 1.5)) == pytest.approx((0.3, 1))


def test_two_names():
    # A default costs 35% of the pool, which is half of the first tranche. Two cost 70%.
    strikes = Strikes(attach=np.array([0.2, 0.6]), detach=np.array([0.5, 1.0]))
    expansion = binomial_expansion(diversity=2.9, probability=0.1, recovery=0.3, strikes=strikes)
    assert expansion.count_probability == pytest.approx([0.81, 0.18, 0.01])
    assert expansion.expected_loss == pytest.approx([0.18 * 0.5 + 0.01, 0.01 * 0.25])
    assert expansion.loss_probability == pytest.approx([0.19, 0.01])
