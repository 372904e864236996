import datetime
import math

import numpy as np
import pytest

import cdscalc
from tests import peer
from tests.benchmarks import inputs as benchmark_inputs
from tests.support import (
    MARKET,
    MERRILL_RATES,
    SAMPLE_MARKET,
    TODAY,
    columns_of,
    near,
    one,
    quote,
    refusal,
    rows,
)

CURVE = "1Y=80,3Y=110,5Y=150,10Y=190"
RISK = ("spread_dv01", "ir_dv01", "recovery_risk", "default_exposure")
CENT = 0.005


def value(file=None, **options):
    return cdscalc.mtm(file, **MARKET | options)


def trade(**options):
    return one(value(**{"curve": CURVE} | options))


def book(file="samples/trades.csv", **options):
    return cdscalc.mtm(file, **SAMPLE_MARKET | options)


def test_barclays_figures_26_and_27(reference):
    results = cdscalc.mtm(
        curve="1Y=295,2Y=315,3Y=330,4Y=332,5Y=330,7Y=325,10Y=325",
        coupon=[330, 100, 500],
        date="2009-06-02",
        currency="EUR",
        notional=10_000,
        rates=next(reference.glob("isda-2009/rates/InterestRates_EUR_20090529.*")),
    ).results
    assert results["risky_pv01"] == near(4.23, 0.02)
    assert results["upfront_pct"] == near([0, 9.7, -7.2], 0.05)
    assert results["spread_dv01"] == near([4.23, 3.84, 4.51], 0.02)


def test_merrill_table_11():
    report = cdscalc.mtm(
        date="2003-04-10",
        maturity="2007-04-10",
        coupon=200,
        market_spread=230,
        recovery=45,
        rates=MERRILL_RATES,
    )
    assert one(report)["clean_mtm"] == pytest.approx(105_612, rel=0.003)


@pytest.mark.parametrize(
    ("side", "coupon", "market", "recovery", "percent"),
    [
        ("buy", 100, 400, 20, 7.887),
        ("buy", 100, 400, 99, 0.74),
        ("sell", 300, 100, 50, 5.5),
        ("sell", 300, 1000, 50, -15.0),
    ],
)
def test_chaplin_chapter_12(side, coupon, market, recovery, percent):
    terms = {"date": "2004-12-20", "maturity": "2007-12-20", "notional": 100, "side": side}
    row = one(value(**terms, coupon=coupon, market_spread=market, recovery=recovery))
    assert row["clean_mtm"] == pytest.approx(percent, rel=0.01)


def test_survival_and_values_agree_with_quantlib_on_random_curves():
    random, date = np.random.default_rng(3), "2026-11-04"
    rates = peer.flat_rates(date, 0.04)
    # These maturities are Sundays, on which the two models are the same by design.
    pillars = ("2027-06-20", "2030-01-20", "2032-06-20", "2037-09-20")
    for _ in range(15):
        spreads = random.uniform(30, 700) * np.cumprod(random.uniform(0.98, 1.15, 4))
        curve = dict(zip(pillars, spreads, strict=True))
        decimals = dict(zip(pillars, spreads / 1e4, strict=True))
        hazards = peer.bootstrap_at_maturities(date, decimals, 0.4, rates)
        fitted = cdscalc.bootstrap(curve=curve, date=date, flat_rate="4%", calendar="none").results
        survival = [hazards.survivalProbability(peer.day(day)) for day in pillars]
        assert fitted["survival_probability"] == near(survival, 1e-9)
        for maturity in ("2027-06-20", "2029-02-11", "2032-06-20", "2035-08-05"):
            contract = peer.swap(peer.start(date), peer.schedule(date, maturity), 0.0175)
            expected = 1e7 * peer.upfront(contract, hazards, 0.4, rates)
            row = trade(curve=curve, date=date, maturity=maturity, coupon=175, calendar="none")
            assert row["clean_mtm"] == near(expected, 0.01)


@pytest.mark.parametrize("kind", ["spread", "upfront", "price"])
def test_a_market_quote_equals_quote_convert(kind):
    level = {"spread": 317, "upfront": -4.25, "price": 91}[kind]
    terms = {"coupon": 500, "side": "sell", "maturity": "2030-06-20", "date": "2027-02-11"}
    converted, row = (
        quote(**terms, **{kind: level}),
        one(value(**terms, **{f"market_{kind}": level})),
    )
    assert row["mtm"] == near(converted["cash_amount"], CENT)
    assert [row[name] for name in RISK] == near([converted[name] for name in RISK], CENT)


def test_buckets_sum_to_the_parallel_figure():
    report = book(buckets=True)
    buckets, results = report["buckets"], report.results
    for name in set(results["name"]):
        own = results["spread_dv01"][results["name"] == name]
        total = buckets["spread_dv01"][buckets["name"] == name].sum()
        assert total == near(own.sum(), 1e-3 * np.abs(own).sum())


def totals(**options):
    return book(**options)["totals"]["clean_mtm"]


def shifted_curves(change):
    curves = columns_of("samples/curves.csv")
    return curves | {t: change(np.array(curves[t], float)) for t in curves if t[0].isdigit()}


def test_a_scenario_equals_a_rerun_on_shifted_inputs():
    rates = columns_of("samples/rates.csv")
    rates["rate"] = [f"{float(rate[:-1]) + 0.25}%" for rate in rates["rate"]]
    reruns = {
        "spread=+50bp": {"curves": shifted_curves(lambda spread: spread + 50)},
        "spread=x0.5": {"curves": shifted_curves(lambda spread: spread / 2)},
        "rates=+25bp": {"rates": rates},
        "recovery=15%": {"recovery": "15%"},
    }
    table = book(scenario=list(reruns))["scenarios"]
    for label, inputs in reruns.items():
        assert table["pnl"][table["scenario"] == label] == near(totals(**inputs) - totals(), CENT)


def test_a_default_scenario_is_the_names_default_exposure():
    report = book(scenario="default=corvane airlines")
    exposure = report.results["default_exposure"][report.results["name"] == "Corvane Airlines"]
    assert report["scenarios"]["pnl"] == near([exposure.sum(), 0], CENT)
    assert "Did you mean 'Corvane Airlines'" in refusal(book, scenario="default=Corvane")


def test_spot_plus_forward_equals_spot():
    short, long = trade(maturity="2029-12-20"), trade(maturity="2033-12-20")
    forward = trade(maturity="2033-12-20", effective_date="2029-12-21")
    assert short["mtm"] + forward["mtm"] == near(long["mtm"], 1e7 * 0.01 / 360)
    assert (forward["accrued"], forward["default_exposure"]) == (0, -forward["clean_mtm"])


def test_past_maturity_pull_to_par_and_roll_down_cancel_the_value():
    row = trade(maturity="2028-06-20", coupon=500, horizon="3Y")
    assert row["pull_to_par"] + row["roll_down"] == near(-row["clean_mtm"], CENT)
    days = (datetime.date(2028, 6, 20) - datetime.date(2026, 12, 21)).days
    assert row["carry"] == near(-1e7 * 0.05 * days / 360, CENT)


def test_time_decay_equals_later_valuations():
    terms = {"maturity": "2031-12-20", "coupon": 100}
    row = trade(**terms, horizon="1Y")
    own_spread = quote(upfront=row["upfront_pct"], **terms)["spread_bp"]
    same_spread = quote(spread=own_spread, date="2027-12-21", **terms)["principal"]
    assert row["pull_to_par"] == near(same_spread - row["clean_mtm"], CENT)
    same_curve = trade(**terms, date="2027-12-21")["clean_mtm"]
    assert row["roll_down"] == near(same_curve - same_spread, CENT)
    assert row["funding"] == near(-row["clean_mtm"] * math.expm1(0.04), CENT)


def test_fixed_recovery_and_digital_scale_the_protection_only():
    free = trade(coupon="0bp")["clean_mtm"]
    premium = trade()["clean_mtm"] - free
    for fixed in (0, 0.7):
        row = trade(fixed_recovery=fixed)
        assert row["clean_mtm"] == near(free * (1 - fixed) / 0.6 + premium, CENT)
        assert row["default_exposure"] == near((1 - fixed) * 1e7 - row["clean_mtm"], CENT)


def test_a_factor_scales_money_but_not_prices():
    whole, part = trade(), trade(factor=0.96)
    assert part["price"] == whole["price"]
    assert [part[n] for n in ("mtm", *RISK)] == near(
        [0.96 * whole[n] for n in ("mtm", *RISK)], CENT
    )


def test_a_legacy_schedule():
    terms = {"maturity": "2028-01-31", "frequency": 2, "effective_date": "2026-10-05"}
    report = value(curve=CURVE, coupon=237, explain=True, **terms)
    flows = report["cashflows"]
    assert flows["accrual_start"].astype(str).tolist() == ["2026-10-05", "2027-02-01", "2027-08-02"]
    assert one(report)["accrued"] == near(-1e7 * 0.0237 * 78 / 360, CENT)
    assert report["legs"]["value"].sum() == near(one(report)["mtm"], CENT)


def test_pnl_is_value_less_cost_plus_coupons():
    cost = quote(date="2026-05-12", upfront=2, maturity="2031-06-20")["cash_amount"]
    row = trade(trade_date="2026-05-12", traded_upfront=2, maturity="2031-06-20")
    paid = (datetime.date(2026, 12, 21) - datetime.date(2026, 3, 20)).days
    assert row["pnl"] == near(row["mtm"] - cost - 1e5 * paid / 360, CENT)
    assert one(value(trade_date=TODAY, traded_spread=200, market_spread=200))["pnl"] == near(
        0, CENT
    )


def test_a_matured_trade_needs_no_curve_and_keeps_its_pnl(cli):
    terms = "--trade-date 2025-12-22 --maturity 2026-06-20 --traded-upfront 1 --name Gone"
    line = f"mtm {terms} --curves samples/curves.csv --date {TODAY} --flat-rate 4%"
    assert "is worth nothing" in cli(line, "--horizon=1Y", "--buckets", "--explain").out
    assert cli(line, "--get=status", "--scenario=spread=x2").out == "matured\n"
    assert float(cli(line, "--get=pnl").out) == near(-1e5 - 1e5 * 180 / 360, CENT)


def test_order_and_company_change_no_result():
    trades = columns_of("samples/trades.csv")
    whole = {row["id"]: row for row in rows(book(horizon="6M").results)}
    order = np.random.default_rng(4).permutation(25)
    for some in (order, order[:7], order[:1]):
        part = {name: [column[at] for at in some] for name, column in trades.items()}
        for row in rows(book(part, horizon="6M").results):
            for name in ("mtm", "pnl", "time_decay", *RISK):
                assert row[name] == near(whole[row["id"]][name], 1e-4)


def test_totals_never_add_currencies():
    report = book(group_by="book")
    results = report.results
    assert len(rows(report["totals"])) == len(
        set(zip(results["book"], results["currency"], strict=True))
    )
    for total in rows(report["totals"]):
        own = (results["currency"] == total["currency"]) & (results["book"] == total["book"])
        assert total["mtm"] == near(results["mtm"][own].sum(), CENT)


def test_a_users_column_may_share_its_name_with_a_count(cli, write):
    path = write("side,notional,coupon,maturity,count\nbuy,1m,100,2030-06-20,first\n")
    assert "first" in cli(f"mtm {path} --market-spread 90 --group-by count --table totals").out


def test_a_status_of_the_users_own_is_told_from_the_outputs_by_its_spelling():
    trades = {"side": "buy", "notional": [10e6, 4e6], "coupon": 100, "maturity": "2031-12-20"}
    trades |= {"Status": ["Confirmed", "Pending"], "market_spread": 200}
    report = cdscalc.mtm(trades, group_by="Status", **MARKET)
    assert report["totals"]["Status"].tolist() == ["Confirmed", "Pending"]
    assert report["totals"]["mtm"] == near(report.results["mtm"], 1e-6)
    message = refusal(cdscalc.mtm, trades, group_by="status", **MARKET)
    assert "For your own, write 'Status'." in message


@pytest.mark.parametrize("column", ["trades", "pnl", "scenario", "status", "market"])
def test_a_group_never_takes_the_place_of_a_field(cli, write, column):
    path = write(f"side,notional,coupon,maturity,{column}\nbuy,1m,100,2030-06-20,first\n")
    done = cli(f"mtm {path} --market-spread 90 --scenario spread=x2 --group-by {column}")
    assert (done.status, done.out) == (2, "")
    assert f"--group-by: '{column}' is also a field of the output. Rename" in done.err


def test_seniority_finds_its_own_curve():
    report = book(None, name="Gravenau Bank", currency="EUR", seniority=["senior", "sub"])
    assert report.results["par_spread_bp"] == near([66, 104], 1e-6)
    assert report.results["curve_recovery"].tolist() == [0.4, 0.2]


CURVES = "name,1Y,5Y\nGood,80,150\nBad,900,50\nBroken,x,50\n"
TERMS = "id,name,side,notional,coupon,maturity\n"


def test_an_unused_curve_stops_nothing_and_a_bad_one_only_its_trades(write):
    curves = write(CURVES, "curves.csv")
    good = TERMS + "1,good,buy,1m,100,2031-12-20\n"
    assert one(value(write(good), curves=curves))["par_spread_bp"] == near(150, 1e-6)
    both = write(good + "2,Bad,buy,1m,100,2031-12-20\n3,Broken,buy,1m,100,2031-12-20\n")
    assert "curves.csv:3: Bad 5Y" in refusal(value, both, curves=curves)
    report = value(both, curves=curves, keep_going=True)
    assert (report.results["id"].tolist(), report.ok) == (["1"], False)
    assert {"2", "3"} <= set(report["rejected"]["id"])


@pytest.mark.parametrize(
    "row", ["1,Nobody,buy,1m,100,5Y", "1,Bad,buy,1m,100,5Y", "1,Good,x,1m,100,5Y"]
)
def test_every_row_rejected(cli, write, row):
    more = "--keep-going --buckets --horizon 1Y --scenario spread=x2 --explain"
    status, out, _ = cli(f"mtm {write(TERMS + row)} --curves {write(CURVES, 'c.csv')} {more}")
    assert (status, out) == (1, "Every row was rejected.\n")


def test_a_curve_that_a_bump_breaks_still_gives_its_value():
    text = refusal(trade, curve="1Y=100,5Y=9000")
    edge = float(text.partition("up to ")[2].partition("bp")[0].replace(",", ""))
    row = trade(curve={"1Y": 100, "5Y": edge}, coupon=edge)
    assert row["clean_mtm"] == near(0, CENT)
    assert row["spread_dv01"] == pytest.approx(1e3 * row["risky_pv01"], rel=0.01)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (TERMS + "1,Alderwik Motors,buy,1m,100,2030-06-20", "Did you mean 'Alderwick Motors'?"),
        ("name,side,notional,spread,coupon,maturity\nA,buy,1m,90,100,5Y", "could be the coupon"),
        ("name,notional,coupon,maturity\nA,1m,100,5Y", "side: the column is missing"),
        ("name,side,notional,maturity\nA,buy,1m,5Y", "coupon: the column is missing"),
        (TERMS + "1,Fenholt Energy,buy,,100,2030-06-20", ":2: notional: is blank"),
        (TERMS + "1,Gravenau Bank,buy,1m,100,2030-06-20", "has no USD curve, only EUR"),
    ],
)
def test_faulty_books(write, content, message):
    assert message in refusal(book, write(content))


def test_one_trade_says_who_pays_to_unwind(cli):
    amount = quote(spread=180)["cash_amount"]
    for side in ("buy", "sell"):
        out = cli(f"mtm --market-spread 180 --date {TODAY} --flat-rate 4% --side {side}").out
        assert out.endswith(f"Seller pays {amount:,.2f} USD on 2026-12-24 to unwind\n")


@pytest.mark.parametrize(
    ("trades", "title"),
    [("samples/trades.csv", "DV01 by tenor"), ("--name 'Fenholt Energy'", "Value against spread")],
)
def test_plots(cli, tmp_path, trades, title):
    cli(f"mtm {trades} --curves samples/curves.csv --date {TODAY} --plot {tmp_path}/p.svg")
    assert title in (tmp_path / "p.svg").read_text()


def test_a_large_book_is_valued_as_its_trades_are_one_by_one():
    book, curves = benchmark_inputs.trades(3000, 30), benchmark_inputs.curves(30)
    book["effective_date"] = np.where(np.arange(3000) % 7, None, "2027-01-15")
    market = {"curves": curves, "rates": benchmark_inputs.RATES, "date": benchmark_inputs.DATE}
    whole = cdscalc.mtm(book, **market).results
    alone = cdscalc.mtm({name: column[:50] for name, column in book.items()}, **market).results
    for name in ("mtm", "spread_dv01", "ir_dv01"):
        assert whole[name][:50] == pytest.approx(alone[name], abs=1e-4)


PROTECTION = {
    "name": ["A"] * 5,
    "side": ["buy", "sell", "buy", "sell", "buy"],
    "notional": [10e6, 4e6, 5e6, 2e6, 7e6],
    "factor": [1, 1, 0.9, 1, 1],
    "currency": ["USD", "USD", "EUR", "EUR", "USD"],
    "book": ["X", "Y", "X", "X", "X"],
    "coupon": [100] * 5,
    "maturity": ["2031-12-20"] * 4 + ["2026-06-20"],
}


def test_the_totals_say_how_much_live_protection_is_bought_and_sold():
    report = cdscalc.mtm(PROTECTION, market_spread=150, fx="EURUSD=1.2", group_by="book", **MARKET)

    def protection(table):
        return {
            (row["currency"], row["book"]): (row["protection_bought"], row["protection_sold"])
            for row in rows(report[table])
        }

    assert protection("totals") == {
        ("USD", "X"): (10e6, 0),
        ("USD", "Y"): (0, 4e6),
        ("EUR", "X"): (4.5e6, 2e6),
    }
    assert protection("converted") == {("USD", "X"): (15.4e6, 2.4e6), ("USD", "Y"): (0, 4e6)}
    assert list(report["totals"])[-2:] == ["protection_bought", "protection_sold"]


def test_the_terminal_shows_the_protection(cli, write):
    book = write("side,notional\nbuy,900bn\nsell,4mm\n")
    options = "--coupon 100 --maturity 2031-12-20 --market-spread 150 --date 2026-12-21"
    shown = cli(f"mtm {options} --flat-rate 4%", book).out
    assert "USD  900,000,000,000  4,000,000" in shown
    assert max(map(len, shown.splitlines())) <= 80
