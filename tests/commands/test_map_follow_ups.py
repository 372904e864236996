"""A truthful answer, at a terminal or in the file, never leaves a question that matters unasked."""

from pathlib import Path

import pytest

import cdscalc
from tests.commands.mapping import PLAIN, at_a_terminal, saved, with_column
from tests.support import MARKET, TODAY, refusal

OPTIONS = {"config": "cdscalc.toml", "market_spread": 90, **MARKET}
DONE = ("Is that right", ">yes")


@pytest.fixture(autouse=True)
def in_an_empty_folder(plain_environment, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def answer(*replacements):
    text = Path("cdscalc.toml").read_text()
    for old, new in replacements:
        assert old in text, text
        text = text.replace(old, new, 1)
    Path("cdscalc.toml").write_text(text)


def priced(path, **options):
    return cdscalc.mtm(path, **OPTIONS | options).results["id"].tolist()


def test_a_column_that_is_not_the_maturity_may_still_end_a_trade(write):
    content = with_column("Termination Date", "", "25/11/2026").replace("maturity", "Maturity Date")
    path = write(content)
    cdscalc.map_file(path, save="x")
    answer(('field = "?"', 'field = "maturity"'), ('field = "?"', 'field = "ignore"'))
    assert 'Termination Date: still holds a "?"' in refusal(cdscalc.mtm, path, **OPTIONS)
    rule = 'keep = ["", "#future"], drop = ["#past"]'
    assert f"For no, write {rule}" in Path("cdscalc.toml").read_text()
    answer(('keep = "?", drop = "?"', rule))
    assert priced(path) == ["1"]
    assert priced(path, date="2026-11-24") == ["1", "2"]


def test_a_fee_is_asked_its_scale_while_the_notionals_is_open(write):
    content = with_column("trade_date,upfront_amount", f"{TODAY},485", f"{TODAY},-80")
    path = write(content.replace("000,", ","))
    cdscalc.map_file(path, save="x")
    assert "scale = 1000  (485,000)" in Path("cdscalc.toml").read_text()
    answer(('scale = "?"', "scale = 1000"))
    assert 'upfront_amount: still holds a "?"' in refusal(cdscalc.mtm, path, **OPTIONS)
    answer(('scale = "?"', "scale = 1000"))
    results = cdscalc.mtm(path, **OPTIONS).results
    assert results["mtm"] - results["pnl"] == pytest.approx([485_000, -80_000])


def test_a_quote_of_an_open_kind_is_asked_the_sign_of_an_upfront(write):
    report = cdscalc.map_file(write(with_column("Trade Price", 95, 101)), save="x")
    assert "positive number under Trade Price" in " ".join(report.results["question"])
    assert saved()["layouts"]["x"]["columns"]["Trade Price"]["sign"] == "?"


def test_a_column_that_is_named_later_gets_its_own_questions(write):
    path = write("name,maturity,coupon,Level\nAcme,5Y,500,19.5\nBolt,5Y,500,6.88\n")
    cdscalc.map_file(path, kind="quotes", save="x")
    assert "add --replace and --column" in Path("cdscalc.toml").read_text()
    again = {"config": "cdscalc.toml", "save": "x", "replace": True, "column": "Level=spread"}
    assert cdscalc.map_file(path, kind="quotes", **again).warnings == []
    answer(('unit = "?"', 'unit = "pct"'))
    report = cdscalc.quote_convert(path, config="cdscalc.toml", **MARKET)
    assert report.results["spread_bp"] == pytest.approx([1950, 688])


def test_a_column_that_is_asked_about_again_is_asked_its_unit_or_its_scale(write):
    path = write("name,maturity,coupon,spread,notional\nAcme,5Y,500,60,2000000\n")
    answers = [
        ("Is that right", ">spread"),
        ("What does spread hold", ">"),
        ("What is 60 under", "60%"),
        ("Is that right", ">notional"),
        ("What does notional hold", ">"),
        ("How much is 2,000,000", "2,000,000,000"),
        DONE,
    ]
    assert at_a_terminal([str(path), "--kind", "quotes", "--save", "x"], answers)[0] == 0
    results = cdscalc.quote_convert(path, config="cdscalc.toml", **MARKET).results
    assert (results["spread_bp"][0], results["notional"][0]) == pytest.approx((6000, 2e9))


def test_an_ending_that_is_the_maturity_today_may_be_sooner_tomorrow(write):
    path = write(with_column("Termination Date", "12/20/2031", "06/20/2029"))
    answers = [("holds the maturity", "maturity"), ("once their Termination", "no"), DONE]
    assert at_a_terminal([str(path), "--save", "x"], answers)[0] == 0
    assert priced(path) == ["1", "2"]
    path = write(with_column("Termination Date", "12/20/2031", "11/05/2026"))
    assert priced(path) == ["1"]
    assert priced(path, date="2026-11-04") == ["1", "2"]
    path = write(with_column("Termination Date", "12/20/2031", "25/11/2026"))
    assert "nor is it a date written %m/%d/%Y" in refusal(cdscalc.mtm, path, **OPTIONS)


def test_the_cure_for_an_unlisted_date_holds_on_later_days(write):
    assert cdscalc.map_file(write(with_column("Termination Date", "", "")), save="x").ok
    path = write(with_column("Termination Date", "", "01/02/2027"))
    assert 'write keep = ["", "#future"] or' in refusal(cdscalc.mtm, path, **OPTIONS)
    answer(('keep = [""]', 'keep = ["", "#future"]'))
    assert priced(path) == ["1", "2"]
    assert 'drop = ["#past"]' in refusal(cdscalc.mtm, path, **OPTIONS | {"date": "2027-02-01"})
    answer(('"#future"]', '"#future"], drop = ["#past"]'))
    assert priced(path, date="2027-02-01") == ["1"]
    between = OPTIONS | {"date": "2027-01-15"}
    assert 'write date_order = "dmy" or' in refusal(cdscalc.mtm, path, **between)
    answer(('kind = "trades"', 'kind = "trades"\ndate_order = "dmy"'))
    assert priced(path, date="2027-01-15") == ["1", "2"]
    answer(('"dmy"', '"mdy"'))
    assert priced(path, date="2027-01-15") == ["1"]


def test_an_option_that_has_not_expired_is_not_kept_as_a_swap(write):
    path = write(with_column("Option Expiry", "", "2027-03-17"))
    cdscalc.map_file(path, save="x")
    assert 'For no, write keep = [""], drop' in Path("cdscalc.toml").read_text()


def test_quotes_of_another_kind_are_left_out_and_have_no_say_in_the_unit(write):
    content = "name,maturity,coupon,notional,Quote,Quote Type\n"
    path = write(content + "Bolt,5Y,500,1mm,6.5,Upfront\nAcme,5Y,100,1mm,74,Spread\n")
    answers = [
        ("holds the quote", "Quote,"),
        ("kind of quote", "a spread"),
        ("unit of Quote, in the rows of the kind", "basis points"),
        ("'Spread' quoted as the layout", "yes"),
        ("'Upfront' quoted as the layout", "no"),
        ("holds the currency", "none"),
        DONE,
    ]
    status, screen = at_a_terminal([str(path), "--kind", "quotes", "--save", "x"], answers)
    assert status == 0 and "Left out: 1 row, as Quote Type is Upfront." in screen
    report = cdscalc.quote_convert(path, config="cdscalc.toml", **MARKET)
    assert report.results["spread_bp"] == pytest.approx([74])


def with_parties(header):
    names = ["Northmere", "Ourfund", "Tarnwell", "Eastby", "Quillon", "Ourfund II"]
    lines = [f"{n},Acme Motors,{name},10000000,USD,100,2031-12-20" for n, name in enumerate(names)]
    return "\n".join([PLAIN.split("\n")[0].replace("side", header), *lines])


@pytest.mark.parametrize(
    ("header", "ours", "theirs"),
    [("Protection Buyer", "buy", "sell"), ("Protection Seller", "sell", "buy")],
)
def test_a_column_of_many_parties_gives_the_side(write, header, ours, theirs):
    path = write(with_parties(header))
    answers = [("holds the side", header), ("is yours", "only Ourfund:"), DONE]
    assert at_a_terminal([str(path), "--save", "x"], answers)[0] == 0
    assert cdscalc.mtm(path, **OPTIONS).results["side"].tolist() == [theirs, ours, *[theirs] * 4]
    path = write(with_parties(header).replace("Ourfund,", "Ourfund LLP,"))
    assert f"'Ourfund LLP' under {header} is not listed" in refusal(cdscalc.mtm, path, **OPTIONS)


def test_several_of_the_parties_may_be_yours(write):
    path = write(with_parties("Protection Buyer"))
    answers = [("holds the side", "Protection Buyer"), ("is yours", "another")]
    answers += [("'Ourfund", "you")] * 2 + [("What is '", "a counterparty")] * 4
    assert at_a_terminal([str(path), "--save", "x"], [*answers, DONE])[0] == 0
    sides = cdscalc.mtm(path, **OPTIONS).results["side"].tolist()
    assert sides == ["sell", "buy", "sell", "sell", "sell", "buy"]
    path = write(with_parties("Protection Buyer").replace("Eastby", "Westby"))
    assert 'add "Westby" = "buy" or "sell"' in refusal(cdscalc.mtm, path, **OPTIONS)


def test_a_cure_under_a_layout_points_to_the_layout(write):
    path = write(PLAIN)
    cdscalc.map_file(path, save="x")
    answer(('coupon = "coupon"', 'coupon = {field = "coupon", unit = "pct"}'))
    assert "in the unit or the scale given at cdscalc.toml:" in refusal(
        cdscalc.mtm, path, **OPTIONS
    )
    answer(('unit = "pct"', 'unit = "bp"'), ('side = "side"', 'side = "ignore"'))
    assert "Give the layout x a column for it" in refusal(cdscalc.mtm, path, **OPTIONS)


def costs(path):
    results = cdscalc.mtm(path, **OPTIONS).results
    return results["mtm"] - results["pnl"]


def test_a_draft_offers_a_sign_by_a_side_that_is_still_open(write):
    content = with_column("trade_date,Upfront Fee", f"{TODAY},485000", f"{TODAY},80000")
    path = write(content.replace("side", "B/S"))
    cdscalc.map_file(path, save="x")
    by_side = 'sign = "as-is", sign_by = "B/S", signs = {buy = 1, sell = -1}'
    assert f"{by_side} in place of sign" in Path("cdscalc.toml").read_text()
    answer(
        ('values = "?"', 'values = {buy = "buy", sell = "sell"}'),
        ('field = "?"', 'field = "upfront_amount"'),
        ('sign = "?"', by_side),
    )
    assert costs(path) == pytest.approx([485_000, -80_000])


@pytest.mark.parametrize("in_millions", [False, True])
def test_fees_may_be_in_thousands_whatever_the_notional_is_in(write, in_millions):
    content = with_column("trade_date,upfront_amount", f"{TODAY},485", f"{TODAY},-80")
    if in_millions:
        content = content.replace("notional", "Notional (mm)").replace("000000,", ",")
    path = write(content)
    answers = [("How much is 485 under", "485,000\\s"), DONE]
    assert at_a_terminal([str(path), "--save", "x"], answers)[0] == 0
    assert costs(path) == pytest.approx([485_000, -80_000])


@pytest.mark.parametrize("header", ["Early Term Date", "Compression Date", "Zorp"])
@pytest.mark.parametrize("no_date", ["", "1970-01-01"])
def test_dates_that_only_some_rows_have_are_asked_about_under_any_header(write, header, no_date):
    report = cdscalc.map_file(write(with_column(header, no_date, "2026-12-01")))
    assert f"Do rows count once their {header}" in " ".join(report.results["question"])


def test_a_blank_column_of_dates_is_guarded_under_any_header(write):
    assert cdscalc.map_file(write(with_column("ASSIGN_DT", "", "")), save="x").ok
    path = write(with_column("ASSIGN_DT", "", "2026-12-01"))
    assert 'drop = ["#past"]' in refusal(cdscalc.mtm, path, **OPTIONS)


@pytest.mark.parametrize("no_date", ["12/31/9999", "01/01/1900", "01/01/1970", "OPEN"])
def test_a_placeholder_is_neither_past_nor_future(write, no_date):
    path = write(with_column("Unwind Date", no_date, "11/25/2026"))
    answers = [("such as 11/25/2026, has come", "no"), (f"is '{no_date}'", "yes"), DONE]
    assert at_a_terminal([str(path), "--save", "x"], answers)[0] == 0
    assert priced(path) == ["1"]
    assert priced(path, date="2026-11-24") == ["1", "2"]
    answer((f', "{no_date}"', ""))
    assert f"'{no_date}' is not listed" in refusal(cdscalc.mtm, path, **OPTIONS)


def test_every_question_in_a_draft_is_whole(write):
    cdscalc.map_file(write(with_column("Trade Price", 2.41, 3.5)), save="x")
    comments = " ".join(Path("cdscalc.toml").read_text().replace("#", "").split())
    assert comments.count('under Trade Price?" with') == comments.count("just remove ") == 2
    assert "with 'points upfront'. Otherwise just remove sign." in comments
