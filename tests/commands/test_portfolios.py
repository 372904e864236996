import numpy as np
import pytest
from scipy import special, stats

import cdscalc
from tests.support import MARKET, near, one, quote, refusal, rows

CHAPLIN = {"date": "2004-12-20", "maturity": "2009-12-20", "flat_rate": "4%"}
CHAPLIN_POOL = {"spreads": np.linspace(50, 150, 100), **CHAPLIN}
_RANDOM = np.random.default_rng(5)
UNEVEN = {
    "name": [f"N{number}" for number in range(30)],
    "spread": _RANDOM.uniform(40, 600, 30),
    "weight": _RANDOM.dirichlet(np.full(30, 6)),
    "recovery": _RANDOM.uniform(0.1, 0.6, 30),
}
EVEN = UNEVEN | {"weight": [1 / 30] * 30, "recovery": [0.4] * 30}
STACK = "0-3,3-7,7-15,15-30,30-75,75-100"


def tranche(file=None, **options):
    return cdscalc.tranche(file, **MARKET | {"risk": False} | options)


def index(file=None, **options):
    return cdscalc.index(file, **MARKET | options)


def counterparty(**options):
    return one(cdscalc.counterparty(**MARKET | options))


@pytest.mark.parametrize(
    ("correlation", "published"),
    [
        (20, [2908, 971, 439, 215, 58.1, 0.7]),
        (50, [1518, 704, 447, 308, 166, 12.0]),
        (80, [739, 463, 361, 296, 212, 36.3]),
    ],
)
def test_chaplin_table_21_2(correlation, published):
    report = tranche(
        **CHAPLIN_POOL, tranches="0-3,3-6,6-9,9-12,12-22,22-100", correlation=correlation
    )
    assert report.results["par_spread_bp"] == pytest.approx(published, abs=1.5, rel=0.045)


def test_chaplin_section_22_2():
    report = tranche(**CHAPLIN_POOL, quotes={"attach": [6], "detach": [9], "spread": [400]})
    assert report["compound"]["correlation"] == near([0.128, 0.68], 0.02)
    assert one(report)["par_spread_bp"] == near(400, 0.001)
    assert np.isnan(one(report)["base_correlation"])


@pytest.mark.parametrize(
    ("name", "seller", "published", "tolerance"),
    [
        ({"spread": 100}, 50, [100.1, 98.7, 96.9, 94.6, 92.9], 0.3),
        ({"spread": 500, "recovery": 20}, 200, [499.6, 487, 474.2, 463.2, 461], 0.9),
    ],
)
def test_chaplin_tables_25_2_and_25_3(name, seller, published, tolerance):
    correlations = [0, 0.2, 0.4, 0.6, 0.8]
    report = cdscalc.counterparty(
        **name, seller_spread=seller, seller_recovery=0, correlation=correlations, **CHAPLIN
    )
    assert report.results["adjusted_spread_bp"] == near(published, tolerance)


@pytest.mark.parametrize("pool", [EVEN, UNEVEN], ids=["even", "uneven"])
@pytest.mark.parametrize("correlation", [0, 0.3, 0.95, 1])
def test_a_full_stack_is_the_pool(pool, correlation):
    widths = np.diff([0, 3, 7, 15, 30, 75, 100]) / 100
    results = tranche(pool, tranches=STACK, correlation=correlation, coupon="0bp").results
    protection, paying = (one(index(pool, coupon=c))["intrinsic_upfront_pct"] for c in ("0bp", 100))
    assert widths @ results["upfront_pct"] == pytest.approx(protection, rel=1e-5)
    assert widths @ results["risky_pv01"] == pytest.approx(protection - paying, rel=1e-5)


def test_the_deltas_of_a_full_stack_average_one():
    results = tranche(EVEN, tranches=STACK, correlation=40, risk=True).results
    assert np.diff([0, 3, 7, 15, 30, 75, 100]) @ results["delta"] == near(100, 0.01)


@pytest.mark.parametrize("pool", [EVEN, UNEVEN], ids=["even", "uneven"])
def test_the_recursion_agrees_with_an_independent_simulation(pool):
    """With no interest, the annuity is the mean notional outstanding over time."""
    market, paths = {"flat_rate": "0%"}, 200_000
    hazard = cdscalc.quote_convert(
        spread=pool["spread"], recovery=pool["recovery"], **MARKET | market
    ).results["hazard_rate"]
    normal = np.random.default_rng(6).standard_normal((paths, 31))
    years = (
        -special.log_ndtr(np.sqrt(0.35) * normal[:, :1] + np.sqrt(0.65) * normal[:, 1:]) / hazard
    )
    weight, recovery = np.array(pool["weight"]), np.array(pool["recovery"])
    at_end, at_random = years < 5, years < np.random.default_rng(7).uniform(0, 5, (paths, 1))
    for row in rows(tranche(pool, tranches=STACK, correlation=35, **market).results):
        low, high = row["attach_pct"] / 100, row["detach_pct"] / 100
        loss = np.clip(at_end @ (weight * (1 - recovery)) - low, 0, high - low) / (high - low)
        top = np.minimum(high, 1 - at_random @ (weight * recovery))
        left = np.maximum(top - np.maximum(low, at_random @ (weight * (1 - recovery))), 0) / (
            high - low
        )
        assert row["expected_loss"] == near(loss.mean(), 4 * stats.sem(loss) + 1e-9)
        assert row["risky_pv01"] * 360 / 1825 == near(left.mean(), 4 * stats.sem(left))


def test_equal_independent_names_lose_binomially():
    chances = stats.binom.pmf(range(126), 125, quote(spread=60)["default_probability"])
    expected = chances @ np.clip(np.arange(126) * 0.6 / 125 - 0.03, 0, 0.04) / 0.04
    row = one(tranche(names=125, spread=60, tranches="3-7", correlation=0))
    assert row["expected_loss"] == near(expected, 1e-9)


def test_the_grid_for_unequal_losses_against_every_outcome():
    pool = {key: column[:14] for key, column in UNEVEN.items()}
    pool["weight"] = pool["weight"] / pool["weight"].sum()
    chance = cdscalc.quote_convert(
        spread=pool["spread"], recovery=pool["recovery"], **MARKET
    ).results["default_probability"]
    outcomes = np.arange(1 << 14)[:, None] >> np.arange(14) & 1
    odds, loss = (
        np.where(outcomes, chance, 1 - chance).prod(1),
        outcomes @ (pool["weight"] * (1 - pool["recovery"])),
    )
    expected = [
        odds @ np.clip((loss - a) / (b - a), 0, 1) for a, b in ((0, 0.05), (0.05, 0.1), (0.2, 0.3))
    ]
    results = tranche(pool, tranches="0-5,5-10,20-30", correlation=0).results
    assert results["expected_loss"] == pytest.approx(expected, rel=2e-4)


def test_base_correlation_to_quotes_and_back():
    curve = {3: 0.25, 7: 0.4, 15: 0.58, 30: 0.8}
    priced = tranche(EVEN, base_correlation=curve).results
    quotes = {"attach": priced["attach_pct"], "detach": priced["detach_pct"], "coupon": 100}
    quotes |= {
        "upfront": [*priced["upfront_pct"][:2], None, None],
        "spread": [None, None, *priced["par_spread_bp"][2:]],
    }
    fitted = tranche(EVEN, quotes=quotes)
    assert fitted.results["base_correlation"] == near(list(curve.values()), 1e-7)
    assert one(tranche(EVEN, quotes=quotes, tranches="5-11"))["base_correlation"] == near(
        0.49, 1e-7
    )
    for root in rows(fitted["compound"]):
        flat = one(
            tranche(
                EVEN,
                tranches=f"{root['attach_pct']}-{root['detach_pct']}",
                correlation=root["correlation"],
            )
        )
        quoted = "upfront_pct" if root["attach_pct"] < 7 else "par_spread_bp"
        own = priced["attach_pct"] == root["attach_pct"]
        assert flat[quoted] == near(priced[quoted][own][0], 0.001)


def test_risk_agrees_with_reruns():
    def value(pool=EVEN, correlation=30):
        return one(tranche(pool, tranches="3-7", correlation=correlation))["cash_amount"]

    row = one(tranche(EVEN, tranches="3-7", correlation=30, risk=True))
    assert row["spread_dv01"] == pytest.approx(
        value(EVEN | {"spread": EVEN["spread"] + 1}) - value(), rel=1e-3
    )
    assert row["delta"] == near(row["spread_dv01"] / one(index(EVEN))["spread_dv01"], 1e-9)
    assert row["correlation_risk"] == near(value(correlation=31) - value(), 0.005)


def test_defaults_so_far_shift_the_strikes():
    """Two of twenty have gone at 25%: 7.5% of the pool is lost, and 2.5% written down."""
    pool = {
        "spread": [None] * 2 + [200] * 18,
        "defaulted": ["yes"] * 2 + ["no"] * 18,
        "recovery": [25] * 2 + [40] * 18,
    }
    report = tranche(pool, tranches="0-5,5-12,12-100", correlation=30)
    fresh = tranche(names=18, spread=200, tranches="0-5,5-100", correlation=30).results
    assert report.results["par_spread_bp"] == near([np.nan, *fresh["par_spread_bp"]], 1e-6)
    assert report.results["factor"] == near([0, 4.5 / 7, 85.5 / 88], 1e-12)
    assert "0-5%: no notional left" in report.warnings[0]


def test_a_steep_base_correlation_curve_warns():
    (warning,) = tranche(
        names=50, spread=60, base_correlation="6=10%,7=90%", tranches="6-7"
    ).warnings
    assert "negative expected loss" in warning


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"tranches": "0-5,3-7", "correlation": 30}, "3-7% overlaps 0-5%"),
        ({"tranches": "7-3", "correlation": 30}, "7-3% is reversed"),
        ({"tranches": "0-0.03", "correlation": 30}, "fractions or percent"),
        ({"tranches": "30-130", "correlation": 30}, "0% to 100%"),
        ({"tranches": "0-3"}, "there is no correlation"),
        ({"file": EVEN | {"weight": [0.03] * 30}, "base_correlation": "3=30"}, "sum to 90%"),
        (
            {"quotes": {"attach": [0, 2], "detach": [3, 7], "spread": [900, 90]}},
            "quotes:2: 2-7% overlaps",
        ),
        (
            {"quotes": {"attach": [0], "detach": [3], "upfront": [99], "coupon": [500]}},
            "no base correlation gives 99 points. Quotes from",
        ),
        (
            {"quotes": {"attach": [30], "detach": [40], "spread": [900]}},
            "no correlation gives 900bp",
        ),
    ],
)
def test_mistakes(options, message):
    assert message in refusal(tranche, **{"file": EVEN} | options)


def test_the_plot(cli, tmp_path):
    cli(
        "tranche --names 20 --spread 90 --base-correlation 3=30,7=45 --compound --plot",
        tmp_path / "p.svg",
    )
    assert "Base correlation" in (tmp_path / "p.svg").read_text()


@pytest.mark.parametrize("recovery", [None, 25])
def test_an_index_of_identical_names_equals_quote_convert(recovery):
    terms = {"spread": 340, "coupon": 500, "side": "sell", "recovery": recovery}
    single, row = quote(**terms), one(index(names=40, index_spread=340, **terms))
    assert (row["intrinsic_spread_bp"], row["skew_bp"]) == near((340, 0), 1e-7)
    for field in ("cash_amount", "spread_dv01"):
        assert row[field] == near(single[field], 0.005)


def test_weights_and_defaulted_members():
    members = {
        "name": ["A", "B", "C"],
        "spread": [80, 900, None],
        "weight": [50, 30, 20],
        "defaulted": ["", "no", "yes"],
    }
    report = index(members, index_price=90)
    row, (a, b) = one(report), (quote(spread=level) for level in (80, 900))
    assert row["factor"] == 0.8 and row["average_spread_bp"] == near(387.5, 1e-7)
    assert row["intrinsic_upfront_pct"] == near(
        (5 * a["upfront_pct"] + 3 * b["upfront_pct"]) / 8, 1e-9
    )
    traded = quote(price=90, factor=0.8)
    assert row["cash_amount"] == near(traded["cash_amount"], 0.005)
    assert row["skew_bp"] == near(
        traded["spread_bp"] - quote(price=row["intrinsic_price"])["spread_bp"], 1e-6
    )
    expected = [0.5 * a["default_exposure"], 0.3 * b["default_exposure"], 0]
    assert report["names"]["default_exposure"] == near(expected, 0.005)
    assert "--index-price: no spread gives" in refusal(index, members, index_price=20)


def test_a_traded_amount_is_not_called_intrinsic_when_there_is_no_skew(cli):
    line = "index --spreads 20000,30000 --recoveries 5,10 --date 2026-12-21 --flat-rate 4%"
    cash = quote(spread=3000)["cash_amount"]
    assert cli(line, "--index-spread=3000").out.endswith(f"pays {cash:,.2f} USD on 2026-12-24\n")
    assert cli(line).out.endswith("at the intrinsic value\n")


def test_an_index_on_curves():
    curves = {"name": ["A", "B"], "1Y": [50, 400], "5Y": [120, 300]}
    singles = cdscalc.mtm(name=["A", "B"], curves=curves, notional=5e6, **MARKET)["totals"]
    assert one(index(curves=curves))["cash_amount"] == near(singles["mtm"][0], 0.005)


@pytest.mark.parametrize("correlation", [0, 0.6, 1])
def test_a_seller_who_cannot_default_changes_nothing(correlation):
    row = counterparty(spread=300, seller_spread=0, correlation=correlation)
    assert (row["adjustment_bp"], row["seller_first_probability"]) == near((0, 0), 1e-7)
    assert row["value_adjustment"] == near(0, 0.005)


def test_an_independent_seller_in_closed_form():
    name, seller = quote(spread=300)["hazard_rate"], quote(spread=120)["hazard_rate"]
    row = counterparty(spread=300, seller_spread=120, correlation=0)
    expected = seller / (name + seller) * -np.expm1(-5 * (name + seller))
    assert row["seller_first_probability"] == near(expected, 1e-6)
    assert row["value_adjustment"] < 0
    assert counterparty(spread=300, seller_spread=400, correlation=1)["adjusted_spread_bp"] == 0


def test_a_tranches_cash_is_on_what_is_left_of_it():
    pool = {"spread": [None] + [200] * 9, "defaulted": ["yes"] + ["no"] * 9, "recovery": 30}
    terms = {"coupon": 500, "side": "sell", "notional": 4e6, "date": "2027-02-10"}
    row = one(tranche(pool, tranches="5-15", correlation=30, **terms))
    # By hand: 7% of the pool is lost, which leaves 8 of the 10 points; 52 days have accrued.
    expected = -4e6 * 0.8 * (row["upfront_pct"] / 100 - 0.05 * 52 / 360)
    assert row["cash_amount"] == near(expected, 0.005)


def test_the_whole_pool_is_hedged_by_each_name_at_its_weight():
    # At one spread and that coupon, the 0-100% tranche is just a par CDS on each name.
    pool = {"spread": 200, "weight": [50, 30, 20], "recovery": [25, 40, 55]}
    terms = {"coupon": 200, "side": "sell", "notional": 4e6}
    names = tranche(pool, tranches="0-100", correlation=30, by_name=True, **terms)["names"]
    assert names["delta"] == near([0.5, 0.3, 0.2], 1e-4)
    assert names["hedge_notional"] == pytest.approx([2e6, 1.2e6, 0.8e6], rel=2e-4)
    assert names["unhedged_default_exposure"] == pytest.approx([-1.5e6, -7.2e5, -3.6e5], rel=1e-4)
    assert names["default_exposure"] == near(0, 300)


def test_an_index_is_one_trade_on_its_survivors():
    # quote-convert, which the reference library checks, prices the index and each member.
    members = {"spread": [80, 900, None], "weight": [50, 30, 20], "defaulted": ["no", "no", "yes"]}
    terms = {"side": "sell", "notional": 4e6, "coupon": 500, "date": "2027-02-10"}
    report = index(members, index_spread=310, **terms)
    row, traded = one(report), quote(spread=310, factor=0.8, **terms)
    singles = [quote(spread=80, factor=0.5, **terms), quote(spread=900, factor=0.3, **terms)]
    assert row["accrued"] == near(4e6 * 0.8 * 0.05 * 52 / 360, 0.005)
    assert row["index_dv01"] == near(traded["spread_dv01"], 0.005)
    members_principal = sum(single["principal"] for single in singles)
    assert row["skew_amount"] == near(traded["principal"] - members_principal, 0.005)
    dv01s = np.array([single["spread_dv01"] for single in singles])
    assert row["spread_dv01"] == near(dv01s.sum(), 0.005)
    assert report["names"]["dv01_share"] == near([*dv01s / dv01s.sum(), 0], 1e-9)


def test_the_value_from_an_independent_seller_in_closed_form():
    # Without interest, the legs are integrals of exp(-(name + seller) t). Each hazard rate is the
    # credit triangle's, with the spread turned from ACT/360 to a year.
    name, seller = 0.03 / 0.7 * 365 / 360, 0.012 / 0.8 * 365 / 360
    terms = {"spread": 300, "recovery": 30, "seller_spread": 120, "seller_recovery": 20}
    row = counterparty(**terms, correlation=0, side="sell", notional=4e6, flat_rate="0%")
    for field, rate in (("riskless_value", name), ("adjusted_value", name + seller)):
        years = -np.expm1(-5 * rate) / rate
        assert row[field] == pytest.approx(-4e6 * years * (0.7 * name - 0.01 * 365 / 360), rel=2e-4)


@pytest.mark.parametrize("names", [20, 40, 140])
def test_a_tranche_that_losses_have_just_used_up_is_neither_fitted_nor_at_risk(names):
    # One name in twenty has gone at 40%, which is 3% of the pool, give or take a rounding error.
    defaults = names // 20
    pool = {"spread": 100, "recovery": 40, "defaulted": np.arange(names) < defaults}
    quotes = {"attach": [0, 3], "detach": [3, 7], "spread": [1500, 1500]}
    report = tranche(pool, quotes=quotes, risk=True)
    used_up, next_one = rows(report.results)
    assert (used_up["spread_dv01"], used_up["correlation_risk"]) == (0, 0)
    assert next_one["par_spread_bp"] == near(1500, 1e-5)
    assert report.warnings == ["0-3%: no notional left, after the defaults so far."]
