"""What is guessed about a file that has no layout is reported, and what is harmless is not."""

import pandas as pd
import pytest

import cdscalc
from tests.support import MARKET, near, one, refusal, rows

TRADE = {
    "name": ["Acme"],
    "side": "buy",
    "notional": 10e6,
    "coupon": 100,
    "maturity": "2031-12-20",
    "currency": "USD",
    "seniority": "senior",
}
CURVE = {"name": ["Acme"], "recovery": "40%", "5Y": 250}
# QuantLib's IsdaCdsEngine, for 10 million at a flat 250bp.
AT_250 = near(620_552.69, 0.005)


def mtm(trade=None, curve=CURVE, **options):
    return cdscalc.mtm(TRADE | (trade or {}), curves=curve, **MARKET, **options)


def test_a_mapping_reaches_one_kind_of_file_or_warns():
    report = mtm({"Recovery": 0}, column="trades:Recovery=ignore")
    assert (one(report)["mtm"], report.warnings) == (AT_250, [])
    (warning,) = mtm({"Recovery": 0}, column="Recovery=ignore").warnings
    assert "changes curves and trades" in warning and "'trades:Recovery=ignore'" in warning
    assert mtm({"Desk": "x"}, CURVE | {"Desk": "x"}, column="Desk=ignore").warnings == []
    assert "matches no column of the rates" in refusal(mtm, column="rates:Recovery=ignore")


def test_the_warning_of_unused_columns_is_short_and_puts_the_strike_first(write, cli):
    path = write("type,expiry,market_spread,Level,a,b,c\npayer,2027-03-17,100,110,x,x,x\n")
    warning = cli(
        f"option {path} --date 2026-12-21 --flat-rate 4% --volatility 45%"
    ).err.splitlines()[0]
    assert "4 columns are not used. Assumed: strike_spread at the money, " in warning
    assert warning.endswith(f"See cdscalc map {path} --kind options.")


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("Status", "Fully Terminated"),
        ("M_TP_STATUS2", "DEAD"),
        ("TradeStatus", "CANC"),
        ("Cancelled", "Y"),
        ("IsActive", "false"),
        ("Product", "IRS"),
        ("Sec Type", "CDS Index Option"),
        ("Day Count", "30/360"),
    ],
)
def test_a_row_that_is_no_live_plain_cds_is_refused(header, cell):
    assert f"{header}: '{cell}'" in refusal(mtm, {header: cell})


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("Status", "PEND"),
        ("Product", "XYZ"),
        ("Product", "CDS Recovery Lock"),
        ("Clearing Status", "Rejected"),
        ("Unwind Date", "2026-12-01"),
        ("Note", "Cancelled"),
    ],
)
def test_a_row_that_may_not_be_one_is_reported(header, cell):
    report = mtm({header: cell})
    assert one(report)["mtm"] == AT_250
    assert any(f"{header}: '{cell}'" in warning for warning in report.warnings)


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("Status", "VERIFIED"),
        ("Confirm Status", "Pending"),
        ("Product Type", "CreditDefaultSwap"),
        ("Product", "CDS Index Untranched"),
        ("Product", "Credit Default Swap (CDS)"),
        ("Product Type", "Credit:SingleName:Corporate:NorthAmerican"),
        ("Instrument", "ACME CDS USD SR 5Y D14"),
        ("Order Status", "Filled"),
        ("Product Type", "Untranched Index"),
        ("Trade Type", "Novation"),
        ("Counterparty Status", "Inactive"),
        ("Cancelled", "N"),
        ("Trader", "TRS"),
        ("Origin", "Novated"),
        ("Ref Ob Day Count", "30/360"),
        ("Calendar", "NYC"),
        ("Frequency", "QTR"),
        ("Frequency", "4.0"),
        ("Payment Frequency (Months)", 3),
        ("Restructuring", "N"),
    ],
)
def test_a_harmless_cell_stops_nothing(header, cell):
    report = mtm({header: cell})
    assert (one(report)["mtm"], report.warnings) == (AT_250, [])


def test_a_frequency_in_months():
    assert one(mtm({"Payment Frequency (Months)": 12}))["frequency"] == 1


def test_a_side_under_a_header_of_risk_must_say_of_what():
    trade = {name: cell for name, cell in TRADE.items() if name != "side"} | {"notional": -10e6}
    for cell in ("Sell Risk", "Sell"):
        file = trade | {"Risk Direction": cell}
        assert "Risk Direction" in refusal(cdscalc.mtm, file, curves=CURVE, **MARKET)


@pytest.mark.parametrize("code", ["Ticker", "ISIN", "CUSIP", "RED Code"])
def test_a_code_beside_the_name_finds_the_curve(code):
    curves = {"name": ["Bolt", "Acme"], code: ["B1", "A1"], "recovery": "40%", "5Y": [90, 250]}
    report = mtm({"name": ["Acme Holdings"], code: "a1"}, curves)
    assert (one(report)["mtm"], one(report)["name"]) == (AT_250, "Acme Holdings")
    assert report.warnings == []
    assert "no curve for 'Acme Holdings'" in refusal(mtm, {"name": ["Acme Holdings"], code: "Z"})


def test_a_successor_does_not_keep_the_old_names_code():
    book = TRADE | {"id": "A", "Ticker": "ACME"}
    moved = cdscalc.succession(book, entity="Acme", successors={"Bolt": "100%"})
    assert [(row["name"], row["Ticker"]) for row in rows(moved.results)] == [("Bolt", "")]


def test_a_column_that_qualifies_the_quotes_is_held_against_them():
    long = {"name": ["Acme"], "recovery": "40%", "tenor": "5Y", "spread": 250}
    for qualifier in ({"Quote Type": "Par Spread"}, {"Unit": "bps"}):
        report = mtm(curve=long | qualifier)
        assert (one(report)["mtm"], report.warnings) == (AT_250, [])
    assert "'curves:spread=upfront'" in refusal(mtm, curve=long | {"Zorp": "Upfront"})
    assert "'curves:spread=spread_pct'" in refusal(mtm, curve=long | {"Unit": "%"})


@pytest.mark.parametrize("field", ["fixed_recovery", "recovery", "factor", "traded_price"])
def test_a_zero_that_may_mean_none_warns(field):
    assert any(f"{field}: 0 is priced" in warning for warning in mtm({field: 0}).warnings)


def test_a_zero_that_is_plainly_meant_does_not():
    assert mtm({"fixed_recovery": "0%"}).warnings == []
    assert mtm({"name": ["Acme"] * 2, "fixed_recovery": [0, None]}).warnings == []
    assert mtm(fixed_recovery=0).warnings == []


@pytest.mark.parametrize(
    ("function", "options", "field"),
    [
        (cdscalc.note, {"market_spread": 250}, "margin"),
        (cdscalc.note, {"market_spread": 250}, "funding_spread"),
        (cdscalc.quote_convert, {}, "spread"),
        (cdscalc.mtm, {}, "market_spread"),
        (cdscalc.ftd, {"spreads": [80, 90], "correlation": "30%"}, "funding_spread"),
    ],
)
def test_a_few_basis_points_without_a_unit_may_be_percent(function, options, field):
    def cautions(value):
        report = function(**options, **{field: value}, **MARKET)
        return [warning for warning in report.warnings if "may be percent" in warning]

    assert len(cautions(2.8)) == 1 and field in cautions(10)[0]
    assert cautions("2.8bp") == cautions("2.8%") == cautions(11) == []


def test_one_low_pillar_is_no_sign_of_percent():
    assert mtm(curve={"name": ["Acme"], "recovery": "40%", "6M": 4, "3Y": 12, "5Y": 20}).ok
    assert not mtm(curve=CURVE | {"6M": 4, "3Y": 12, "5Y": 20}).warnings
    (warning,) = mtm(curve=CURVE | {"1Y": 1.2, "5Y": 2.5}).warnings
    assert "values such as 2.5 are read as 2.5bp" in warning and "spread_unit='pct'" in warning
    assert "values such as 0.01 could be 1% or 0.01bp" in refusal(mtm, {"coupon": 0.01})


def test_a_title_that_changes_what_the_numbers_are_is_reported(write):
    path = write("USD millions\nside,notional,coupon,maturity\nbuy,10,100,2031-12-20\n")
    (warning,) = cdscalc.mtm(path, market_spread=250, **MARKET).warnings
    assert "the remark 'USD millions'" in warning
    curves = write(",Upfront (%),\nname,1Y,5Y\nAcme,12,30\n")
    assert "read as spreads" in mtm(curve=curves).warnings[0]
    assert "What is under each tenor?" in cdscalc.map_file(curves).results["question"][1]


def test_a_series_is_a_curve_but_no_table():
    series = pd.Series({"5Y": 250})
    assert one(cdscalc.mtm(TRADE, curve=series, **MARKET))["mtm"] == AT_250
    assert "is not a table" in refusal(cdscalc.quote_convert, series, **MARKET)


def test_map_is_advised_for_a_systems_codes_but_not_for_one_slip(write):
    def message(*sides):
        path = write("\n".join(["side,notional", *(f"{side},1mm" for side in sides)]))
        return refusal(cdscalc.mtm, path, coupon=100, maturity="5Y", market_spread=90)

    assert "cdscalc map" in message(*"PPPPPPSSSSSS")
    assert "cdscalc map" not in message(*"PBBBBBSSSSSS")
