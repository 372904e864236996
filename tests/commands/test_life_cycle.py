"""recoupon, settle and succession."""

import pytest

import cdscalc
from tests.support import MARKET, SAMPLE_MARKET, TODAY, columns_of, near, one, refusal, rows

MONEY = ("clean_mtm", "mtm", "pnl", "spread_dv01", "ir_dv01", "recovery_risk", "default_exposure")
BOOK = """\
id,name,side,notional,coupon,maturity,trade_date,traded_spread,book,counterparty,clause,trader
A,Acme,buy,10mm,185,2029-12-20,2024-03-05,185,X,North,XR,Desk 1
B,acme,sell,4mm,240,2029-12-20,2024-03-05,185,X,North,XR,Desk 1
C,Acme,sell,4mm,240,2029-12-20,2025-01-07,240,X,South,XR,Desk 2
D,Acme,sell,4mm,240,2029-12-20,2025-01-07,240,Y,North,XR,Desk 2
E,Acme,sell,4mm,240,2029-12-20,2025-01-07,240,X,North,MR,Desk 2
F,Bolt,buy,3mm,725,2030-02-11,2025-02-10,725,X,North,XR,=Desk 3
G,Bolt,buy,3mm,100,2031-12-20,2026-10-06,300,X,North,XR,Desk 3
H,Acme,buy,3mm,333,2026-06-20,2021-06-01,333,X,North,XR,Desk 3
"""
CURVE = {"curve": "1Y=180,5Y=260", **MARKET}


def totals(file, **market):
    (total,) = rows(cdscalc.mtm(file, **market or CURVE)["totals"])
    return [total[name] for name in MONEY if name in total]


def test_barclays_figure_72():
    report = cdscalc.recoupon(notional=100, coupon=50, to="100,500")
    legs = [(row["side"], row["notional"], row["coupon_bp"]) for row in rows(report.results)]
    assert legs == [("buy", 112.5, 100), ("sell", 12.5, 500)]
    assert "restructuring" in report.warnings[0]


@pytest.mark.parametrize("ending", ["csv", "xlsx", "json"])
@pytest.mark.parametrize("net", [False, True])
def test_a_recouponed_book_has_the_same_value_and_risk(write, tmp_path, net, ending):
    path, new = write(BOOK), tmp_path / f"new.{ending}"
    report = cdscalc.recoupon(path, net=net, output=new, **CURVE)
    assert totals(new) == near(totals(path), 0.005)
    assert report["totals"]["difference"] == near([0, 0, 0], 0.005)
    assert set(report.results["coupon_bp"]) == {100, 500, 333}
    assert (
        report.results["trader"][report.results["original_id"] == "F"].tolist() == ["=Desk 3"] * 2
    )
    assert path.read_text() == BOOK


def test_netting_never_crosses_counterparties_books_or_clauses(write):
    results = cdscalc.recoupon(write(BOOK), net=True, date=TODAY).results
    assert list(dict.fromkeys(results["original_id"])) == ["A+B", *"CDEFGH"]
    assert len(set(results["id"])) == len(results["id"])


def test_netting_drops_flat_positions_and_blanks_what_differs():
    trades = {
        "side": ["buy", "sell", "buy", "buy"],
        "notional": 5e6,
        "coupon": 100,
        "desk": [*"abcd"],
    }
    trades["maturity"] = ["2030-06-20"] * 2 + ["2031-06-20"] * 2
    apart = cdscalc.recoupon(trades, net=True, date=TODAY)
    assert len(rows(apart.results)) == 4 and "column='trades:desk=ignore'" in apart.warnings[0]
    report = cdscalc.recoupon(trades, net=True, date=TODAY, column="desk=ignore")
    assert [(row["original_id"], row["notional"], row["desk"]) for row in rows(report.results)] == [
        ("3+4", 1e7, "")
    ]
    assert "differ in desk" in report.warnings[0]
    assert report["lineage"]["id"].tolist() == ["", "", "3-net-100", "3-net-100"]


def test_a_market_upfront_is_restated_and_booked_amounts_set_aside(tmp_path):
    trade = {
        "side": ["buy"],
        "notional": 1e7,
        "coupon": 300,
        "maturity": "2030-06-20",
        "market_upfront": 4,
        "mark": 5,
    }
    report = cdscalc.recoupon(trade, output=tmp_path / "new.csv", **MARKET)
    assert totals(tmp_path / "new.csv", **MARKET) == near(totals(trade, **MARKET), 0.005)
    assert report.results["original_mark"].tolist() == [5, 5]


TWO_ALIKE = {"side": "buy", "notional": [10e6, 4e6], "coupon": 100, "maturity": "2031-12-20"}


def test_netting_whole_trades_adds_their_booked_amounts_and_keeps_the_pnl(tmp_path):
    trades = TWO_ALIKE | {"side": ["buy", "sell"], "trade_date": "2026-06-10", "currency": "USD"}
    trades |= {"upfront_amount": [300e3, -100e3], "mark": [420e3, -170e3]}
    report = cdscalc.recoupon(trades, net=True, date=TODAY, output=tmp_path / "new.csv")
    assert (one(report)["upfront_amount"], one(report)["mark"]) == (200e3, 250e3)
    assert not report.warnings
    assert totals(tmp_path / "new.csv") == near(totals(trades), 0.005)


@pytest.mark.parametrize(
    "terms",
    [
        {"mark": [5, None]},  # one trade has none
        {"mark": [5, 7], "coupon": [100, 300]},  # one is split
        {"mark": [5, -7], "side": ["buy", "sell"], "notional": [4e6, 4e6]},  # they cancel
    ],
)
def test_netting_says_so_when_a_booked_amount_is_lost(terms):
    report = cdscalc.recoupon(TWO_ALIKE | terms, net=True, date=TODAY)
    assert all(row["mark"] != row["mark"] for row in rows(report.results))
    assert any("do not keep their mark." in warning for warning in report.warnings)


@pytest.mark.parametrize(
    ("header", "cells", "warns"),
    [
        ("Broker Fee", [500, 500], True),
        ("fee", [500, 600], False),
        ("Cost Centre", [41, 41], False),
    ],
)
def test_netting_says_so_when_it_keeps_one_of_two_equal_fees(header, cells, warns):
    trades = TWO_ALIKE | {header: cells}
    report = cdscalc.recoupon(trades, net=True, date=TODAY, column=f"{header}=ignore")
    assert any("it is not their sum" in warning for warning in report.warnings) == warns


def test_trades_of_one_day_at_two_prices_keep_their_date_and_their_pnl(tmp_path):
    # By hand: 3.5% of 10mm and 4% of 4mm, each less one day of a 100bp coupon.
    trades = TWO_ALIKE | {"side": ["buy", "sell"], "trade_date": TODAY, "traded_upfront": [3.5, 4]}
    trades["upfront_amount"] = [349_722.22, -159_888.89]
    report = cdscalc.recoupon(trades, net=True, date=TODAY, output=tmp_path / "new.csv")
    assert one(report)["upfront_amount"] == 189_833.33
    assert "differ in traded_upfront_pct, which" in report.warnings[-1]
    assert totals(tmp_path / "new.csv") == near(totals(trades), 0.01)


def test_trades_of_two_days_keep_no_upfront_and_say_where_the_pnl_is():
    trades = TWO_ALIKE | {"trade_date": ["2026-06-10", TODAY], "upfront_amount": [3e5, 1e5]}
    warnings = " ".join(cdscalc.recoupon(trades, net=True, date=TODAY).warnings)
    assert "do not keep their upfront_amount." in warnings
    assert "Take the P&L from the old file." in warnings


def test_a_merged_trade_names_twenty_of_its_parts_and_counts_the_rest():
    report = cdscalc.recoupon(TWO_ALIKE | {"notional": [1e6] * 23}, net=True, date=TODAY)
    assert one(report)["original_id"].endswith("+19+20+3 more")


def test_european_trades_may_use_the_recouponing_coupons():
    assert cdscalc.recoupon(coupon=365, currency="EUR").results["coupon_bp"].tolist() == [300, 500]
    assert "two coupons" in refusal(cdscalc.recoupon, to=100)


def heirs(successors, **options):
    results = cdscalc.succession(
        entity="Acme", successors=successors, notional=12e6, **options
    ).results
    return dict(zip(results["name"], results["notional"] / 1e6, strict=True))


@pytest.mark.parametrize(
    ("successors", "ceased", "expected"),
    [
        ("A=75%,B=25%", False, {"A": 12}),
        ("A=75%", False, {"A": 12}),
        ("A=74.9%", False, {"A": 6, "Acme": 6}),
        ("A=74%,B=26%", False, {"A": 6, "B": 6}),
        ("A=50%,B=25%", False, {"A": 12}),
        ("A=0.35,B=0.4", False, {"A": 6, "B": 6}),
        ("A=30,B=30", False, {"A": 4, "B": 4, "Acme": 4}),
        ("A=30,B=30", True, {"A": 6, "B": 6}),
        ("A=25%,B=20%", False, {"Acme": 12}),
        ("A=25%,B=25%,C=25%,D=10%", False, {"Acme": 12}),
        ("A=20%,B=25%", True, {"B": 12}),
        ("A=25%,B=25%", True, {"A": 6, "B": 6}),
        ("New, Inc=60%,acme=40%", False, {"New, Inc": 6, "Acme": 6}),
    ],
)
def test_every_branch_of_the_succession_rule(successors, ceased, expected):
    assert heirs(successors, ceased=ceased) == expected


def test_a_succeeded_book_has_the_same_value_and_risk(write, tmp_path):
    report = cdscalc.succession(
        write(BOOK), entity="ACME", successors="N=30,O=30", date=TODAY, output=tmp_path / "new.csv"
    )
    assert totals(tmp_path / "new.csv") == near(totals(write(BOOK)), 0.005)
    assert report.results["id"].tolist()[-6:] == ["E-1", "E-2", "E-3", "F", "G", "H"]
    assert "equal part" in report["successors"]["rule"][0]


def test_a_successor_does_not_find_the_old_curve_by_its_code():
    trade = {
        "name": ["Acme"],
        "red_code": "X1",
        "side": "buy",
        "notional": 1,
        "coupon": 100,
        "maturity": "2030-06-20",
    }
    assert (
        one(cdscalc.succession(trade, entity="Acme", successors="N=80", date=TODAY))["red_code"]
        == ""
    )


def settle(file=None, **options):
    terms = {"maturity": "2030-06-20"} if file is None else {}
    event = {"entity": "Acme", "event_date": "2026-11-10", "date": "2026-12-08", "final_price": 35}
    return cdscalc.settle(file, **terms | event | options)


@pytest.mark.parametrize(
    ("event", "date", "days"),
    [
        ("2026-09-20", "2026-09-20", 91),
        ("2026-09-20", "2026-10-15", 0),
        ("2026-09-21", "2026-09-21", 1),
        ("2026-09-22", "2026-10-15", 2),
        ("2026-09-10", "2026-10-15", -10),
        ("2026-09-10", "2026-12-21", -101),
    ],
)
def test_accrued_and_rebate_around_the_coupon_of_21_september(event, date, days):
    buyer, seller = (
        one(settle(event_date=event, date=date, side=side)) for side in ("buy", "sell")
    )
    assert buyer["accrued"] == near(-1e5 * days / 360, 1e-6)
    assert buyer["cash_amount"] == -seller["cash_amount"] == near(6.5e6 - 1e5 * days / 360, 1e-6)


def test_an_event_at_maturity_and_after():
    terms = {"maturity": "2026-09-20", "date": "2026-10-15"}
    last_day, late = (one(settle(event_date=day, **terms)) for day in ("2026-09-20", "2026-09-21"))
    assert (last_day["triggered"], last_day["cash_amount"]) == (True, 6.5e6)
    assert (late["triggered"], late["cash_amount"], late["reason"]) == (
        False,
        0,
        "it matured before the event",
    )


def test_final_prices_fixed_recoveries_and_forwards():
    assert [one(settle(final_price=price))["protection_amount"] for price in (0, 100, 104)] == [
        1e7,
        0,
        0,
    ]
    assert one(settle(fixed_recovery=10, final_price=None))["protection_amount"] == 9e6
    forward = settle(effective_date="2027-03-22")
    assert "knocked out" in one(forward)["reason"] and not rows(forward["trades"])


def restructured(maturities, **options):
    trades = {"name": "Acme", "side": "buy", "notional": 100, "coupon": 100, "maturity": maturities}
    return settle(trades, **{"event": "restructuring", "clause": "MMR14"} | options).results


def test_every_bucket_edge():
    ends = ["2029-06", "2031-12", "2034-06", "2036-12", "2039-06", "2041-12", "2046-12", "2056-12"]
    labels = ["2.5Y", "5Y", "7.5Y", "10Y", "12.5Y", "15Y", "20Y", "30Y"]
    assert restructured([f"{end}-20" for end in ends])["bucket"].tolist() == labels
    assert restructured([f"{end}-21" for end in ends])["bucket"].tolist() == [*labels[1:], "30Y"]
    on_imm = {"event_date": "2026-12-20", "date": "2026-12-21"}
    assert restructured(["2029-06-20", "2029-06-21"], **on_imm)["bucket"].tolist() == labels[:2]


def test_buckets_move_down_and_have_their_own_prices():
    maturities = ["2028-06-20", "2031-12-20", "2036-12-20"]
    auction = {"final_price": None, "final_prices": "samples/final-prices.csv"}
    results = restructured(
        maturities, deliverables={"maturity": ["2030-01-15", "2040-01-15"]}, **auction
    )
    assert results["bucket"].tolist() == ["2.5Y", "5Y", "5Y"]
    assert results["protection_amount"] == near([11.5, 28.75, 28.75], 1e-9)
    assert (
        restructured(maturities, triggered_by="seller", **auction)["final_price"].tolist()
        == [54] * 3
    )
    assert "no price for senior debt in the 10Y bucket" in refusal(
        restructured, maturities, **auction
    )
    clauses = restructured(maturities, clause=["XR14", "CR", "MR"])
    assert (clauses["triggered"].tolist(), clauses["bucket"].tolist()) == (
        [False, True, True],
        ["", "", "10Y"],
    )


@pytest.mark.parametrize("weight", ["0.8%", 0.008])
def test_an_index_whose_factor_has_already_fallen(weight):
    members = {"index": ["IG 47", "HY 47"], "name": ["Acme", "Bolt"], "weight": [weight, "1%"]}
    trades = {"name": ["IG 47", "HY 47", "Acme"], "factor": [0.984, 1, 1], "side": "sell"}
    report = settle(trades, notional=1e7, coupon=100, maturity="2031-12-20", members=members)
    assert report.results["cash_amount"] == near(
        [-80_000 * (0.65 - 0.51 / 360), 0, -1e7 * (0.65 - 0.51 / 360)], 1e-6
    )
    assert [(row["name"], row["factor"]) for row in rows(report["trades"])] == [
        ("IG 47", 0.976),
        ("HY 47", 1),
    ]


def test_the_surviving_trades_read_back(tmp_path):
    event = {
        "entity": "Dunmarrow Retail",
        "event_date": "2026-12-04",
        "final_price": 20,
        "date": TODAY,
    }
    cdscalc.settle("samples/trades.csv", **event, output=tmp_path / "left.xlsx")
    before = cdscalc.mtm("samples/trades.csv", **SAMPLE_MARKET).results
    after = cdscalc.mtm(tmp_path / "left.xlsx", **SAMPLE_MARKET).results
    assert after["pnl"] == near(before["pnl"][before["name"] != "Dunmarrow Retail"], 0.005)


def test_the_amounts_are_stated_in_words(cli):
    line = "settle --event-date 2026-11-10 --date 2026-12-08 --final-price 35 --side sell"
    assert " ".join(cli(line).out.split()).endswith(
        "Seller pays 6,500,000.00 of protection; buyer pays 14,166.67 of coupon."
        " Net: seller pays 6,485,833.33 USD."
    )


def test_mistakes():
    book = columns_of("samples/trades.csv")
    assert "sum to 110%" in refusal(heirs, "A=60%,B=50%")
    assert "given twice" in refusal(heirs, "A=30%,a=50%")
    assert "Did you mean 'Fenholt Energy'?" in refusal(settle, book, entity="Fenholt")
    assert "no trade is on 'Acme'" in refusal(
        cdscalc.succession, book, entity="Acme", successors="A=80"
    )
    assert "is in the future" in refusal(settle, event_date="2026-12-09")
    assert "could be a price of 35" in refusal(settle, final_price=0.35)
    assert "there is no final price" in refusal(settle, final_price=None)


def test_a_column_that_is_set_aside_does_not_replace_the_field_of_its_name():
    trade = {"name": "Acme", "side": "buy", "coupon": 100, "maturity": "2030-06-20"}
    trade |= {"notional": [10e6], "Live": [4e6]}
    mapped = {"column": ["Live=notional", "notional=ignore"], "date": TODAY}
    report = cdscalc.succession(trade, entity="Acme", successors="N=50,O=50", **mapped)
    assert report.results["notional"].tolist() == [2e6, 2e6]


def test_netting_does_not_blank_a_field_for_a_column_that_is_set_aside():
    trades = {"side": "buy", "coupon": 100, "maturity": "2030-06-20"}
    trades |= {"notional": [10e6, 20e6], "Live": [4e6, 3e6]}
    mapped = ["Live=notional", "notional=ignore"]
    assert one(cdscalc.recoupon(trades, net=True, column=mapped, date=TODAY))["notional"] == 7e6
