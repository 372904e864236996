import numpy as np
import pytest

import cdscalc
from tests.support import MARKET, SAMPLE_MARKET, near, one, refusal, rows

CURVE = "1Y=80,3Y=110,5Y=150,10Y=190"
STEEPENER = {"buy": "10Y", "sell": "5Y", "curve": CURVE}
SWITCH = {
    "buy": "Corvane Airlines 3Y",
    "sell": "alderwick motors 5Y",
    **SAMPLE_MARKET,
    "flat_rate": None,
}
DECAY = ("spread_dv01", "carry", "pull_to_par", "roll_down", "funding", "time_decay")


def pair(file=None, **options):
    return cdscalc.pair(file, **MARKET | options)


def test_barclays_figures_39_and_40():
    curves = {"tenor": ["5Y", "10Y"], "spread": [201, 213], "coupon": 100}
    report = pair(
        buy="10Y", sell="5Y", curves=curves, hedge="dv01", date="2009-07-07", flat_rate="3.2%"
    )
    assert report.results["format"].tolist() == ["standard", "par"]
    assert report.results["ratio"] == near([1.57, 1.65], 0.03)


def test_merrill_chapter_7_forward():
    legs = {"buy": "2008-04-10", "sell": "2004-04-10", "curve": "2004-04-10=500,2008-04-10=300"}
    report = pair(**legs, date="2003-04-10", flat_rate="3%", recovery=35, horizon="6M")
    assert report.results["forward_spread_bp"] == near(241, 2.5)


@pytest.mark.parametrize(
    "term",
    [
        {"effective_date": ["2029-12-20", None]},
        {"frequency": [1, 4]},
        {"fixed_recovery": [0, None]},
        {"fixed_recovery": [None, 0]},
    ],
)
def test_the_forward_on_a_flat_curve_is_its_spread_whatever_one_legs_terms(term):
    legs = {"side": ["buy", "sell"], "maturity": ["2036-12-20", "2031-12-20"], **term}
    report = pair(legs, curve="5Y=200,10Y=200", notional=1e7, coupon=100)
    assert report.results["forward_spread_bp"] == near(200, 1e-6)


@pytest.mark.parametrize("legs", [STEEPENER, SWITCH], ids=["curve", "switch"])
def test_a_pair_is_mtm_of_its_legs(legs):
    report = pair(**legs, hedge=1.4, horizon="9M")
    market = MARKET | {key: value for key, value in legs.items() if key not in ("buy", "sell")}
    for row in rows(report.results):
        own = report["legs"]["format"] == row["format"]
        trades = {
            name: report["legs"][name][own]
            for name in ("name", "side", "notional", "coupon_bp", "maturity")
        }
        (total,) = rows(cdscalc.mtm(trades, **market, horizon="9M")["totals"])
        assert trades["notional"] == near([1e7, 1.4e7], 1e-6)
        assert [row[name] for name in ("principal", *DECAY)] == near(
            [total[name] for name in ("clean_mtm", *DECAY)], 0.005
        )
        profile = report["profile"]["pnl"][report["profile"]["format"] == row["format"]]
        assert profile[[0, 3]] == near([0, row["time_decay"]], 0.005)
    assert report.results["principal"][1] == near(0, 0.005)


def test_each_hedge_makes_its_own_measure_zero():
    assert pair(**STEEPENER).results["ratio"].tolist() == [1, 1]
    assert pair(**STEEPENER, hedge="dv01").results["spread_dv01"] == near(0, 1e-6)
    assert pair(**SWITCH, hedge="carry").results["carry"] == near(0, 1e-6)
    assert pair(**STEEPENER, hedge="default")["defaults"]["pnl"] == near(0, 1e-6)
    assert pair(**SWITCH, hedge="default")["defaults"]["pnl"].reshape(2, 2).sum(1) == near(0, 1e-6)


def test_the_breakeven_move_cancels_the_time_decay():
    row = rows(pair(**STEEPENER).results)[0]
    later = {"date": "2027-12-21", "flat_rate": "4%", "maturity": "2031-12-20", "side": "sell"}
    moved = cdscalc.mtm(curve=CURVE, scenario=f"spread={row['breakeven_bp']:+.10f}bp", **later)
    assert moved["scenarios"]["pnl"][0] == near(-row["time_decay"], 0.005)
    expired = pair(**STEEPENER, horizon="6Y")
    assert np.isnan(expired.results["breakeven_bp"]).all() and "breakeven" in expired.warnings[0]


def test_senior_against_subordinated():
    report = cdscalc.pair("samples/pair.csv", **SAMPLE_MARKET)
    assert report.results["ratio"].tolist() == [1.8, 1.8]
    assert report.results["implied_sub_recovery"] == near(1 - 0.6 * 104 / 66, 1e-9)
    assert report["defaults"]["pnl"][1] == near(0.8e7 - 1.8 * 0.6e7, 0.005)
    typed = cdscalc.pair(
        buy="Gravenau Bank sub 5Y", sell="Gravenau Bank", currency="EUR", hedge=1.8, **SAMPLE_MARKET
    )
    assert typed.results["time_decay"] == near(report.results["time_decay"], 0.005)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"buy": "10Y", "curve": CURVE}, "both --buy and --sell"),
        (STEEPENER | {"hedge": "delta"}, "notional, dv01, carry, default or a ratio"),
        (STEEPENER | {"notional": 0}, "is zero"),
        (SWITCH | {"sell": "Alderwik Motors 5Y"}, "--sell: name: there is no curve"),
        ({"file": "samples/trades.csv", "curve": CURVE}, "one bought and one sold"),
    ],
)
def test_mistakes(options, message):
    assert message in refusal(pair, **options)


def test_the_forms_stand_side_by_side(cli, tmp_path):
    out = cli(f"pair --buy 10Y --sell 5Y --curve {CURVE} --plot {tmp_path}/p.png").out
    assert (
        next(line for line in out.splitlines() if line.startswith("Ratio")).split()[1:]
        == ["1.0000"] * 2
    )
    assert (tmp_path / "p.png").exists()


MERRILL = {"recovery": 30, "restructuring_recovery": 55, "restructuring_ratio": 0.25, **MARKET}


def test_merrill_table_30():
    results = cdscalc.clause(spread=[50, 150, 350], method="merrill", **MERRILL).results
    assert results["converted_spread_bp"] == near([43, 128, 293], 1)
    share = 0.25 * 0.45 / (1.25 * 0.65)
    assert results["loss_share_spread_bp"] == near(np.array([50, 150, 350]) * (1 - share), 1e-9)


@pytest.mark.parametrize("method", ["loss-share", "merrill"])
def test_a_clause_converts_back(method):
    without = one(cdscalc.clause(spread=350, method=method, **MERRILL))["converted_spread_bp"]
    back = one(cdscalc.clause(spread=without, method=method, to="r", **MERRILL))
    assert (back["converted_spread_bp"], back["difference_pct"]) == near(
        (350, 100 * (350 / without - 1)), 1e-6
    )


def test_only_merrills_method_discounts_a_restructuring_that_costs_nothing():
    row = one(cdscalc.clause(spread=350, **MERRILL | {"restructuring_recovery": "100%"}))
    assert row["loss_share_spread_bp"] == 350 > row["merrill_spread_bp"] + 1
    assert "--restructuring-ratio: is missing" in refusal(
        cdscalc.clause, spread=350, restructuring_recovery=50
    )
