"""--tape as the market of other commands. Upfronts come from QuantLib, or from prices."""

import csv
import datetime

import pytest

import cdscalc
from cdscalc.traded import market as traded_market
from tests.support import near, one, refusal, rows
from tests.tapes import HEADERS, HY, IG, accrued, busy, report, report_name, upfront, write_days

MONDAY, TUESDAY = "2026-11-02", "2026-11-03"
NEW, OLD, TEN_YEARS = "2031-12-20", "2029-12-20", "2036-12-20"
BOOK = {
    "name": ["CDX IG 47", "CDX IG", "IG47 10Y", "HY43"],
    "maturity": [NEW, OLD, TEN_YEARS, OLD],
    "side": "buy",
    "notional": 1e7,
}


@pytest.fixture
def market(tmp_path):
    reports = []
    for day, move in ((MONDAY, 0), (TUESDAY, 2)):
        reports += busy(day, IG, NEW, spread=50 + move) + busy(day, IG, OLD, spread=30 + move)
        reports += busy(day, IG, TEN_YEARS, spread=90 + move)
        reports += busy(day, HY, OLD, price=106 - move / 4, Index_factor=0.98)
    return write_days(tmp_path / "market", reports)


def clean(**options):
    return cdscalc.mtm(BOOK, date=TUESDAY, **options).results["clean_mtm"].tolist()


def test_each_contract_takes_its_own_level_factor_and_rates(market):
    valued = cdscalc.mtm(BOOK, tape=market, date=TUESDAY)
    levels = {NEW: 52, OLD: 32, TEN_YEARS: 92}
    expected = [1e7 * upfront(TUESDAY, IG, *level) for level in levels.items()]
    assert valued.results["clean_mtm"].tolist() == near([*expected, -0.055 * 0.98e7], 1)
    assert set(valued.results["market"]) == {f"tape: 5 trades of {TUESDAY}"}
    assert valued.warnings == []


def test_a_price_holds_on_any_rates(market):
    assert clean(tape=market, flat_rate="1%")[3] == near(-0.055 * 0.98e7, 1e-4)


@pytest.mark.parametrize("suffix", ["json", "xlsx"])
def test_saved_output_is_the_same_market(market, tmp_path, suffix):
    saved = tmp_path / f"market.{suffix}"
    cdscalc.tape(market, fit_rates=True, output=saved)
    live = cdscalc.pnl(BOOK, tape=market, date=TUESDAY)
    again = cdscalc.pnl(BOOK, curves=saved, rates=saved, date=TUESDAY)
    assert again.results["pnl"] == near(live.results["pnl"], 1e-6) and again.warnings == []
    alone = cdscalc.pnl(BOOK, curves=saved, date=TUESDAY)
    assert alone.results["pnl"] == near(live.results["pnl"], 1e-6) and alone.warnings == []
    assert again.results["market"].tolist() == live.results["market"].tolist()


def test_saved_output_without_fitted_rates_gives_none(market, tmp_path):
    cdscalc.tape(market, flat_rate="4%", output=tmp_path / "market.json")
    valued = cdscalc.mtm(BOOK, curves=tmp_path / "market.json", date=TUESDAY)
    assert "built-in" in valued.warnings[0]


def test_the_users_curves_outrank_the_tape_for_what_they_hold(market):
    def sources(**curve):
        curves = {"name": "CDX IG 47", "tenor": ["5Y"], "spread": 60, **curve}
        valued = cdscalc.mtm(BOOK, tape=market, curves=curves, date=TUESDAY)
        return [source.split(":")[0] for source in valued.results["market"]]

    assert sources() == sources(date=TUESDAY) == ["curves", "tape", "tape", "tape"]
    assert sources(date=MONDAY) == ["tape"] * 4
    own = cdscalc.mtm(name="HY43", market_price=101, tape=market, date=TUESDAY)
    assert (one(own)["clean_mtm"], own.warnings) == (near(-0.01 * 0.98e7, 1e-4), [])


def test_quote_convert_takes_the_level_that_a_row_lacks(market):
    quotes = {"name": ["CDX IG", "HY43", "CDX IG"], "spread": [None, None, 70]}
    converted = rows(cdscalc.quote_convert(quotes, tape=market, date=TUESDAY).results)
    assert [row["spread_bp"] for row in converted[::2]] == near([52, 70], 1e-9)
    assert converted[1]["principal"] == near(-0.055 * 0.98e7, 1e-4)
    assert converted[2]["principal"] == near(1e7 * upfront(TUESDAY, IG, NEW, 70), 1)
    assert [row["market"][:4] for row in converted] == ["tape", "tape", "its "]
    on_another = {"name": "HY43", "coupon": 100, "tape": market, "date": TUESDAY}
    assert "--to-coupon" in refusal(cdscalc.quote_convert, **on_another)


def test_an_option_is_on_the_days_quote(market):
    terms = {"name": "CDX IG", "type": "payer", "expiry": "3M", "volatility": 0.5, "date": TUESDAY}
    taped = one(cdscalc.option(**terms, tape=market, flat_rate="4%"))
    typed = one(cdscalc.option(**terms, market_spread=52, flat_rate="4%"))
    assert taped["mtm"] == near(typed["mtm"], 1e-4)


def test_a_hedge_is_dealt_on_the_first_notional(market):
    hedge = rows(cdscalc.mtm(name="HY43", tape=market, date=TUESDAY, hedge="all")["hedges"])[0]
    assert (hedge["side"], hedge["notional"], hedge["factor"]) == ("sell", near(1e7, 0.01), 0.98)


@pytest.mark.parametrize("proxy", [{}, {"hedge_with": "CDX IG"}])
def test_each_hedge_is_priced_on_its_own_level(market, proxy):
    def dv01(maturity, spread):
        return upfront(TUESDAY, IG, maturity, spread + 1) - upfront(TUESDAY, IG, maturity, spread)

    def hedged(book, tenors):
        return rows(cdscalc.mtm(book, tape=market, date=TUESDAY, hedge=tenors, **proxy)["hedges"])

    book = {"name": "IG47", "maturity": [NEW, TEN_YEARS], "side": ["buy", "sell"], "notional": 1e7}
    both = [(hedge["side"], hedge["notional"]) for hedge in hedged(book, "5Y,10Y")]
    assert both == [("sell", near(1e7, 0.01)), ("buy", near(1e7, 0.01))]
    (hedge,) = hedged(book, "10Y")
    notional = 1e7 * (1 - dv01(NEW, 52) / dv01(TEN_YEARS, 92))
    assert (hedge["side"], hedge["notional"]) == ("buy", near(notional, 100))
    cash = upfront(TUESDAY, IG, TEN_YEARS, 92) - accrued(TUESDAY, IG, TEN_YEARS)
    assert hedge["cash_amount"] == near(hedge["notional"] * cash, 1)
    assert "no level on the tape" in refusal(hedged, book, "7Y")
    assert hedged(book, "7Y,10Y") == [hedge]


def test_a_change_of_source_and_missing_days_are_told(market):
    closes = {"name": "CDX IG 47", "tenor": ["5Y"], "spread": 53, "date": TUESDAY}
    warning = cdscalc.pnl(BOOK, tape=market, curves=closes, date=TUESDAY).warnings[0]
    assert "Any gap between the two sources" in warning
    write_days(market, busy("2026-11-10", IG, NEW, spread=52))
    (warning,) = cdscalc.pnl(name="IG47", tape=market, date="2026-11-10").warnings
    assert f"its last day before 2026-11-10 is {TUESDAY}" in warning
    whole = market / f"{report_name('2026-11-10')}.csv"
    whole.rename(market / "CFTC_SLICE_CREDITS_2026_11_10_3.csv")
    assert "only part of that day" in cdscalc.mtm(BOOK, tape=market, date=TUESDAY).warnings[0]


def test_what_the_tape_lacks_is_refused_or_warned_of(market):
    on_tape = {"tape": market, "date": TUESDAY}
    assert "has no level on the tape" in refusal(cdscalc.mtm, name="IG46", **on_tape)
    assert "first level" in refusal(
        cdscalc.mtm, name="IG47", tape=market, date="2026-10-30", flat_rate="4%"
    )
    (warning,) = cdscalc.mtm(name="IG47 3Y", **on_tape).warnings
    assert "Most may be in CDX.NA.IG 43" in warning


@pytest.mark.parametrize(("day", "warns"), [("2026-11-17", False), ("2026-11-18", True)])
def test_a_level_warns_after_ten_business_days(market, day, warns):
    write_days(market, busy(day, IG, NEW, spread=52))
    valued = cdscalc.mtm(name="IG43", tape=market, date=day)
    assert ["over 10 business days" in warning for warning in valued.warnings] == [True] * warns


def test_the_date_is_the_tapes_last(tmp_path):
    today = datetime.date.today()
    last = today - datetime.timedelta(today.weekday() + 10)  # a Friday, over a week ago
    maturity = f"{today.year + 4}-12-20"
    reports = busy(str(last), IG, maturity, spread=50, Other_payment_amount="")
    market = write_days(tmp_path / "market", reports)
    valued = cdscalc.mtm(name="CDX IG", maturity=maturity, tape=market, flat_rate="4%")
    assert one(valued)["date"] == last
    assert valued.warnings == [
        f"tape: the date is {last}, the tape's last day. Fetch the later days, or pass `date`."
    ]


def test_a_bad_file_is_skipped_aloud_and_an_empty_one_is_a_quiet_day(market):
    expected = clean(tape=market)
    (market / f"{report_name('2026-11-04')}.csv").write_text(",".join(HEADERS) + "\n")
    quiet = cdscalc.mtm(BOOK, tape=market, date=TUESDAY)
    assert quiet.warnings == [] and "day without trades" in quiet["assumptions"]["field"]
    bad = market / f"{report_name('2026-11-05')}.zip"
    bad.write_bytes(b"PK\x03\x04 cut off")
    for _ in ("read", "remembered"):
        loud = cdscalc.mtm(BOOK, tape=market, date=TUESDAY)
        assert loud.results["clean_mtm"].tolist() == expected
        assert bad.name in loud.warnings[0] and "skipped" in loud.warnings[0]
    assert "damaged" in refusal(clean, tape=[market, bad])


def test_the_quick_reader_agrees_with_the_general_one(market, tmp_path):
    reports = [
        row for path in market.iterdir() for row in csv.DictReader(path.read_text().splitlines())
    ]
    reports.append(report(TUESDAY, IG, NEW, spread=52, Platform_identifier="Zürich, SIX"))
    quick = cdscalc.tape(write_days(tmp_path / "quoted", reports), flat_rate="4%")
    general = cdscalc.tape(
        write_days(tmp_path / "plain", reports, csv.QUOTE_MINIMAL), flat_rate="4%"
    )
    assert str(rows(quick.results)) == str(rows(general.results))
    for awkward in ('a "b"', "a\nb", 'a","b'):
        odd = report(TUESDAY, IG, NEW, spread=52, Platform_identifier=awkward)
        assert (
            one(cdscalc.tape(write_days(tmp_path / "odd", [odd]), flat_rate="4%"))["venue"]
            == awkward
        )


def test_what_is_kept_never_changes_a_figure(market, tmp_path, monkeypatch):
    cache = tmp_path / "cache"
    monkeypatch.setenv("CDSCALC_CACHE", "")
    expected = clean(tape=market)
    monkeypatch.setenv("CDSCALC_CACHE", str(cache))
    assert clean(tape=market) == expected
    (entry,) = cache.iterdir()
    with monkeypatch.context() as patched:
        patched.setattr(traded_market, "load_reports", None)  # It is not needed.
        assert clean(tape=market) == expected
    entry.write_bytes(entry.read_bytes().replace(b"52.0", b"99.0"))
    assert clean(tape=market) == expected
    write_days(market, busy(TUESDAY, IG, NEW, spread=60))
    assert clean(tape=market)[0] == near(1e7 * upfront(TUESDAY, IG, NEW, 60), 1)


def test_real_days_sum_to_their_span(reference):
    book = {
        "name": ["CDX IG 43", "CDX IG 43", "HY39", "XOVER S41", "SNRFIN 42"],
        "maturity": ["5Y", "10Y", "5Y", "5Y", "5Y"],
        "side": "sell",
        "notional": 1e8,
    }
    tape = reference / "market/tape/2025-spring"
    days = [f"2025-03-{day}" for day in (17, 18, 19, 20, 21, 24, 25, 26, 27, 28)]
    daily = {day: cdscalc.pnl(book, tape=tape, date=day) for day in days}
    whole = cdscalc.pnl(book, tape=tape, previous_date="2025-03-14", date=days[-1])
    assert sum(day.results["pnl"] for day in daily.values()) == near(whole.results["pnl"], 1e-4)
    assert not any(day.warnings for day in daily.values())
    # IG went from 53.24bp to 52.84bp on its roll, and Senior Financials from 61.4bp to 59.8bp.
    assert daily["2025-03-20"].results["pnl"][0] == near(19_275, 4_000)
    assert daily["2025-03-17"].results["pnl"][4] == near(74_572, 8_000)
