"""Rates fitted to cash that QuantLib worked out on a known curve."""

import numpy as np
import pytest

import cdscalc
from tests.support import near, one, rows
from tests.tapes import CROSSOVER, IG, ZERO_RATES, busy, changed, report, upfront, write_days

MONDAY, TUESDAY = "2026-11-02", "2026-11-03"
MATURITIES = [f"{year}-12-20" for year in (2027, 2028, 2029, 2030, 2031, 2033, 2036)]


def every_maturity(day, family=IG, spread=30):
    return [row for maturity in MATURITIES for row in busy(day, family, maturity, spread=spread)]


def curve(tape, day, field="rate_pct"):
    return [row[field] for row in rows(tape["rates"]) if str(row["date"]) == day]


def test_the_shape_is_found_despite_misreported_trades(tmp_path):
    reports = every_maturity(MONDAY, CROSSOVER, spread=200)
    for row in range(0, len(reports), 5):
        cash = float(reports[row]["Other payment amount"])
        reports[row] = changed(reports[row], Other_payment_amount=cash * 1.01)
    tape = cdscalc.tape(write_days(tmp_path / "market", reports), fit_rates=True)
    assert curve(tape, MONDAY) == near([100 * rate for rate in ZERO_RATES], 0.01)
    assert curve(tape, MONDAY, "shift_bp") == near([1e4 * rate - 250 for rate in ZERO_RATES], 1)
    assert all(curve(tape, MONDAY, "determined")) and tape.warnings == []
    fit = rows(tape["fit"])[0]
    assert (fit["currency"], fit["days"], fit["trades"], fit["matched"]) == ("EUR", 1, 35, 0.8)


def test_tenors_that_no_trade_reaches_are_not_determined(tmp_path):
    reports = [row for row in every_maturity(MONDAY) if row["Expiration Date"] < "2030"]
    tape = cdscalc.tape(write_days(tmp_path / "market", reports), fit_rates=True)
    assert curve(tape, MONDAY, "determined")[-3:] == [False] * 3


def test_unseen_trades_are_not_fitted_to(tmp_path):
    """Each maturity has one quote, so a fit to half of the quotes misses some others."""
    reports = [report(MONDAY, CROSSOVER, end, spread=200) for end in MATURITIES * 3]
    tape = cdscalc.tape(write_days(tmp_path / "market", reports), fit_rates=True)
    fit = rows(tape["fit"])[0]
    assert fit["matched"] == 1 and fit["matched_unseen"] < 1


def test_a_thin_day_takes_the_nearest_fit_without_a_warning(tmp_path):
    market = write_days(
        tmp_path / "market",
        [*every_maturity(MONDAY), report(TUESDAY, IG, MATURITIES[4], spread=31)],
    )
    tape = cdscalc.tape(market, fit_rates=True)
    assert curve(tape, TUESDAY) == curve(tape, MONDAY) and tape.warnings == []
    assert set(map(str, curve(tape, TUESDAY, "fitted_on"))) == {MONDAY}
    assert not any(curve(tape, TUESDAY, "determined"))
    valued = cdscalc.mtm(name="IG47", tape=market, date=TUESDAY)
    expected = 1e7 * upfront(TUESDAY, IG, MATURITIES[4], 31)
    assert (one(valued)["clean_mtm"], valued.warnings) == (near(expected, 1), [])


OFFICIAL = """<IHSM><interestRateCurve><effectiveasof>2026-11-02</effectiveasof>
<currency>USD</currency><ois><fixeddaycountconvention>ACT/360</fixeddaycountconvention>
<fixedpaymentfrequency>1Y</fixedpaymentfrequency><spotdate>2026-11-04</spotdate><curvepoint>
<tenor>1Y</tenor><maturitydate>2027-11-04</maturitydate><parrate>0.02</parrate></curvepoint>
</ois></interestRateCurve></IHSM>"""


def test_what_outranks_the_fit(tmp_path):
    market = write_days(tmp_path / "market", every_maturity(MONDAY) + every_maturity(TUESDAY))

    def rates(day, **given):
        return one(cdscalc.mtm(name="IG47", tape=market, date=day, **given))["rates"]

    table = {"tenor": ["5Y"], "rate": "3%", "currency": "USD"}
    assert rates(MONDAY) == f"tape USD {MONDAY} zero"
    assert rates(MONDAY, flat_rate="3%") == "flat 3%"
    assert rates(MONDAY, rates=table) == "rates USD OIS"
    assert rates(TUESDAY, rates=table | {"date": MONDAY}) == f"tape USD {TUESDAY} zero"
    passed_over = cdscalc.mtm(
        name="IG47", tape=market, date=TUESDAY, rates=table | {"date": MONDAY}
    )
    assert f"has no USD curve for {TUESDAY}" in passed_over.warnings[0]
    assert rates(MONDAY, rates=table | {"currency": "EUR"}) == f"tape USD {MONDAY} zero"
    (market / "InterestRates_USD_20261030.xml").write_text(OFFICIAL)
    assert rates(MONDAY).startswith("InterestRates") and rates(TUESDAY).startswith("tape")
    tape = cdscalc.tape(market, rates=market, fit_rates=True)
    assert curve(tape, MONDAY) == [2] and len(curve(tape, TUESDAY)) == 7


@pytest.mark.parametrize("days", ["2025-spring", "2026-march"])
def test_real_cash_is_matched(reference, days):
    tape = cdscalc.tape(reference / "market/tape" / days, fit_rates=True)
    trades = tape.results
    gives_both = (trades["quote_source"] == "spread") & ~np.isnan(trades["cash_difference"])
    is_matched = np.abs(trades["cash_difference"]) <= trades["notional"] / 1e6
    assert gives_both.sum() > 3000 and is_matched[gives_both].mean() >= 0.99
    assert (tape["fit"]["matched_unseen"] >= 0.986).all()
