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
    answer(('Date" = "?"', 'Date" = "maturity"'), ('{field = "?"', '{field = "ignore"'))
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
    assert "scale = 1000  (485,000, like notional)" in Path("cdscalc.toml").read_text()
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


def test_quotes_of_another_kind_are_left_out_and_counted(write):
    content = "name,maturity,coupon,notional,Quote,Quote Type\n"
    path = write(content + "Acme,5Y,100,1mm,250,Spread\nBolt,5Y,500,1mm,6.5,Upfront\n")
    answers = [
        ("holds the quote", "Quote,"),
        ("kind of quote", "a spread"),
        ("What is 250 under", "250bp"),
        ("'Spread' quoted as the layout", "yes"),
        ("'Upfront' quoted as the layout", "no"),
        ("holds the currency", "none"),
        DONE,
    ]
    status, screen = at_a_terminal([str(path), "--kind", "quotes", "--save", "x"], answers)
    assert status == 0 and "Left out: 1 row, as Quote Type is Upfront." in screen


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
