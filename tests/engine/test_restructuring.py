import pytest
from scipy.optimize import brentq

from cdscalc.engine.restructuring import (
    CreditEvents,
    relative_change,
    with_restructuring,
    without_restructuring,
)
from tests.engine.flat_name import (
    MATURITY,
    column,
    contracts,
    quantlib_hazard,
    quantlib_legs,
    rates,
)

# Of five credit events, one is a restructuring that loses 45, and four lose 70 each.
EVENTS = CreditEvents(
    restructuring_ratio=column(0.25),
    restructuring_recovery=column(0.55),
    other_recovery=column(0.30),
)


def test_the_blend_and_the_share_by_hand():
    assert EVENTS.blended_recovery == pytest.approx((55 + 4 * 30) / 500)
    assert EVENTS.restructuring_share == pytest.approx(45 / 325)
    assert relative_change(column(0.02), column(0.017)) == pytest.approx(-0.15)


@pytest.mark.parametrize(
    ("convert", "scale", "old_recovery", "new_recovery"),
    [(without_restructuring, 280 / 325, 0.35, 0.30), (with_restructuring, 325 / 280, 0.30, 0.35)],
)
def test_both_methods_on_quantlibs_legs(convert, scale, old_recovery, new_recovery):
    def protection(spread, recovery):
        default_leg, _ = quantlib_legs(quantlib_hazard(spread, recovery))
        return (1 - recovery) * default_leg

    wanted = scale * protection(0.035, old_recovery)
    expected = brentq(lambda spread: protection(spread, new_recovery) - wanted, 0.01, 0.1)
    spreads = convert(contracts(MATURITY), rates().curves, column(0.035), EVENTS)
    assert spreads.by_loss_share == pytest.approx(0.035 * scale)
    assert spreads.by_merrill == pytest.approx(expected, abs=1e-9)
