"""An index's name and maturity as one identity, and the curve that it finds."""

import pytest

import cdscalc
from tests import peer
from tests.support import MARKET, TODAY, near, one, quote, refusal, rows


@pytest.mark.parametrize(
    ("name", "currency", "coupon", "maturity"),
    [
        ("CDX HY CDSI S47 5Y PRC Corp", "USD", 500, "2031-12-20"),
        ("CDX IG CDSI GEN 10Y Corp", "USD", 100, "2036-12-20"),
        ("ITRX EUR CDSI S45 5Y Corp", "EUR", 100, "2031-06-20"),
        ("SUBFIN CDSI S46 5Y Corp", "EUR", 100, "2031-12-20"),
        ("IG47", "USD", 100, "2031-12-20"),
        ("HY 46", "USD", 500, "2031-06-20"),
        ("Main 46", "EUR", 100, "2031-12-20"),
        ("XOVER S46", "EUR", 500, "2031-12-20"),
        ("xo44", "EUR", 500, "2030-12-20"),
        ("SNRFIN 46", "EUR", 100, "2031-12-20"),
        ("Markit CDX North American High Yield Index Series 46", "USD", 500, "2031-06-20"),
        ("5Y CDX IG 46", "USD", 100, "2031-06-20"),
        ("S46 CDX IG", "USD", 100, "2031-06-20"),
        ("NAIG46", "USD", 100, "2031-06-20"),
        ("ITX XO 44", "EUR", 500, "2030-12-20"),
        ("Europe Main S44", "EUR", 100, "2030-12-20"),
        ("IG 10Y", "USD", 100, "2036-12-20"),
        ("CDX.EM.HY.46", "USD", 100, "2031-12-20"),
    ],
)
def test_tickers_and_shorthand(name, currency, coupon, maturity):
    row = quote(name=name, spread=200)
    assert (row["currency"], row["coupon_bp"], str(row["maturity"])) == (currency, coupon, maturity)


@pytest.mark.parametrize(
    "name", ["Main Street Capital", "MAIN", "US Steel", "3M", "IG Group", "EM2", "CDX Gas"]
)
def test_a_company_that_sounds_like_an_index(name):
    report = cdscalc.quote_convert(name=name, spread=200, **MARKET)
    assert (one(report)["currency"], one(report)["recovery"], report.warnings) == ("USD", 0.4, [])


@pytest.mark.parametrize(
    "name",
    [
        "iTraxx SovX Western Europe 8",
        "CDX.NA.IG.HVOL.20",
        "CMBX.NA.A.9",
        "IBOXUMAE",
        "ITXEX544",
        "HY",
    ],
)
def test_an_unknown_index_warns_until_it_has_its_terms(name):
    (warning,) = cdscalc.quote_convert(name=name, spread=200, **MARKET).warnings
    assert "looks like an index" in warning
    stated = {"coupon": 100, "currency": "USD", "recovery": 0.4}
    assert cdscalc.quote_convert(name=name, spread=200, **stated, **MARKET).warnings == []


HY = {"name": "CDX HY 46", "factor": 1, **MARKET}  # It ends on a Friday, as its last coupon does.


def _upfront(spread, recovery=0.3):
    rates = peer.flat_rates(TODAY, 0.04)
    return 100 * peer.convert(TODAY, "2031-06-20", spread, 0.05, recovery, rates)


@pytest.mark.parametrize(
    "market",
    [
        {"curves": {"name": "HY46", "tenor": ["3Y", "5Y"], "spread": [220, 300]}},
        {"curves": {"name": "HY46", "3Y": [220], "5Y": [300]}},
        {"curves": {"name": "HY46", "tenor": ["3Y", "5Y"], "Quoted Spread": [220, 300]}},
        {"curve": "2029-06-20=220,2031-06-20=300"},
    ],
)
def test_an_indexs_spreads_are_quoted_spreads(market):
    report = cdscalc.mtm(**HY, **market)
    assert (one(report)["upfront_pct"], report.warnings) == (near(_upfront(0.03), 1e-4), [])


@pytest.mark.parametrize(
    "columns",
    [{"tenor": ["3Y", "5Y"], "Par Spread": [220, 300]}, {"Par 3Y": [220], "Par 5Y": [300]}],
)
def test_unless_their_header_says_par(columns):
    mapped = {"column": ["Par 3Y=3Y", "Par 5Y=5Y"]} if "Par 3Y" in columns else {}
    row = one(cdscalc.mtm(**HY, curves={"name": "HY46", **columns}, **mapped))
    assert row["par_spread_bp"] == near(300, 1e-8)


def _spreads(names, maturities, curves):
    book = {"name": names, "maturity": maturities, "side": "buy", "notional": 1e7, "factor": 1}
    report = cdscalc.mtm(book, curves=curves, **MARKET)
    return report.results["par_spread_bp"].round(6).tolist(), report.warnings


def test_a_maturity_fixes_the_series():
    curves = {"name": ["CDX IG 46", "CDX IG 47"], "tenor": "5Y", "spread": [48, 52]}
    assert _spreads("CDX IG", ["2031-06-20", "2031-12-20"], curves) == ([48, 52], [])


def test_the_series_on_the_run_stands_in_only_with_a_warning():
    curves = {"name": "CDX IG", "tenor": ["5Y"], "spread": 52}
    _, (warning,) = _spreads("CDX IG", ["2031-06-20"], curves)
    assert "this is CDX.NA.IG 46, but it is priced on the curve of series 47" in warning
    assert "no curve" in refusal(_spreads, "CDX IG 46", ["2031-06-20"], curves)
    dated = {"name": "CDX IG", "maturity": ["2031-06-20"], "spread": 48}
    assert _spreads("CDX IG 46", ["2031-06-20"], dated) == ([48], [])


def test_a_column_gives_the_series():
    curves = {"name": "CDX IG", "Series": [46, 47], "tenor": "5Y", "spread": [48, 52]}
    book = {"name": "CDX IG", "Series": ["S46", 47], "maturity": "5Y", "side": "buy", "factor": 1}
    valued = rows(cdscalc.mtm(book, notional=1e7, curves=curves, **MARKET).results)
    found = [(str(row["maturity"]), round(row["par_spread_bp"], 6)) for row in valued]
    assert found == [("2031-06-20", 48), ("2031-12-20", 52)]
    clash = book | {"name": "CDX IG 47"}
    assert "is 46, but the name is" in refusal(cdscalc.mtm, clash, notional=1e7, **MARKET)


def test_curves_give_the_factor_and_a_stated_one_wins():
    curves = {"name": "HY46", "tenor": ["5Y"], "price": 107, "factor": 0.98}
    report = cdscalc.mtm(name="CDX HY", maturity="2031-06-20", curves=curves, **MARKET)
    assert (one(report)["clean_mtm"], report.warnings) == (near(-0.07 * 0.98e7, 1e-3), [])
    stated = cdscalc.mtm(name="HY46", factor=0.99, curves=curves, **MARKET)
    assert one(stated)["clean_mtm"] == near(-0.07 * 0.99e7, 1e-3)
    assert "the market's factor of HY46 is 0.98" in stated.warnings[0]


def test_a_later_version_cannot_have_a_factor_of_one_in_silence():
    (warning,) = cdscalc.quote_convert(name="CDX HY 46 V2", price=107, **MARKET).warnings
    assert "version 2 of an index has had a default" in warning


def test_a_member_settles_in_a_series_that_only_its_maturity_names():
    book = {"name": "CDX HY", "maturity": ["2031-06-20", "2031-12-20"], "side": "buy", "factor": 1}
    members = {"index": "CDX HY 46", "name": ["Acme", "Other"], "weight": ["1%", "99%"]}
    event = {"entity": "Acme", "event_date": "2026-12-01", "final_price": 30, "date": TODAY}
    settled = cdscalc.settle(book, notional=1e7, members=members, **event).results
    assert settled["protection_amount"].tolist() == near([70_000, 0], 1e-6)


@pytest.mark.parametrize(
    ("limited", "is_within"), [("HY46", False), ("*", False), ("CDX HY", True)]
)
def test_a_limit_on_a_series_counts_the_trades_that_name_none(limited, is_within):
    book = {"name": ["HY46", "CDX HY"], "maturity": "2031-06-20", "side": "buy", "notional": 6e7}
    limits = {"name": [limited], "measure": "net_notional", "limit": 1e8}
    assert cdscalc.check(book | {"factor": 1}, limits=limits, **MARKET).ok == is_within


def test_a_book_of_indices_needs_no_coupons_despite_blank_rows(write):
    book = write("name,series,side,notional,factor\nHY46,n/a,buy,1mm,1\n,,,,\nIG47,,buy,1mm,1\n")
    valued = cdscalc.mtm(book, market_spread=200, **MARKET)
    assert valued.results["coupon_bp"].tolist() == [500, 100]
