import json

import numpy as np
import pytest

import cdscalc
from cdscalc.spelling.indices import index_name
from cdscalc.spelling.text import name_key
from tests.support import MARKET, TODAY, near, one, quote, refusal, rows


@pytest.mark.parametrize(
    ("name", "currency", "coupon", "recovery", "maturity"),
    [
        ("CDX IG 47", "USD", 100, 0.4, "2031-12-20"),
        ("CDX-NAIGS47V1-10Y", "USD", 100, 0.4, "2036-12-20"),
        ("CDX.NA.HY.46", "USD", 500, 0.3, "2031-06-20"),
        ("MARKIT CDX.EM.40 12/28 ICE", "USD", 100, 0.25, "2028-12-20"),
        ("iTraxx Crossover 5Y", "EUR", 500, 0.4, "2031-12-20"),
        ("ITRX XOVER S46", "EUR", 500, 0.4, "2031-12-20"),
        ("iTraxx Main 3Y", "EUR", 100, 0.4, "2029-12-20"),
        ("iTraxx Europe Senior Financials Series 40 Version 1", "EUR", 100, 0.4, "2028-12-20"),
        ("ITRAXX-FINSUBS45V1-5Y", "EUR", 100, 0.2, "2031-06-20"),
        ("iTraxx Asia ex-Japan IG Series 40", "USD", 100, 0.4, "2028-12-20"),
        ("itraxx australia 5y", "USD", 100, 0.4, "2031-12-20"),
        ("iTraxx Japan 46", "JPY", 100, 0.35, "2031-12-20"),
    ],
)
def test_an_index_gives_its_terms(name, currency, coupon, recovery, maturity):
    book = [{"name": name, "side": "buy", "notional": 1e7, "market_spread": 200}]
    report = cdscalc.mtm(book, **MARKET)
    assert "1 is assumed" in " ".join(report.warnings)
    for row in (quote(name=name, spread=200), one(report)):
        found = row["currency"], row["coupon_bp"], row.get("curve_recovery") or row["recovery"]
        assert (*found, str(row["maturity"])) == (currency, coupon, recovery, maturity)


@pytest.mark.parametrize(
    "name", ["CDX Holdings", "CDX IG Partners", "iTraxx Europe Logistics", "Itron", "Main Street"]
)
def test_a_company_is_not_an_index(name):
    assert index_name(name) is None


def test_spellings_match_but_series_do_not():
    assert name_key("CDX HY 46") == name_key("cdx.na.hy.46") != name_key("CDX HY 47")


@pytest.mark.parametrize(
    ("name", "date", "maturity"),
    [
        ("CDX IG", "2026-09-19", "2031-06-20"),
        ("CDX IG", "2026-09-20", "2031-12-20"),
        ("CDX IG", "2026-03-19", "2030-12-20"),
        ("CDX IG", "2026-03-20", "2031-06-20"),
        ("CDX HY", "2026-09-26", "2031-06-20"),
        ("CDX HY", "2026-09-27", "2031-12-20"),
        ("CDX IG", "2014-01-15", "2018-12-20"),
        ("Acme", "2014-01-15", "2019-03-20"),
    ],
)
def test_the_rolls(name, date, maturity):
    assert str(quote(name=name, date=date, spread=300, coupon=100)["maturity"]) == maturity


def test_old_indices_and_stated_terms():
    then = {"date": "2014-01-15", "flat_rate": "2%"}
    assert str(one(cdscalc.index(spreads=[50, 60], **then))["maturity"]) == "2018-12-20"
    assert "before 2016" in refusal(cdscalc.quote_convert, name="CDX IG", spread=70, **then)
    report = cdscalc.quote_convert(name="CDX HY 47", coupon=100, spread=107, factor=1, **MARKET)
    assert one(report)["coupon_bp"] == 100
    assert "is 500" in report.warnings[0] and "as a price" in report.warnings[1]


@pytest.mark.parametrize("side", ["buy", "sell"])
def test_cash_is_a_quote_of_last_resort(side):
    deal = {"side": side, "factor": 0.9, "date": "2026-11-02"}
    cash = quote(spread=250, **deal)["cash_amount"]
    assert quote(cash=cash, **deal)["spread_bp"] == near(250, 1e-6)
    report = cdscalc.quote_convert(
        {"spread": [90, None], "cash": ["tbc", cash]}, **deal, flat_rate="4%"
    )
    assert report.results["spread_bp"] == near([90, 250], 1e-6) and "cash: is not used" in str(
        report.warnings
    )


@pytest.mark.parametrize(
    ("currency", "date", "paid"),
    [
        ("USD", "2026-11-24", "2026-11-30"),
        ("EUR", "2027-03-24", "2027-03-31"),
        ("USD", "2026-06-30", "2026-07-03"),
        ("JPY", "2026-12-28", "2027-01-04"),
    ],
)
def test_the_payment_date(cli, currency, date, paid):
    done = cli(f"quote-convert --spread 250 --flat-rate 4% --currency {currency} --date {date}")
    assert done.out.rstrip().endswith(f"{currency} on {paid}")


def test_the_present_value():
    row = quote(spread=250)
    assert row["present_value"] == near(row["cash_amount"] * np.exp(-0.04 * 3 / 365), 1e-6)


def test_curves_of_hazard_rates_and_of_survival():
    days = (np.array(["2027-12-20", "2031-12-20"], "M8[D]") - np.datetime64(TODAY)).astype(int)
    survival = np.exp(-np.cumsum(np.diff(days, prepend=0) / 365 * [0.01, 0.03]))
    for given in ({"hazard_rate": ["1%", 0.03]}, {"survival_probability": survival}):
        fitted = cdscalc.bootstrap({"tenor": ["1Y", "5Y"], **given}, **MARKET).results
        assert fitted["hazard_rate"] == near([0.01, 0.03], 1e-10)
        assert fitted["survival_probability"] == near(survival, 1e-10)
    rising = {"tenor": ["1Y", "5Y"], "survival_probability": [0.9, 0.95]}
    assert "no higher" in refusal(cdscalc.bootstrap, rising, **MARKET)
    mixed = {"tenor": ["1Y", "5Y"], "hazard_rate": [0.01, None], "spread": [None, 90]}
    assert "every pillar" in refusal(cdscalc.bootstrap, mixed, **MARKET)


def ice(instrument, price):
    return {
        "clearingDate": "2026-08-21",
        "name": "Acme Corp",
        "instrumentName": instrument,
        "eodPrice": price,
    }


def test_ice_prices_as_quotes_and_curves(write):
    prices = [
        ice("ACME.SNRFOR.USD.XR14.100.2031-06-20", "95.1325"),
        ice("ACME.SNRFOR.USD.XR14.500.2031-06-20", "111.5"),
        ice("ACME.SNRFOR.USD.XR14.100.2028-06-20", ""),
        ice("CDX-NAHYS46V1-5Y", "107.2"),
    ]
    path, market = write(json.dumps(prices), "ice.json"), {"flat_rate": "4%", "date": "2026-08-21"}
    report = cdscalc.quote_convert(path, flat_rate="4%")
    assert report.results["spread_bp"][0] == near(219.59, 0.15) and "has no price" in str(
        report.warnings
    )
    book = {"name": ["ACME", "acme corp", "CDX HY 46"], "coupon": [100, 500, 500], "notional": 1e7}
    valued = cdscalc.mtm(book, curves=path, maturity="2031-06-20", side="buy", **market)
    assert valued.results["price"] == near([95.1325, 111.5, 107.2], 1e-8)
    assert "--column" in refusal(cdscalc.quote_convert, path, column="eodPrice=spread", **market)


def cash_on(rates, date, currency="USD", **options):
    return cdscalc.quote_convert(spread=250, rates=rates, date=date, currency=currency, **options)


@pytest.mark.parametrize(
    ("file", "date", "currency", "kind"),
    [
        ("rates/treasury.csv", "2000-01-04", "USD", "government"),
        ("rates/fredgraph.csv", "2022-03-01", "USD", "government"),
        ("rates/bank-of-england-ois.xlsx", "2025-10-01", "GBP", "zero"),
        ("dtcc/CFTC_CUMULATIVE_RATES_2024_01_22.zip", "2024-01-22", "USD", "OIS"),
        ("dtcc", "2025-07-04", "EUR", "OIS"),
    ],
)
def test_free_rate_files_load(reference, file, date, currency, kind):
    report = cash_on(reference / "market" / file, date, currency)
    assert one(report)["rates"].endswith(f"{currency} {date} {kind}")
    assert ("not the standard curve" in str(report.warnings)) == (kind == "government")


def test_what_a_rate_file_cannot_give(reference):
    bank = reference / "market/rates/bank-of-england-ois.xlsx"
    assert "forward rates" in refusal(cash_on, bank, TODAY, "GBP", rates_sheet="2. fwd curve")
    holiday = reference / "market/dtcc/CFTC_CUMULATIVE_RATES_2025_12_31.zip"
    assert "plain CHF OIS trades, too few" in refusal(cash_on, holiday, "2025-12-31", "CHF")


def test_wide_and_eris_tables_are_the_long_one(write):
    long = one(cash_on({"tenor": ["3M", "5Y"], "rate": ["0.2%", "0.3%"]}, "2026-12-01"))[
        "cash_amount"
    ]
    for text in (
        "date,3M (%),5Y (%)\n2026-12-01,0.2,0.3",
        "Evaluation Date,SOFR3M,SOFR5Y\n12/1/2026,0.2,0.3",
        "Symbol,EvaluationDate,FairCoupon (%)\nSOFR3M,12/1/2026,0.2\nSOFR5Y,12/1/2026,0.3",
    ):
        report = cash_on(write(text), "2026-12-01")
        assert one(report)["cash_amount"] == near(long, 1e-6) and not report.warnings


def test_a_flat_government_curve_is_semi_annual(write):
    treasury = write('Date,"6 mo","1 YR","5 Yr"\n12/21/2026,4,4,4')
    flat = quote(spread=250, flat_rate=2 * np.log(1.02))["cash_amount"]
    assert one(cash_on(treasury, TODAY))["cash_amount"] == near(flat, 1)


@pytest.mark.parametrize(
    ("currency", "times"), [("CAD", 2), ("AUD", 2), ("HKD", 4), ("SGD", 2), ("NZD", 2)]
)
def test_swaps_in_more_currencies(currency, times):
    swaps = {"tenor": ["1Y", "5Y"], "rate": "4%", "type": "swap"}
    flat = quote(spread=250, currency=currency, flat_rate=times * np.log(1 + 0.04 / times))
    assert rows(cash_on(swaps, TODAY, currency).results)[0]["cash_amount"] == near(
        flat["cash_amount"], 50
    )


def test_check_knows_an_indexs_terms_and_limits_it_in_any_currency():
    book = {"name": "CDX HY 47", "currency": ["USD", "EUR"], "notional": 1e7, "side": "buy"}
    found = cdscalc.check(
        book, limits=[{"name": "CDX.NA.HY.47", "measure": "notional", "limit": 1}], **MARKET
    )
    assert found.results["rule"].tolist() == ["limit-breach"] * 2


def test_a_rating_that_was_always_withdrawn_is_refused(write):
    matrix = write("from,A,B,D,NR\nA,90,5,1,4\nB,0,0,0,100\n")
    assert ":3: B: every rating was withdrawn" in refusal(
        cdscalc.bootstrap, transitions=matrix, **MARKET
    )
