"""Each cross-check names its fault, and is quiet on a sound book.

The booked amounts come from the credit triangle, and not from the engine.
"""

import datetime
import math

import numpy as np
import pytest

import cdscalc
from tests.support import MARKET, TODAY, refusal

FRIDAY = "2026-12-18"
MID_PERIOD = "2026-12-15"  # with 86 days accrued since Monday 21 September
ACCRUED_DAYS = {TODAY: 1, MID_PERIOD: 86, FRIDAY: 89, "2026-10-06": 16, "2026-12-01": 72}
SPREADS = {"A": 250, "B": 45, "C": 700, "D": 60, "E": 330, "F": 180}


def upfront(spread, coupon=100, maturity="2031-12-20", date=TODAY):
    """On a flat curve, at 4% and 40% recovery. It is good to a fraction of a basis point."""
    days = (datetime.date.fromisoformat(maturity) - datetime.date.fromisoformat(date)).days
    decay = 0.04 + spread / 1e4 * 365 / 360 / 0.6
    annuity = -math.expm1(-decay * days / 365) / decay * 365 / 360 * (1 - 0.04 / 8)
    return (spread - coupon) / 1e4 * annuity


def accrued(row, date):
    return -exposure(row) * row["coupon"] / 1e4 * ACCRUED_DAYS[date] / 360


def exposure(row):
    return row["notional"] * (1 if row["side"] == "buy" else -1)


def value(row, spread, date=TODAY):
    clean = exposure(row) * upfront(spread, row["coupon"], row["maturity"], date)
    return clean + accrued(row, date)


def trade(name="A", **terms):
    usual = {"side": "buy", "notional": 1e7, "coupon": 100, "maturity": "2031-12-20"}
    return {"name": name, **usual, **terms}


def curves(spreads=SPREADS, **more):
    return [
        {"name": name, **more, **dict.fromkeys(("1Y", "5Y", "10Y"), spread)}
        for name, spread in spreads.items()
    ]


BOOK = [trade(name, side=side) for name, side in zip(SPREADS, ["buy", "sell"] * 3, strict=True)]
TWO_DAYS = curves(date=FRIDAY) + curves(date=TODAY)


def warnings(function, *file, **options):
    return function(*file, **MARKET | options).warnings


def mtm(book, **options):
    return warnings(cdscalc.mtm, book, **{"curves": curves()} | options)


def pnl(book, **options):
    return warnings(cdscalc.pnl, book, **{"curves": TWO_DAYS} | options)


def only(found):
    assert len(found) == 1, found
    return found[0]


def marked(book, slip=lambda amount, row: amount, date=TODAY, offsets=(2, -3, 1, -1, 3, -2)):
    return [
        row | {"mark": round(slip(value(row, SPREADS[row["name"]] + offset, date), row), 2)}
        for row, offset in zip(book, offsets, strict=False)
    ]


def random_book(seed):
    """Its curves, and some trades on them."""
    random = np.random.default_rng(seed)
    count = int(random.choice([1, 2, 3, 5, 8, 30]))
    spreads = {f"N{at}": 20 * 60 ** random.random() for at in range(count)}
    book = [
        trade(
            str(name),
            side=str(random.choice(["buy", "sell"])),
            notional=float(random.integers(1, 50)) * 1e6,
            coupon=int(random.choice([100, 500])),
            maturity=f"{random.integers(2027, 2036)}-{random.choice(['06', '12'])}-20",
        )
        for name in [*spreads, *random.choice(list(spreads), random.integers(count + 1))]
    ]
    return random, spreads, book


# Marks


@pytest.mark.parametrize("count", [1, 2, 6])
@pytest.mark.parametrize(
    ("slip", "cause"),
    [
        (lambda amount, row: -amount, "The sign is reversed. Reverse it, or run cdscalc.map_file"),
        (lambda amount, row: amount / 1e3, "The amount is in thousands."),
        (lambda amount, row: amount / 1e6, "The amount is in millions."),
        (lambda amount, row: amount * 1e3, "The notional is in thousands."),
        (lambda amount, row: amount * 1e6, "The notional is in millions."),
        (lambda amount, row: 0, "Most differ by more than markets do."),
    ],
)
def test_a_slip_in_every_mark_is_named_once(slip, cause, count):
    assert cause in only(mtm(marked(BOOK[:count], slip)))


@pytest.mark.parametrize(
    ("slip", "cause"),
    [
        (lambda amount, row: amount * np.sign(exposure(row)), "The sign is the buyer's."),
        (lambda amount, row: -amount * np.sign(exposure(row)), "The sign is the seller's."),
        (lambda amount, row: abs(amount), "The amount has no sign."),
        (lambda amount, row: amount * 150, "as in another currency"),
        (lambda amount, row: amount / 1.3, "as in another currency"),
    ],
)
def test_a_slip_that_takes_several_trades_to_tell(slip, cause):
    book = [trade(name, side="buy" if name in "ABC" else "sell") for name in SPREADS]
    assert cause in only(mtm(marked(book, slip)))


def test_only_the_foreign_marks_were_converted():
    euros = [row | {"currency": "EUR"} for row in BOOK]
    dollars = marked([row | {"currency": "USD"} for row in BOOK])
    converted = marked(euros, lambda amount, row: amount * 1.1, offsets=[0] * 6)
    found = only(mtm(dollars + converted, curves=curves(currency="USD") + curves(currency="EUR")))
    assert "the EUR marks" in found
    assert float(found.split("about ")[1].split()[0]) == pytest.approx(1.1, abs=0.005)


def test_clean_marks_are_told_from_another_market():
    book = [row | {"coupon": 500 if at % 3 else 100} for at, row in enumerate(BOOK)]
    offsets = (0.5, -0.5, 0.3, -0.3, 0, 0.2)

    def clean(amount, row):
        return amount - accrued(row, MID_PERIOD)

    found = mtm(marked(book, clean, MID_PERIOD, offsets), date=MID_PERIOD)
    assert "The accrued is left out." in only(found)
    # On coupons of 100, the accrued is worth about 6bp of spread.
    assert not mtm(marked(BOOK, date=MID_PERIOD, offsets=[6] * 6), date=MID_PERIOD)


def test_one_clean_mark_is_named_if_it_matches_to_the_cent():
    # At par there is no principal, so the clean mark is nothing.
    at_par = {"curves": curves({"A": 100}), "date": MID_PERIOD}
    assert "The accrued is left out." in only(mtm([trade(mark=0)], **at_par))
    assert not mtm([trade(mark=500)], **at_par)


@pytest.mark.parametrize(
    ("name", "sound", "far"), [("A", 55, 72), ("A", -55, -68), ("B", 10, 12.5)]
)
def test_a_mark_may_be_a_quarter_of_the_spread_away(name, sound, far):
    assert not mtm(marked([trade(name)], offsets=[sound]))
    assert "Most differ" in only(mtm(marked([trade(name)], offsets=[far])))


def test_a_few_stale_marks_and_matured_trades_are_not_a_slip():
    assert not mtm(marked(BOOK, offsets=(150, 0, 0, 40, 0, 0)))
    others = [trade(maturity="2026-06-20", mark=5e5), trade(notional=0, mark=0), trade(mark=None)]
    assert not mtm(others + marked(BOOK))


def test_the_example_is_the_largest_gap():
    book = [trade(maturity="2026-06-20", mark=0), trade("B", mark=25e4), trade(mark=-635_000)]
    assert "this one is booked at -635,000.00 and worth 62" in only(mtm(book))


@pytest.mark.parametrize(
    ("function", "options"),
    [
        (cdscalc.pnl, {"curves": TWO_DAYS}),
        (cdscalc.exposure, {"counterparty": "B", "paths": 1000}),
        (cdscalc.var, {"method": "credit", "correlation": 0.3}),
        (cdscalc.recoupon, {}),
    ],
)
def test_every_command_that_values_marked_trades_checks_them(function, options):
    options = {"curves": curves()} | options
    sound = warnings(function, marked(BOOK), **options)
    reversed_marks = warnings(function, marked(BOOK, lambda amount, row: -amount), **options)
    assert "The sign is reversed." in only([w for w in reversed_marks if w not in sound])


@pytest.mark.parametrize("seed", range(60))
def test_a_random_sound_book_is_quiet(seed):
    random, spreads, book = random_book(seed)
    shift = random.normal(0, 2)
    theirs = {name: s + shift + random.normal(0, 1 + s / 100) for name, s in spreads.items()}
    for row in book:
        dealt = str(random.choice([MID_PERIOD, "2026-12-01", "2026-10-06"]))
        drift = 0.02 if dealt == MID_PERIOD else 0.25
        spread = spreads[row["name"]] * math.exp(random.normal(0, drift))
        points = 100 * upfront(spread, row["coupon"], row["maturity"], dealt)
        cash = {"upfront_amount": value(row, spread, dealt)}
        costs = [cash, {"traded_upfront": points} | cash, {"traded_price": 100 - points}]
        row |= {"mark": value(row, theirs[row["name"]], MID_PERIOD), "trade_date": dealt}
        row |= costs[seed % 3]
    assert not mtm(book, curves=curves(spreads), date=MID_PERIOD)


# Traded quotes and cash

FEE = value(trade(), 250)  # about 628,000


@pytest.mark.parametrize("command", [mtm, pnl])
@pytest.mark.parametrize(
    ("cost", "cause"),
    [
        ({"upfront_amount": -FEE}, "The sign is reversed: it is positive when the holder pays."),
        ({"upfront_amount": FEE, "side": "sell"}, "The sign is reversed"),
        ({"upfront_amount": FEE / 1e3}, "The amount is in thousands."),
        ({"upfront_amount": 0}, "Check its sign"),
        ({"traded_price": 260}, "gives a price of 260.00 with a coupon of 100bp and 40% recovery."),
        ({"traded_price": 260}, "It fits as a spread. Give it as traded_spread."),
        ({"traded_price": 45, "name": "B"}, "It fits as a spread."),
        ({"traded_price": 6.3}, "It fits as points. Give it as traded_upfront."),
        ({"traded_price": 0.937}, "It fits as a decimal."),
        ({"traded_upfront": 93.7}, "It fits as a price."),
        ({"traded_upfront": 250}, "It fits as a spread."),
        ({"traded_upfront": 0.063}, "It fits as a decimal."),
        ({"traded_upfront": 2.4, "name": "B"}, "it is positive when the buyer pays."),
        ({"traded_spread": "2.5bp"}, "It fits as percent."),
        ({"traded_spread": "6.3bp"}, "It fits as points."),
        ({"traded_spread": 93.7}, "It fits as a price."),
        ({"traded_spread": 500}, "but the market of 2026-12-21 gives an upfront of 6.2"),
    ],
)
def test_a_cost_that_is_off_the_days_curve(command, cost, cause):
    assert cause in only(command([trade(trade_date=TODAY, **cost)]))


@pytest.mark.parametrize("command", [mtm, pnl])
@pytest.mark.parametrize(
    "cost",
    [
        {"upfront_amount": FEE},
        {"traded_spread": 340},
        {"traded_spread": 150},
        {"traded_price": 93.5, "upfront_amount": 650_000 - 277.78},
        {"traded_spread": 250, "upfront_amount": FEE},
    ],
)
def test_a_sound_cost_is_quiet(command, cost):
    assert not command([trade(trade_date=TODAY, **cost)])


@pytest.mark.parametrize("command", [mtm, pnl])
@pytest.mark.parametrize(
    ("cost", "cause"),
    [
        ({"traded_spread": 250, "upfront_amount": -FEE}, "The sign is reversed. Reverse it"),
        ({"traded_spread": 250, "upfront_amount": FEE / 1e3}, "The amount is in thousands."),
        ({"traded_spread": 250, "upfront_amount": FEE + 60_000}, "One of them is wrong"),
        ({"traded_upfront": 6, "upfront_amount": 611_000}, "gives 599,722.22 USD, and pnl uses"),
    ],
)
def test_a_quote_and_cash_that_disagree(command, cost, cause):
    found = only(command([trade(trade_date=TODAY, **cost)]))
    assert "upfront_amount" in found and cause in found


def test_cash_may_be_a_little_off_its_quote():
    assert not mtm([trade(trade_date=TODAY, traded_spread=250, upfront_amount=FEE + 45_000)])
    assert not mtm([trade(trade_date=TODAY, traded_upfront=6, upfront_amount=609_000)])


def test_cash_without_its_accrued():
    row = trade("C", coupon=500, trade_date="2026-12-01", traded_upfront=7, upfront_amount=7e5)
    assert "The accrued is left out." in only(mtm([row]))


def test_an_old_trade_is_held_against_the_curve_of_its_own_day():
    history = curves({"A": 60}, date="2026-10-06") + curves(date=TODAY)
    then = value(trade(), 60, "2026-10-06")
    other = trade("B", trade_date="2026-10-06", upfront_amount=1e5)  # which has no curve that day

    def dealt(cash):
        return mtm([other, trade(trade_date="2026-10-06", upfront_amount=cash)], curves=history)

    assert not dealt(then)
    assert "market of 2026-10-06 gives an upfront of -1.8" in only(dealt(-then))


def test_a_recent_trade_needs_a_cause_and_a_wide_gap():
    assert "The sign is reversed" in only(mtm([trade("B", trade_date=FRIDAY, upfront_amount=23e4)]))
    assert not mtm([trade(trade_date=FRIDAY, traded_spread=500)])
    # From 420 to 600, which a reversed sign would also explain.
    moved = trade(coupon=500, trade_date=FRIDAY, traded_upfront=100 * upfront(420, 500))
    assert not mtm([moved], curves=curves({"A": 600}))
    assert not mtm([trade("B", trade_date="2026-12-01", upfront_amount=23e4)])


# 1,901 days of 100bp are 5.28 points, which a rate of -1% makes 5.56. It makes 60 points 63.2.
@pytest.mark.parametrize(
    ("field", "possible", "impossible"),
    [
        ("traded_price", 105.5, 105.6),
        ("traded_price", 37, 36.5),
        ("traded_upfront", -5.5, -5.6),
        ("upfront_amount", 6.3e6, 6.35e6),
    ],
)
def test_an_old_cost_that_no_hazard_rate_gives(field, possible, impossible):
    assert not mtm([trade(trade_date="2026-10-06", **{field: possible})])
    found = only(mtm([trade(trade_date="2026-10-06", **{field: impossible})]))
    assert f"{field}: no hazard rate gives" in found


def test_a_low_recovery_allows_a_low_price():
    row = trade(trade_date="2026-10-06", traded_price=25)
    assert not mtm([row], curves=curves(recovery="10%"))
    assert not mtm([row | {"fixed_recovery": "0%"}])


def test_a_matured_trade_needs_no_curve_to_be_impossible():
    row = trade("Gone", trade_date="2020-10-06", maturity="2025-12-20", traded_price=260)
    assert "Is it a spread, or points?" in only(mtm([row]))


OLD = {"A": 170, "B": 45, "D": 60, "F": 180}


def old_book(field, cost):
    return [
        row | {"trade_date": "2026-10-06", field: cost(row, spread)}
        for name, spread in OLD.items()
        for row in [trade(name)]
    ]


def old_cash(row, spread):
    return value(row, spread, "2026-10-06")


@pytest.mark.parametrize(
    ("field", "cost", "cause"),
    [
        ("upfront_amount", lambda row, s: -old_cash(row, s), "positive when the holder pays"),
        ("upfront_amount", lambda row, s: old_cash(row, s) / 1e3, "Is it in thousands?"),
        ("traded_upfront", lambda row, s: -100 * upfront(s), "positive when the buyer pays"),
        ("traded_upfront", lambda row, s: upfront(s), "Are they decimals?"),
    ],
)
def test_a_slip_through_a_column_of_old_costs(field, cost, cause):
    assert cause in only(mtm(old_book(field, cost)))


def test_old_spreads_that_would_be_possible_prices():
    book = [
        trade(name, trade_date="2026-10-06", traded_price=s) for name, s in (("B", 55), ("D", 70))
    ]
    assert "If it holds spreads, give it as traded_spread." in only(mtm(book))
    assert not mtm([*book[:1], trade(trade_date="2026-10-06", traded_price=70)])


def test_a_market_may_carry_every_name_across_par():
    book = old_book("upfront_amount", lambda row, s: old_cash(row, 50))
    assert not mtm(book, curves=curves(dict.fromkeys(OLD, 200)))
    assert not mtm(old_book("upfront_amount", lambda row, s: 0))
    assert not mtm(old_book("upfront_amount", lambda row, s: accrued(row, "2026-10-06")))


def test_clean_cash_on_the_day():
    book = [row | {"coupon": 500 if at % 3 else 100} for at, row in enumerate(BOOK)]
    for row in book:
        clean = exposure(row) * upfront(SPREADS[row["name"]], row["coupon"], date=MID_PERIOD)
        row |= {"trade_date": MID_PERIOD, "upfront_amount": clean}
    assert "The accrued is left out." in only(mtm(book, date=MID_PERIOD))


def test_clean_cash_that_no_trade_shows_alone():
    spreads = {"A": 250, "B": 420, "C": 700, "D": 560, "E": 330, "F": 180}
    book = [trade(name, coupon=500 if s > 300 else 100) for name, s in spreads.items()]
    dirty, clean = [], []
    for row in book:
        cash = value(row, spreads[row["name"]], MID_PERIOD)
        dirty.append(row | {"upfront_amount": cash})
        clean.append(row | {"upfront_amount": cash - accrued(row, MID_PERIOD)})
    options = {"curves": curves(spreads), "date": MID_PERIOD, "trade_date": MID_PERIOD}
    assert not mtm(dirty, **options)
    assert "the trade dates. The accrued is left out." in only(mtm(clean, **options))


def test_the_cash_of_a_trade_at_par_is_small_and_sound():
    two_days = -1e7 * 0.01 * 2 / 360
    assert not mtm([trade(name, trade_date="2026-09-22", upfront_amount=two_days) for name in OLD])


def test_pnl_says_nothing_of_a_cost_that_it_does_not_use():
    assert not pnl([trade(trade_date="2026-10-06", traded_price=260)])


def test_check_does_not_repeat_its_rules():
    row = trade(id="T", trade_date=TODAY, traded_price=260, upfront_amount=FEE, mark=-FEE)
    report = cdscalc.check([[row]], curves=curves(), **MARKET)
    assert sorted(report.results["rule"]) == ["mark-mismatch", "upfront-mismatch"]
    assert not report.warnings
    unbooked = trade(id="T", trade_date=TODAY, traded_price=260)
    assert "a price of 260.00" in only(warnings(cdscalc.check, [[unbooked]], curves=curves()))
    assert "a price of 260.00" in only(warnings(cdscalc.check, [[unbooked]]))


# Columns of quotes


def quotes(*upfronts, field="upfront", coupon=100):
    return [{"name": f"N{at}", "coupon": coupon, field: u} for at, u in enumerate(upfronts)]


def test_upfronts_that_are_decimals():
    found = only(warnings(cdscalc.quote_convert, quotes(0.0628, 0.185, -0.0234, 0)))
    assert "upfront: is read as 0.0628 points" in found and "Then write 6.28," in found
    book = [trade(**row) for row in quotes(0.0628, -0.0234, field="market_upfront")]
    assert "market_upfront: is read as 0.0628" in only(warnings(cdscalc.mtm, book))
    unnamed = {"upfront": [0.0628, -0.0234], "coupon": [100, 100]}
    assert "Are they decimals?" in only(warnings(cdscalc.quote_convert, unnamed))


@pytest.mark.parametrize(
    "rows",
    [
        quotes(0.0628),
        quotes(0.0628, 0.03, 6.28),
        quotes(0.0628, 0.03, -0.08),  # -8 points would be impossible
        quotes(0.11, 0.12, 0.03),
        quotes(0.03, 0.04, 0.3, 0.4, 0.5),
        quotes(0, 0, 0),
        [row | {"name": "A"} for row in quotes(0.03, 0.05, 0.06)],
    ],
)
def test_upfronts_that_may_well_be_points(rows):
    assert not warnings(cdscalc.quote_convert, rows)


@pytest.mark.parametrize(
    ("quote", "hint"),
    [
        ({"price": 0.9372}, "Is it a decimal? Then write 93.72."),
        ({"price": 6.28}, "Is it an upfront?"),
        ({"upfront": 93.72}, "Is it a price?"),
    ],
)
def test_an_impossible_quote_says_what_it_may_be(quote, hint):
    assert hint in refusal(cdscalc.quote_convert, **MARKET | quote)


def test_a_spread_of_zero_warns_from_a_file_and_not_as_an_option():
    assert "Did a look-up fail?" in only(warnings(cdscalc.quote_convert, quotes(0, field="spread")))
    assert "market_spread: is zero" in only(warnings(cdscalc.mtm, [trade(market_spread=0)]))
    assert not warnings(cdscalc.quote_convert, spread=0)


# Curves


def curve(*spreads, name="A", **more):
    """With their unit, which does not excuse them from these checks."""
    spreads = [f"{spread}bp" for spread in spreads]
    return {"name": name, **more, **dict(zip(("1Y", "3Y", "5Y"), spreads, strict=True))}


def points(*upfronts, name="A", **more):
    return [
        {"name": name, **more, "tenor": tenor, "coupon": 100, "upfront": upfront}
        for tenor, upfront in zip(("1Y", "3Y", "5Y"), upfronts, strict=True)
    ]


ODD_CURVES = [
    ([curve(0, 0, 0)], "A has a spread of zero at 1Y"),
    ([curve(0, 160, 250)], "Did a look-up fail?"),
    ([curve(1.2, 1.8, 4.9)], "such as 1.2bp. Are they in percent? Then write 1.2%"),
    ([curve(5, 160, 250)], "A goes from 5bp at 1Y to 160bp at 3Y."),
    (points(0, 0, 0), "is zero at every tenor of A"),
    (points(0.005, 0.025, 0.0628), "Are they decimals?"),
    (points(0.9, 0.025, 6.28), "Is it a decimal? Then write 2.5."),
    (
        [curve(80, 160, 250, date=FRIDAY), curve(1.85, 1.68, 2.6, date=TODAY)],
        "A moves at 1Y from 80bp on 2026-12-18 to 1.85bp on 2026-12-21. Did the unit change?",
    ),
    (
        [curve(88, 165, 255, date=TODAY), curve(8, 16, 25, date=FRIDAY)],
        "from 8bp on 2026-12-18 to 88bp on 2026-12-21",
    ),
    (
        points(0.5, 2.5, 6.28, date=FRIDAY) + points(0.005, 0.026, 0.06, date=TODAY),
        "from 2.5 points on 2026-12-18 to 0.026 points",
    ),
]


@pytest.mark.parametrize(("rows", "cause"), ODD_CURVES)
def test_an_odd_curve_warns_only_if_it_is_used(rows, cause):
    assert cause in only(mtm([trade()], curves=rows))
    dated = {"date": TODAY} if "date" in rows[0] else {}
    is_long = "tenor" in rows[0]
    sound = points(1, 2, 3, name="B", **dated) if is_long else [curve(9, 20, 40, name="B", **dated)]
    assert not mtm([trade("B")], curves=rows + sound)


@pytest.mark.parametrize(
    "rows",
    [
        [curve(1.5, 3, 5.1)],
        [curve(6, 160, 250)],
        [curve(9, 17, 26, date=FRIDAY), curve(85, 160, 250, date=TODAY)],
        [curve(90, 160, 250, date=TODAY), curve(1.2, 1.6, 2.5, date="2026-12-22")],
        points(0, 0.5, 1),
        points(-0.3, 0.002, 0.9),
        points(0.03, 0.025, 2.6),
        points(0.2, 0.5, 1.2, date=FRIDAY) + points(-0.1, 0.005, 0.4, date=TODAY),
        points(0.005, 0.025, 0.0628) + points(1, 2, 3, name="B"),
    ],
)
def test_an_unusual_curve_may_be_sound(rows):
    assert not mtm([trade()], curves=rows)


def test_a_short_curve_may_be_very_tight():
    assert not mtm([trade(maturity="2027-12-20")], curves=[{"name": "A", "1Y": "2bp"}])


def test_a_change_of_unit_lasts_until_it_is_undone():
    def history(*scales):
        days = ["2026-12-16", "2026-12-17", FRIDAY, TODAY]
        pairs = zip(days, scales, strict=True)
        return [curve(600 * scale, 700 * scale, 800 * scale, date=day) for day, scale in pairs]

    found = only(pnl([trade()], curves=history(1, 0.01, 0.01, 0.01), previous_date="2026-12-16"))
    assert "from 600bp on 2026-12-16 to 6bp on 2026-12-17" in found
    assert "to 6bp on 2026-12-18" in only(pnl([trade()], curves=history(1, 1, 0.01, 1)))
    assert not mtm([trade()], curves=history(1, 1, 0.01, 1))
    other = [row | {"name": "0"} for row in history(1, 1, 1, 0.01)]
    assert "0 moves" in only(mtm([trade("0"), trade()], curves=other + history(1, 1, 1, 1)))


def test_hazard_rates_are_checked_too():
    rows = [
        {"name": "A", "date": date, "tenor": "5Y", "hazard_rate": rate}
        for date, rate in ((FRIDAY, "4%"), (TODAY, "0.04%"))
    ]
    assert "from a hazard rate of 4% on" in only(mtm([trade()], curves=rows))


SOUND = [curve(9, 20, 40, name="B", date=TODAY)]
ZEROS = [curve(0, 0, 0, date=FRIDAY), curve(0, 0, 0, date=TODAY)]


@pytest.mark.parametrize(
    ("function", "file", "options"),
    [
        (cdscalc.pnl, [trade()], {"curves": ZEROS}),
        (cdscalc.recoupon, [trade()], {"curves": ZEROS}),
        (cdscalc.check, [[trade(id="T")], ZEROS], {}),
        (cdscalc.bootstrap, ZEROS[1:], {}),
        (
            cdscalc.exposure,
            [trade("B", counterparty="A")],
            {"curves": ZEROS + SOUND, "paths": 1000},
        ),
    ],
)
def test_each_command_doubts_a_curve_once(function, file, options):
    found = warnings(function, file, **options)
    assert sum("A has a spread of zero" in warning for warning in found) == 1


def test_the_curve_of_a_proxy_hedge_is_in_use():
    rows = [curve(1.2, 1.8, 2.5), curve(9, 20, 40, name="B")]
    found = mtm([trade("B")], curves=rows, hedge="5Y", hedge_with="A")
    assert "every spread of A is under 5bp" in only(found)


def test_a_curve_that_does_not_fit_is_left_to_its_rule():
    report = cdscalc.check([[curve(800, 8, 900)]], **MARKET)
    assert list(report.results["rule"]) == ["curve-arbitrage"] and not report.warnings


def history_var(scales, **options):
    """On 130 weekdays, of which some are scaled."""
    days = np.busday_offset(TODAY, np.arange(-129, 1)).astype(str).tolist()
    walk = 200 * np.exp(np.random.default_rng(1).normal(0, 0.03, len(days)).cumsum())
    rows = [
        {"name": "A", "date": day, "5Y": spread * scales.get(at, 1)}
        for at, (day, spread) in enumerate(zip(days, walk, strict=True))
    ]
    return warnings(cdscalc.var, [trade()], curves=rows, window=110, **options)


def test_the_history_of_var():
    assert not history_var({})
    assert "Did the unit change?" in only(history_var({60: 1 / 15}))
    assert "has a spread of zero" in history_var({60: 0}, shift="absolute")[0]
    assert not history_var({5: 1 / 15, 8: 0})  # before the window


# Start dates


@pytest.mark.parametrize(
    "terms",
    [
        {"effective_date": "2026-10-07"},
        {"effective_date": "2026-09-22", "coupon": 500},
        {"effective_date": "2026-12-16"},
        {"effective_date": "2026-10-05", "trade_date": "2026-10-02"},  # a Friday
        {"effective_date": "2026-10-06", "trade_date": "2026-10-06"},
        {"effective_date": "2025-10-07", "trade_date": "2025-10-06"},
    ],
)
def test_a_start_that_shortens_a_standard_coupon(terms):
    assert "which shortens the first coupon" in only(mtm([trade(**terms)], date=MID_PERIOD))


@pytest.mark.parametrize(
    "terms",
    [
        {"effective_date": "2026-09-20"},
        {"effective_date": "2026-09-21"},
        {"effective_date": "2026-08-05"},  # whose first coupon has been paid
        {"effective_date": "2026-12-17"},
        {"effective_date": "2026-10-07", "trade_date": "2026-03-02"},
        {"effective_date": "2026-10-07", "coupon": 250},
        {"effective_date": "2026-10-07", "maturity": "2031-10-07"},
        {"effective_date": "2026-10-07", "frequency": 2},
    ],
)
def test_a_start_that_is_standard_or_meant(terms):
    assert not mtm([trade(**terms)], date=MID_PERIOD)


def test_pnl_minds_a_start_that_mattered_on_the_earlier_day():
    assert not mtm([trade(effective_date="2026-10-07")])
    assert "is not a coupon date" in only(pnl([trade(effective_date="2026-10-07")]))
    dated = trade(effective_date="2026-10-07", trade_date="2026-10-06")
    assert "is the day after the trade" in only(pnl([dated]))


def test_the_real_tape_is_quiet_as_a_history_and_as_a_book(reference):
    """The sell-off of April 2025, with each trade held against the median of its day."""
    folder = reference / "market/tape/2025-spring"
    tape = cdscalc.tape(sorted(map(str, folder.glob("*_2025_04_0*.zip"))), flat_rate="4%")
    levels, dealt = tape["curves"], tape.results
    is_kept = (dealt["flag"] == "") & (dealt["name"] == "CDX.NA.IG")
    is_kept &= dealt["maturity"] == np.datetime64("2030-06-20")
    assert is_kept.sum() > 1000
    book = {field: dealt[field][is_kept] for field in ("name", "maturity", "coupon_bp", "notional")}
    book |= {"trade_date": dealt["date"][is_kept], "traded_spread": dealt["spread_bp"][is_kept]}
    assert not mtm(book, side="buy", factor=1, curves=levels, date="2025-04-09")
