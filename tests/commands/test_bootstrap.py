import numpy as np
import pytest

import cdscalc
from tests.support import MARKET, MERRILL_RATES, TODAY, near, quote, refusal, rows

TENORS = ["6M", "1Y", "2Y", "3Y", "5Y", "7Y", "10Y"]


def fit(file=None, **options):
    return cdscalc.bootstrap(file, **MARKET | options)


def test_bnp_volume_4_table_2():
    curve = {f"{2005 + year}-09-20": spread for year, spread in enumerate([28, 35, 48, 58, 62])}
    results = fit(curve=curve, date="2004-09-20", flat_rate="3.5%").results
    assert results["survival_probability"] * 100 == near([99.47, 98.76, 97.49, 96.01, 94.71], 0.12)


def test_merrill_table_10():
    report = cdscalc.bootstrap(
        curve="2013-04-10=380",
        at="2004-04-10,2008-04-10,2013-04-10",
        date="2003-04-10",
        rates=MERRILL_RATES,
    )
    assert report["points"]["survival_probability"] * 100 == near([93.8, 72.6, 52.8], 0.06)


def test_merrill_chapter_7_forward_spread():
    curve = "2004-04-10=500,2008-04-10=300"
    results = fit(curve=curve, date="2003-04-10", flat_rate="3%", recovery=35).results
    assert results["forward_spread_bp"] == near([500, 241], 2.5)


def test_the_distressed_curve_that_quantlib_could_not_build():
    curve = "6M=1214,1Y=1769,2Y=2471,3Y=2816"
    results = fit(curve=curve, date="2019-03-22", flat_rate="1%", recovery=60).results
    assert results["hazard_rate"] == near([0.3075, 0.7317, 1.1847, 2.8017], 0.00005)


def test_mathworks_inverted_curve_is_refused_with_the_quote_that_fits():
    curve = {"2010-09-20": 800, "2011-09-20": 550, "2012-09-20": 400, "2014-09-20": 250}
    market = {"date": "2009-07-17", "flat_rate": "3%"}
    text = refusal(fit, curve=curve | {"2016-09-20": 100}, **market)
    assert "2014-09-20: 250bp implies a negative hazard rate" in text
    assert "Quotes from 258.1bp would fit" in text
    assert fit(curve=curve | {"2014-09-20": 258.1}, **market).results["hazard_rate"][-1] < 1e-4
    assert "negative" in refusal(fit, curve=curve | {"2014-09-20": 258.0}, **market)


def test_a_quote_beyond_certain_default_is_refused():
    text = refusal(fit, curve="1Y=100,5Y=9000")
    limit = float(text.partition("up to ")[2].partition("bp")[0].replace(",", ""))
    assert fit(curve={"1Y": 100, "5Y": limit}).results["survival_probability"][1] < 1e-6


def random_curves(count, seed):
    random = np.random.default_rng(seed)
    level = np.exp(random.uniform(np.log(20), np.log(900), (count, 1)))
    spreads = level * np.cumprod(random.uniform(0.98, 1.12, (count, len(TENORS))), 1)
    return {"name": [f"N{n}" for n in range(count)]} | dict(zip(TENORS, spreads.T, strict=True))


def test_every_pillar_reprices():
    curves = random_curves(300, 1)
    results = fit(curves).results
    assert np.abs(results["repricing_error"]).max() < 1e-10
    quoted = np.column_stack([curves[tenor] for tenor in TENORS]).ravel()
    assert results["par_spread_bp"] == near(quoted, 1e-6)


def test_mixed_quotes_in_any_order_reprice_as_their_own_conversions(write):
    path = write(
        "name,tenor,spread,upfront,price,coupon\n"
        "A,5Y,,9.5,,100\nA,1Y,180,,,\nA,2033-12-20,,,106.5,500\nA,3Y,260,,,100\n"
    )
    results = fit(path).results
    assert list(results["quote_type"]) == ["par_spread", "quoted_spread", "upfront", "price"]
    trades = {"maturity": ["1Y", "3Y", "5Y", "7Y"], "coupon": [180, 100, 100, 500]}
    valued = cdscalc.mtm(curves=path, name="A", **trades, **MARKET).results
    three_years = quote(spread=260, maturity="3Y")["upfront_pct"]
    assert valued["upfront_pct"] == near([0, three_years, 9.5, -6.5], 1e-8)


def test_a_wide_file_with_gaps_equals_the_long_one(write):
    wide = write("name,5Y,1Y,3Y\nA,150,80,\nB,,300,320\n", "wide.csv")
    long = write("name,tenor,spread\nA,1Y,80\nB,3Y,320\nA,5Y,150\nB,1Y,300\n")
    assert rows(fit(wide).results) == rows(fit(long).results)


def test_points_lie_on_the_curve():
    report = fit(curve="1Y=80,5Y=150", at="3Y,5Y,20Y")
    first, last = rows(report.results)
    years = (report["points"]["maturity"] - np.datetime64(first["maturity"])).astype(int) / 365
    expected = first["survival_probability"] * np.exp(-last["hazard_rate"] * years)
    assert report["points"]["survival_probability"] == near(expected, 1e-14)


def test_one_bad_curve_costs_only_itself(cli, write):
    path = write("name,1Y,5Y\nGood,80,150\nBad,900,50\n")
    line = f"bootstrap {path} --date {TODAY} --flat-rate 4% --get name"
    status, out, err = cli(line)
    assert (status, out) == (2, "") and ":3: Bad 5Y: 50bp implies a negative hazard" in err
    assert cli(line, "--keep-going")[:2] == (1, "Good\nGood\n")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("name,tenor,spread\nA,5Y,100\nA,2031-12-20,110\n", "two quotes for 2031-12-20"),
        ("name,tenor,upfront\nA,5Y,3\n", "needs its coupon"),
        ("name,tenor,spread,recovery\nA,1Y,90,40\nA,5Y,100,30\n", "A curve has one recovery"),
        ("name,tenor,spread\nA,2020-12-20,90\n", "has matured"),
        ("name,spread\nA,90\n", "has no tenors"),
        ("name,tenor,spread\nA,5Y,x\n", "is not a number"),
    ],
)
def test_faulty_curves(cli, write, content, message):
    assert message in refusal(fit, write(content))
    assert cli(f"bootstrap {write(content)} --date {TODAY} --keep-going").status in (1, 2)


def test_ratings_without_rates_are_refused_even_when_keeping_going():
    files = {"transitions": "samples/transitions.csv", "rates": "samples/rates.csv"}
    text = refusal(cdscalc.bootstrap, **files, date=TODAY, currency="JPY", keep_going=True)
    assert "there are no JPY rates" in text


def test_plot(cli, tmp_path):
    assert cli("bootstrap samples/curves.csv --plot", tmp_path / "c.svg").status == 0
    assert "Hazard rates" in (tmp_path / "c.svg").read_text()


def test_a_plot_without_matplotlib_says_how_to_get_it(monkeypatch):
    monkeypatch.setattr("cdscalc.output.saving.find_spec", lambda name: None)
    assert "pip install matplotlib" in refusal(fit, curve="5Y=100", plot="c.png")
