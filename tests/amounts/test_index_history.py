"""var's moves of an index, chained across a roll. Each scenario is revalued by QuantLib."""

import pytest

import cdscalc
from tests import peer
from tests.support import near, refusal
from tests.tapes import IG, busy, report, write_days

DAYS = ["2026-09-17", "2026-09-18", "2026-09-21", "2026-09-22"]
OLD, NEW = "2031-06-20", "2031-12-20"
OLD_SPREADS, NEW_SPREADS = [50, 52, 49.4], [55, 60.5]  # Both trade on the day of the roll.
RATIOS = [1.04, 0.95, 1.1]
HISTORY = {
    "date": DAYS[:3] + DAYS[2:],
    "maturity": [OLD] * 3 + [NEW] * 2,
    "spread": OLD_SPREADS + NEW_SPREADS,
}
BY_SERIES = HISTORY | {"name": ["IG46"] * 3 + ["IG47"] * 2}


def expected(spreads, today=60.5, maturity=NEW):
    def upfront(spread):
        rates = peer.flat_rates(DAYS[-1], 0.04)
        return peer.convert(DAYS[-1], maturity, spread / 1e4, 0.01, 0.4, rates)

    return near([1e7 * (upfront(spread) - upfront(today)) for spread in spreads], 0.1)


def scenarios(name="CDX IG 47", window=3, **options):
    terms = {"name": name, "factor": 1, "date": DAYS[-1], "flat_rate": "4%", "confidence": "50%"}
    found = cdscalc.var(**terms, window=window, **options)
    return found["scenarios"]["pnl"].tolist(), found.warnings


@pytest.mark.parametrize("curves", [BY_SERIES, HISTORY | {"name": "CDX IG"}])
def test_a_young_series_has_its_familys_past(curves):
    assert scenarios(curves=curves) == (expected([60.5 * ratio for ratio in RATIOS]), [])


def test_absolute_moves_and_longer_periods():
    assert scenarios(curves=BY_SERIES, shift="absolute")[0] == expected([62.5, 57.9, 66])
    two_days = scenarios(curves=BY_SERIES, days=2, window=2)[0]
    assert two_days == expected([60.5 * 1.04 * 0.95, 60.5 * 0.95 * 1.1])


def test_on_the_tape_the_5y_stands_in_for_a_contract_that_had_not_traded(tmp_path):
    quotes = zip(*HISTORY.values(), strict=True)
    reports = [row for day, end, spread in quotes for row in busy(day, IG, end, spread=spread)]
    market = write_days(
        tmp_path / "market", [*reports, report(DAYS[-1], IG, "2036-12-20", spread=90)]
    )
    assert scenarios(tape=market) == (expected([60.5 * ratio for ratio in RATIOS]), [])
    assert scenarios(tape=market, market_spread=70)[0] == expected([70 * r for r in RATIOS], 70)
    on_the_run = {"date": DAYS, "name": "CDX IG", "tenor": "5Y", "spread": [50, 52, 55, 60.5]}
    assert scenarios(tape=market, curves=on_the_run) == scenarios(tape=market)
    ten_years = expected([90 * ratio for ratio in RATIOS], 90, "2036-12-20")
    assert scenarios("IG47 10Y", tape=market) == (ten_years, [])


def test_a_default_is_no_move():
    curves = BY_SERIES | {"factor": [1, 1, 1, 1, 0.992]}
    assert scenarios(curves=curves)[0] == expected([60.5 * 1.04, 60.5 * 0.95, 60.5])


def test_a_roll_that_no_contract_spans_is_no_move_and_says_so():
    on_the_run = {"date": DAYS, "name": "CDX IG", "spread": [50, 52, 55, 60.5]}
    pnl, (warning,) = scenarios(curves=on_the_run | {"maturity": [OLD, OLD, NEW, NEW]})
    assert pnl == expected([60.5 * 1.04, 60.5, 60.5 * 1.1]) and "not to move on 1 day" in warning
    pnl, (warning,) = scenarios(curves=on_the_run | {"tenor": "5Y"})
    assert pnl == expected([60.5 * 1.04, 60.5 * 55 / 52, 60.5 * 1.1])
    assert "rolls to a new series by 2026-09-21" in warning


def test_another_familys_past_serves_only_as_a_proxy():
    young = {"date": [DAYS[-1]], "name": "HY46", "maturity": OLD, "spread": 300}
    assert "has no history" in refusal(scenarios, "HY46", curves=[BY_SERIES, young])
    assert len(scenarios("HY46", curves=[BY_SERIES, young], proxy="CDX IG")[0]) == 3
