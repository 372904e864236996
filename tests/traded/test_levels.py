"""The levels and factors that invented reports give, and the rows that give none."""

import numpy as np
import pytest

import cdscalc
from tests.support import near, one, refusal, rows
from tests.tapes import CROSSOVER, HY, IG, busy, changed, report, upfront, write_days

MONDAY, TUESDAY, WEDNESDAY = "2026-11-02", "2026-11-03", "2026-11-04"
NEW, OLD, TEN_YEARS = "2031-12-20", "2029-12-20", "2036-12-20"


@pytest.fixture
def read(tmp_path):
    return lambda reports: cdscalc.tape(write_days(tmp_path / "market", reports), fit_rates=True)


def levels(tape, maturity, field="spread_bp"):
    return [row[field] for row in rows(tape["curves"]) if str(row["maturity"]) == maturity]


def flags(tape):
    return [flag for flag in tape.results["flag"].tolist() if flag]


def five_years(*spreads, family=IG):
    days = zip((MONDAY, TUESDAY, WEDNESDAY), spreads, strict=False)
    return [row for day, spread in days for row in busy(day, family, NEW, spread=spread)]


def test_a_contract_that_did_not_trade_moves_with_the_5y(read):
    others = [report(MONDAY, IG, OLD, spread=30), report(MONDAY, IG, TEN_YEARS, spread=90)]
    tape = read(five_years(50, 55, 60) + others)
    assert levels(tape, OLD) == near([30, 33, 36], 1e-8)
    assert levels(tape, TEN_YEARS) == near([90, 95, 100], 1e-8)
    assert list(map(str, levels(tape, OLD, "level_date"))) == [MONDAY] * 3


def test_a_roll_is_no_move(read):
    reports = [
        *busy("2026-09-18", IG, "2031-06-20", spread=50),
        report("2026-09-18", IG, OLD, spread=30),
        *busy("2026-09-21", IG, "2031-06-20", spread=51),
        *busy("2026-09-21", IG, NEW, spread=56),
        *busy("2026-09-22", IG, NEW, spread=58.8),
    ]
    tape = read(reports)
    assert levels(tape, OLD) == near([30, 30.6, 30.6 * 1.05], 1e-8)
    roll_day = [row for row in rows(tape["daily"]) if str(row["date"]) == "2026-09-21"]
    found = [(row["series"], row["on_the_run"], row["change_bp"]) for row in roll_day]
    assert found == [(47, True, near(np.nan, 0)), (46, False, near(1, 1e-8))]


def test_a_company_changes_from_the_day_before(read):
    acme = {"UPI_Underlier_Name": "Acme Corp", "UPI_FISN": "NA/CDS Corp SN Sr"}
    tape = read([changed(row, **acme) for row in five_years(50, 55, 53)])
    assert set(tape["daily"]["name"]) == {"Acme Corp"}
    assert tape["daily"]["change_bp"].tolist() == near([np.nan, 5, -2], 1e-8)


@pytest.mark.parametrize(("others", "found"), [((99,), ["spread is the coupon"]), ((99, 101), [])])
def test_two_other_trades_bear_out_a_spread_at_the_coupon(read, others, found):
    tape = read([report(MONDAY, IG, NEW, spread=spread) for spread in (100, *others)])
    assert flags(tape) == found


def test_a_carried_price_is_that_of_its_spread(read):
    def priced(day, maturity, spread):
        return busy(day, HY, maturity, price=100 - 100 * upfront(day, HY, maturity, spread))

    ends = ("2027-12-20", "2028-12-20", "2030-12-20")  # These show the rates on the way.
    curve = [report(day, IG, end, spread=30) for day in (MONDAY, TUESDAY) for end in ends]
    reports = priced(MONDAY, NEW, 300) + priced(TUESDAY, NEW, 330) + priced(MONDAY, OLD, 200)
    tape = read(five_years(50, 50) + curve + reports)
    expected = 100 - 100 * upfront(TUESDAY, HY, OLD, 220)
    assert levels(tape, OLD, "price")[1] == near(expected, 0.002)


@pytest.mark.parametrize(
    ("spread", "flag"),
    [
        (41, "far from other days and maturities"),  # over 28 * 1.25 + 5
        (0.3, "quote is read by another power of ten"),
        (100, "spread is the coupon"),
    ],
)
def test_a_lone_trade_is_held_against_the_days_around_it(read, spread, flag):
    lone = [report(day, IG, OLD, spread=28) for day in (MONDAY, WEDNESDAY)]
    odd = report(TUESDAY, IG, OLD, spread=spread, Other_payment_amount="")
    tape = read([*five_years(50, 50, 50), *lone, odd])
    assert (flags(tape), levels(tape, OLD)) == ([flag], near([28] * 3, 1e-8))


def test_a_doubted_trade_on_the_last_day_is_told(tmp_path):
    days = {MONDAY: 28, TUESDAY: 28, WEDNESDAY: 41}
    lone = [report(day, IG, OLD, spread=spread) for day, spread in days.items()]
    market = write_days(tmp_path / "market", five_years(50, 50, 50) + lone)
    valued = cdscalc.mtm(name="IG43", tape=market, date=WEDNESDAY)
    assert one(valued)["par_spread_bp"] == near(28, 1e-8)
    assert "at 41.00bp, are far from other days" in valued.warnings[0]


def test_a_lone_trade_may_move_with_its_family(read):
    lone = [report(MONDAY, IG, OLD, spread=30), report(TUESDAY, IG, OLD, spread=48)]
    assert levels(read(five_years(50, 75) + lone), OLD) == near([30, 48], 1e-8)


@pytest.mark.parametrize(
    ("maturity", "lowest", "highest"),
    [("2027-12-20", 40 / 15, 80), ("2030-12-20", 20, 120), (TEN_YEARS, 30, 180)],
)
def test_a_lone_trade_is_held_against_other_maturities(read, maturity, lowest, highest):
    firm = five_years(60) + busy(MONDAY, IG, OLD, spread=40)
    for spread, count in ((lowest - 0.1, 1), (lowest + 0.1, 0), (highest - 1, 0), (highest + 1, 1)):
        tape = read([*firm, report(MONDAY, IG, maturity, spread=spread)])
        assert len(flags(tape)) == count


@pytest.mark.parametrize(("spread", "is_used"), [(340, False), (100, False), (60, True)])
def test_a_few_trades_have_more_leeway_but_not_any(read, spread, is_used):
    few = [report(TUESDAY, IG, OLD, spread=spread, Other_payment_amount="") for _ in range(3)]
    lone = [report(day, IG, OLD, spread=34) for day in (MONDAY, WEDNESDAY)]
    tape = read([*five_years(50, 50, 50), *lone, *few])
    assert levels(tape, OLD) == near([34, spread if is_used else 34, 34], 1e-8)


def test_a_trade_that_is_dated_a_year_ahead_makes_no_day(read):
    ahead = report("2027-11-02", IG, NEW, spread=50, Event_timestamp=f"{MONDAY}T15:00:00Z")
    tape = read([*five_years(50), ahead])
    assert (flags(tape), len(levels(tape, NEW))) == (["dated after its report"], 1)


def test_a_name_is_chosen_after_the_rates_are_fitted(tmp_path):
    market = write_days(
        tmp_path / "market",
        five_years(50) + busy(MONDAY, HY, NEW, price=107) + busy(MONDAY, HY, OLD, price=106),
    )
    whole, chosen = (
        cdscalc.tape(market, fit_rates=True, **name) for name in ({}, {"name": "HY43"})
    )
    assert chosen["curves"]["spread_bp"].tolist() == levels(whole, OLD) and chosen.warnings == []
    assert rows(chosen["left_out"]) == [{"reason": "another name", "rows": 10}]


@pytest.mark.parametrize(("earlier", "factor"), [(3, 0.9), (0, 0.01), (0, 0.99)])
def test_a_lone_low_factor_is_doubted_and_rewrites_no_past(tmp_path, earlier, factor):
    ones = [report(MONDAY, IG, OLD, spread=30) for _ in range(earlier)]
    odd = report(TUESDAY, IG, OLD, spread=30, Index_factor=factor)
    market = write_days(tmp_path / "market", [*five_years(50, 50), *ones, odd])
    assert (
        "rests on 1 of the reports"
        in cdscalc.mtm(name="IG43", tape=market, date=TUESDAY).warnings[0]
    )
    assert levels(cdscalc.tape(market), OLD, "factor")[:-1] == [1] * bool(earlier)


def test_cash_settles_a_power_of_ten(read):
    odd = changed(report(MONDAY, IG, NEW, spread=52), Spread_Leg_1=0.000052)
    trade = one(read([odd]))
    assert (trade["spread_bp"], trade["flag"]) == (52, "quote is read by another power of ten")


def test_other_days_say_which_way_the_cash_went(read):
    by_cash = report(TUESDAY, IG, OLD, spread=31, Spread_Leg_1="")
    tape = read([*five_years(50, 50), report(MONDAY, IG, OLD, spread=30), by_cash])
    assert levels(tape, OLD) == near([30, 31], 0.01)


@pytest.mark.parametrize(
    ("reported", "factors"),
    [
        ([["0.98667", "0.98666", "0.98667"], ["1"], ["0.98666", "0.98667"]], [0.98667] * 3),
        ([["1"], ["0.97", "1", "1"], ["0.97"]], [0.97] * 3),
        ([["1"] * 5, ["1"] * 4 + ["0.5"], ["1"] * 5], [1] * 3),
        ([["1"] * 5, ["1"] * 5, ["0.99", "0.99", "1"]], [1, 1, 0.99]),
    ],
)
def test_a_factor_is_the_falling_path_that_most_reports_agree_with(read, reported, factors):
    reports = [
        report(day, CROSSOVER, NEW, spread=300, Index_factor=factor)
        for day, of_day in zip((MONDAY, TUESDAY, WEDNESDAY), reported, strict=True)
        for factor in of_day
    ]
    assert levels(read(reports), NEW, "factor") == factors


def test_a_default_in_one_series_bears_out_a_thin_fall_in_another(read):
    busy_series = busy(MONDAY, HY, NEW, price=107) + busy(
        TUESDAY, HY, NEW, price=108, Index_factor=0.99
    )
    thin = [
        report(MONDAY, HY, OLD, price=106),
        report(TUESDAY, HY, OLD, price=106.5, Index_factor=0.995),
    ]
    assert levels(read(busy_series + thin), OLD, "factor") == [1, 0.995]


def test_a_series_that_has_not_traded_since_a_default_takes_no_jump(tmp_path):
    reports = busy(MONDAY, HY, NEW, price=107) + busy(
        TUESDAY, HY, NEW, price=108, Index_factor=0.99
    )
    market = write_days(
        tmp_path / "market", five_years(50, 50) + reports + busy(MONDAY, HY, OLD, price=106)
    )
    valued = cdscalc.mtm(name="HY43", tape=market, date=TUESDAY)
    assert (one(valued)["price"], one(valued)["factor"]) == (near(106, 0.01), 1)
    assert "has not traded since" in valued.warnings[0]
    lone = write_days(tmp_path / "lone", [report(TUESDAY, HY, OLD, price=106.8)])
    valued = cdscalc.mtm(name="HY43", tape=[market, lone], date=TUESDAY)
    assert "only one or two reports since" in valued.warnings[0]


def test_a_late_report_does_not_move_a_default_into_the_past(read):
    late = report(
        TUESDAY, HY, OLD, price=107, Index_factor=0.99, Event_timestamp=f"{WEDNESDAY}T01:00:00Z"
    )
    after = busy(WEDNESDAY, HY, OLD, price=107, Index_factor=0.99)
    tape = read([*five_years(50, 50, 50), *busy(MONDAY, HY, OLD, price=106), late, *after])
    assert levels(tape, OLD, "factor") == [1, 1, 0.99]
    assert levels(tape, OLD, "price") == near([106, 106, 107], 0.01)


def test_a_late_report_needs_its_own_days_file(read):
    late = report(MONDAY, IG, OLD, spread=30, Event_timestamp=f"{TUESDAY}T01:00:00Z")
    alone = read([*busy(TUESDAY, IG, NEW, spread=50), late])
    assert (flags(alone), levels(alone, OLD)) == (["late report"], [])
    assert levels(read([*five_years(50, 50), late]), OLD) == near([30, 30], 1e-8)


def _restated(trade, action, event, **changes):
    ids = {"Original_Dissemination_Identifier": trade["Dissemination Identifier"]}
    later = report(MONDAY, IG, NEW, spread=50, Action_type=action, Event_type=event, **ids)
    return changed(later, **changes)


def test_only_a_correction_restates_a_trade(read):
    trade = report(MONDAY, IG, NEW, spread=50)
    halved = {"Notional_amount_Leg_1": "5,000,000"}
    for event, notional in (("TRAD", 5e6), ("NOVA", 1e7), ("CREV", 1e7)):
        assert one(read([trade, _restated(trade, "MODI", event, **halved)]))["notional"] == notional
    novated = _restated(trade, "MODI", "NOVA", **halved)
    assert one(read([trade, novated, _restated(trade, "CORR", "", **halved)]))["notional"] == 1e7


def test_cash_that_a_correction_did_not_halve(read):
    trade = report(MONDAY, IG, NEW, spread=50, Spread_Leg_1="")
    correction = _restated(trade, "CORR", "", Spread_Leg_1="", Notional_amount_Leg_1="5,000,000")
    assert flags(read([trade, correction])) == ["cash is that of another notional"]


def test_cash_of_zero_is_no_quote(read):
    trade = one(read([report(MONDAY, IG, NEW, spread=50, Spread_Leg_1="", Other_payment_amount=0)]))
    assert (trade["quote_source"], trade["flag"]) == ("none", "no quote")


def test_ids_that_pandas_has_saved(read):
    trade = report(MONDAY, IG, NEW, spread=50)
    cancelled = _restated(trade, "EROR", "")
    original = cancelled["Original Dissemination Identifier"]
    as_decimal = changed(cancelled, Original_Dissemination_Identifier=f"{original}.0")
    assert not len(read([trade, as_decimal]).results["id"])
    rounded = changed(cancelled, Original_Dissemination_Identifier="2.340130399e+18")
    assert "has been rounded" in refusal(read, [trade, rounded])
    by_excel = [changed(trade, Dissemination_Identifier=f"23401303{n}0000000000") for n in range(3)]
    assert "has been rounded" in refusal(read, by_excel)


def company(spread, code="", name="", upi="NT", **changes):
    naming = {"Underlier_ID_Leg_1": code, "Underlying_Asset_Name": name, "UPI_Underlier_Name": upi}
    trade = report(MONDAY, IG, NEW, spread=spread, UPI_FISN="NA/CDS Corp SN Sr", **naming)
    return changed(trade, **changes)


def test_a_company_goes_by_its_codes_and_never_by_a_label(read):
    reports = [
        company(300, "AB12CD", "ALDERWICK MOTORS"),
        company(301, "AB12CDAA5", "Alderwick Mtrs"),
        company(302, "XSSNRREFOBL0", "Alderwick Motors"),
        company(303, "5493000000000000AB12;US0000000AA1;AB12CD", "ALDERWICK MOTORS"),
        company(304, "US0000000AA1"),
        company(90, "XSLACREFOBL0", "BRIGHTFEN BANK"),
        company(70, "XSLACREFOBL0", upi="CORVANE BANK"),
        company(45, "US1111111BB2", upi="SR NT 144A"),
        company(60, upi="BOND"),
    ]
    tape = read(reports)
    found = {row["name"]: (row["spread_bp"], row["red_code"]) for row in rows(tape["curves"])}
    assert found == {
        "ALDERWICK MOTORS": (302, "AB12CD"),
        "BRIGHTFEN BANK": (90, ""),
        "CORVANE BANK": (70, ""),
        "US1111111BB2": (45, ""),
    }
    assert flags(tape) == ["no name"]


def test_companies_are_not_merged_by_junk_codes_or_by_a_name(read):
    reports = [
        company(45, "XS0000000000", "GAMMA"),
        company(450, "XS0000000000", "DELTA"),
        company(60, "AB12CD", "TWIN"),
        company(70, "EF34GH", "TWIN"),
    ]
    found = {row["name"]: row["spread_bp"] for row in rows(read(reports)["curves"])}
    assert found == {"GAMMA": 45, "DELTA": 450, "TWIN (AB12CD)": 60, "TWIN (EF34GH)": 70}


def test_a_short_trade_on_a_companys_5y_warns(tmp_path):
    market = write_days(tmp_path / "market", [*five_years(50), company(100, "AB12CD", "ALDERWICK")])
    on_tape = {"red_code": "AB12CD", "name": "Alderwick Motors", "tape": market, "date": MONDAY}
    valued = cdscalc.mtm(**on_tape)
    assert (one(valued)["par_spread_bp"], valued.warnings) == (near(100, 1e-8), [])
    assert "over a year before the 5Y" in cdscalc.mtm(**on_tape, maturity="1Y").warnings[0]


def test_the_legs_of_an_index_are_no_single_names(read):
    legs = [company(66, name=name) for name in ("ALDERWICK", "BRIGHTFEN", "CORVANE")]
    assert flags(read(legs)) == ["leg of an index"] * 3
    assert flags(read(legs[:2])) == []
