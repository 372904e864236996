"""map proposes what a file shows, asks what it cannot, and saves a layout that prices the book."""

import tomllib
from pathlib import Path

import pytest

import cdscalc
from tests.commands.mapping import PLAIN, at_a_terminal, saved, with_column
from tests.support import MARKET, ROOT, refusal, rows

EXPORT = str(ROOT / "samples/export.csv")
SAMPLE_LAYOUT = tomllib.loads((ROOT / "samples/layouts.toml").read_text())
MEANINGLESS = """M_NB,M_TP_BUY,M_TP_NOMCUR,M_TP_NOMINAL,M_TP_RTE,M_TP_DTEEXP,M_INSTR,M_TP_STATUS2
1,B,USD,10000000,1,20311220,Acme Motors,LIVE
2,S,EUR,5000000,5,20290620,Bolt Air,LIVE
3,S,EUR,7000000,5,20290620,Bolt Air,DEAD
"""


@pytest.fixture(autouse=True)
def in_an_empty_folder(plain_environment, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


ANSWERS = [
    ("Is Upfront Fee the cash", "yes"),
    ("Long/Short of protection", "Short is protection bought"),
    ("0.01 under Fixed Rate", "1%"),
    ("How much is 485,000", "485,000\\s"),
    ("positive number under Upfront Fee", "cash that you received"),
    ("Status is 'VER'", "yes"),
    ("Status is 'CANC'", "no"),
]


def test_the_answers_at_a_terminal_give_the_samples_layout():
    wrong = [("Is Upfront Fee", ">7"), ("^7 Type", ">"), ("^Type", ">1")]
    status, screen = at_a_terminal(
        [EXPORT, "--save", "broker"], [*wrong, *ANSWERS[1:], ("Is that right", ">yes")]
    )
    assert (status, saved()) == (0, SAMPLE_LAYOUT)
    assert "Bought 10,000,000 USD of protection on Alderwick Motors, senior, to" in screen
    assert "paying 100bp. You paid 485,000 for it." in screen


def test_an_answer_can_be_changed_once_the_rows_are_heard():
    mistaken = [ANSWERS[0], ("Long/Short of protection", "Short is protection sold"), *ANSWERS[2:]]
    second_thoughts = [
        ("Sold 10,000,000 USD", ">long/short"),
        ("What does Long/Short hold", ">"),
        ANSWERS[1],
        ("Bought 10,000,000 USD", ">Account"),
        ("What does Account hold", ">book"),
        ("Is that right", ">y"),
    ]
    status, _ = at_a_terminal([EXPORT, "--save", "broker"], [*mistaken, *second_thoughts])
    expected = SAMPLE_LAYOUT["layouts"]["broker"]["columns"] | {"Account": "book"}
    assert (status, saved()["layouts"]["broker"]["columns"]) == (0, expected)


def test_a_no_saves_nothing():
    status, _ = at_a_terminal([EXPORT, "--save", "b"], [*ANSWERS, ("Is that right", ">no")])
    assert status == 2 and not Path("cdscalc.toml").exists()


def test_headers_that_mean_nothing_give_the_plain_book(write):
    path = write(MEANINGLESS)
    proposed = {row["header"]: row for row in rows(cdscalc.map_file(path, kind="trades").results)}
    fields = {"M_TP_BUY": "side", "M_TP_NOMCUR": "currency", "M_TP_NOMINAL": "notional"}
    for header, field in fields.items():
        assert (proposed[header]["field"], proposed[header]["evidence"]) == (field, "its values")
    columns = {"side": "BUY", "currency": "NOMCUR", "coupon": "RTE", "notional": "NOMINAL"}
    answers = [(f"holds the {field}", f"M_TP_{header}") for field, header in columns.items()]
    answers += [("holds the maturity", "M_TP_DTEEXP"), ("holds the name", "M_INSTR")]
    answers += [("of protection or", "B is protection bought"), ("1 under M_TP_RTE", "1%")]
    answers += [("'LIVE'", "yes"), ("'DEAD'", "no"), ("Is that right", ">yes")]
    assert at_a_terminal([str(path), "--save", "mx"], answers)[0] == 0
    options = {"market_spread": 250, **MARKET}
    report = cdscalc.mtm(path, config="cdscalc.toml", **options)
    plain = cdscalc.mtm(write(PLAIN, "plain.csv"), **options)
    assert (rows(report["totals"]), report.warnings) == (rows(plain["totals"]), [])


def test_a_plain_file_raises_no_question(cli, write):
    done = cli("map --save plain", write(PLAIN))
    assert (done.status, done.err) == (0, "")
    assert saved()["layouts"]["plain"]["columns"] == {h: h for h in PLAIN.split("\n")[0].split(",")}
    assert "Sold 5,000,000 EUR of protection on Bolt Air, senior (assumed)," in done.out


def test_a_draft_prices_nothing_until_its_question_marks_are_answered(cli):
    assert cli(f"map {EXPORT} --save broker").status == 1
    draft = Path("cdscalc.toml").read_text()
    assert "# What is 0.01 under Fixed Rate?" in draft
    assert 'still holds a "?"' in cli(f"mtm {EXPORT} --market-spread 250").err
    assert cli(f"map {EXPORT}").status == 1
    for key, answer in {
        "values": '{Short = "buy", Long = "sell"}',
        "unit": '"decimal"',
        "field": '"upfront_amount"',
        "scale": "1",
        "sign": '"reversed"',
        "keep": '["VER"]',
        "drop": '["CANC"]',
    }.items():
        assert key in ("keep", "drop") or f"#   {key} = {answer}  (" in draft
        draft = draft.replace(f'{key} = "?"', f"{key} = {answer}")
    Path("cdscalc.toml").write_text(draft)
    assert saved() == SAMPLE_LAYOUT and cli(f"map {EXPORT}").status == 0


@pytest.mark.parametrize(
    ("change", "question"),
    [
        (("side", "Buy/Sell"), "Is Buy/Sell of protection or of risk?"),
        ((",100,", ",1,"), "What is 1 under coupon?"),
        (("0000000", "0"), "How much is 10 under notional?"),
        (("id", "Current Notional"), "Which column holds the notional?"),
        (("id", "Trade Price"), "What was dealt at 1, under Trade Price?"),
        (("id", "Traded Level"), "Which column holds the traded_spread?"),
        (("id", "NPV"), "What is a positive number under NPV?"),
        (("id", "Product"), "Do rows count whose Product is '1'?"),
        (("side", "x"), "Which column holds the side?"),
        (("currency", "x"), "Which column holds the currency?"),
    ],
)
def test_it_asks_and_does_not_decide(write, change, question):
    header, first, _ = PLAIN.replace(*change).split("\n", 2)
    report = cdscalc.map_file(write(f"{header}\n{first}\n"), kind="trades")
    assert not report.ok and question in " ".join(report.results["question"])


def test_a_signed_notional_without_a_side_is_asked_about():
    file = {"notional": [5e6, -5e6], "coupon": 100, "maturity": "01/02/2031"}
    asked = " ".join(cdscalc.map_file(file).results["question"])
    assert "What is a positive number under notional?" in asked and "01/02/2031" in asked


@pytest.mark.parametrize(
    ("name", "kind"),
    [
        ("trades", None), ("quotes", None), ("curves", None), ("rates", None), ("bonds", None),
        ("pool", "members"), ("basket", "names"), ("options", "options"), ("notes", "notes"),
        ("limits", "limits"), ("counterparties", "counterparties"), ("auction", "submissions"),
        ("tranche-quotes", "quotes"), ("sellers", "quotes"), ("final-prices", "prices"),
    ],
)  # fmt: skip
def test_every_kind_of_sample_is_mapped_and_read_back(name, kind):
    path = ROOT / f"samples/{name}.csv"
    drafted = cdscalc.map_file(path, kind=kind, save="x")
    assert drafted.ok, drafted.results["question"]
    assert saved()["layouts"]["x"]["kind"] == (kind or name)
    shown = cdscalc.map_file(path, config="cdscalc.toml")
    assert shown.ok and rows(shown["rows"]) == rows(drafted["rows"]) != []


OTHERS = """# Our desk.
flat-rate = "4%"  # for now

[layouts.plain]
kind = "trades"

[layouts.plain.columns]
old = "id"

# About mtm.
[mtm]
group-by = ["book"]
"""


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_saving_keeps_the_rest_of_the_file_and_replaces_only_when_told(write, line_end):
    path, config = write(PLAIN), write("\ufeff" + OTHERS.replace("\n", line_end), "cdscalc.toml")
    before = config.read_bytes()
    assert "pass --replace" in refusal(cdscalc.map_file, path, config=config, save="plain")
    assert config.read_bytes() == before
    cdscalc.map_file(path, config=config, save="second", files="in*.csv")
    assert config.read_bytes().startswith(before) and saved()["layouts"]["second"]["files"]
    assert "already has the layout second" in refusal(
        cdscalc.map_file, path, config=config, save="z"
    )
    cdscalc.map_file(write("notional,coupon,maturity,side\n1mm,100,5Y,buy", "b.csv"), config=config,
                     save="plain", replace=True)  # fmt: skip
    text = config.read_text("utf-8-sig")
    assert text.startswith(OTHERS.split("[")[0]) and "# About mtm.\n[mtm]" in text
    assert "old" not in saved()["layouts"]["plain"]["columns"] and "second" in saved()["layouts"]


def test_a_file_that_cannot_take_a_layout_is_left_alone(write):
    config = write('layouts = { a = { kind = "rates" } }\n', "cdscalc.toml")
    assert "is left alone" in refusal(cdscalc.map_file, write(PLAIN), config=config, save="b")
    assert config.read_text() == 'layouts = { a = { kind = "rates" } }\n'


def test_a_users_odd_headers_stay_text(write):
    odd = PLAIN.replace("id,", '"a ""b"" \\ [c]\n#",,name2,name2,').replace("\n1,", "\n1,x,w,z,")
    path = write(odd.replace("\n2,", "\n2,x,w,z,").replace("name2", "Desk"))
    path.write_text(
        path.read_text().replace("maturity", "maturity,seniority").replace("-20", "-20,sub")
    )
    assert cdscalc.map_file(path, save="odd one").ok
    assert saved()["layouts"]["odd one"]["ignore"][1:] == ["(column 2)", "Desk", "Desk (2)"]
    assert cdscalc.mtm(path, config="cdscalc.toml", market_spread=90, **MARKET).warnings == []


def test_a_shipped_layout_is_shown_listed_and_copied(write):
    path = write("Date,6 Mo,5 Yr\n12/18/2026,4.1,3.9\n")
    assert "rate 4.1%" in cdscalc.map_file(path, save="mine")["rows"]["words"][0]
    listed = rows(cdscalc.map_file(list=True, config="cdscalc.toml", kind="rates").results)
    assert [row["name"] for row in listed[:2]] == ["mine", "treasury"]
    report = cdscalc.quote_convert(spread=90, rates=path, date="2026-12-18", config="cdscalc.toml")
    assert "mine" in report["assumptions"]["value"]


def test_a_star_import_leaves_the_built_in_map_alone():
    names = {}
    exec("from cdscalc import *", names)
    assert "map" not in names and "map_file" in names


@pytest.mark.parametrize(
    ("header", "today", "tomorrow"),
    [
        ("Attachment", "", "15%"),
        ("Option Type", "", "Payer"),
        ("Termination Date", "", "2026-11-02"),
        ("Day Count", "ACT/360", "30/360"),
    ],
)
def test_a_column_that_is_harmless_today_is_guarded(write, header, today, tomorrow):
    assert cdscalc.map_file(write(with_column(header, today, today)), save="x").ok
    path = write(with_column(header, today, tomorrow))
    message = refusal(cdscalc.mtm, path, config="cdscalc.toml", market_spread=90, **MARKET)
    assert f":3: {header}: '{tomorrow}' is not listed" in message


@pytest.mark.parametrize(
    ("column", "question"),
    [
        (("Close Date", "", "2026-11-02"), "Do rows count once their Close Date"),
        (("Event", "New", "New"), "Do rows count whose Event is 'New'?"),
        (("Factor", 1, 0.97), "Is the notional already multiplied by Factor?"),
        (("Outstanding", "5mm", "5mm"), "Which column holds the notional?"),
        (("CURR_NOTL", 10e6, 5e6), "Which column holds the notional?"),
        (("Zorp", 6_125_000, 5_000_000), "Which column holds the notional?"),
        (("Unwound Amount", 0, 0), "Do rows count whose Unwound Amount is '0'?"),
        (("Latest Version", "N", "Y"), "Do rows count whose Latest Version is 'N'?"),
        (("Is Current", "Y", "N"), "Do rows count whose Is Current is 'N'?"),
        (("Zorp", "TRUE", "TRUE"), "Do rows count whose Zorp is 'TRUE'?"),
        (("Eff Dt", "2026-10-07", "2026-10-07"), "first coupon accrue only from its Eff Dt?"),
        (("Record Type", "Trade", "Reversal"), "Do rows count whose Record Type is 'Reversal'?"),
        (("Valid To", "2026-12-01", "9999-12-31"), "Do rows count once their Valid To"),
        (("EFF_DT", "2027-03-20", "2027-03-20"), "Which column holds the effective_date?"),
        (("Fixed Rec %", 0, 20), "Which column holds the fixed_recovery?"),
        (("DIRTY_PV", 639_540.59, -1), "Is DIRTY_PV your value of each trade"),
        (("Zorp", "Vorrangig", "Nachrangig"), "Which column holds the seniority?"),
        (("Start", "2027-03-20", "2027-03-20"), "Which column holds the effective_date?"),
    ],
)
def test_a_column_that_may_matter_is_not_ignored_unasked(write, column, question):
    assert question in " ".join(cdscalc.map_file(write(with_column(*column))).results["question"])


def test_an_unsigned_fee_can_be_signed_by_its_direction(write):
    path = write(with_column("Upfront Fee,Pay/Rec,Price", "485000,P,95", "80000,R,101"))
    answers = [
        ("Is Upfront Fee the cash", "yes"),
        ("positive number", "cash that you paid where Pay/Rec is P"),
        ("Is that right", ">yes"),
    ]
    status, screen = at_a_terminal([str(path), "--save", "x"], answers)
    assert status == 0 and "You paid 485,000" in screen and "You received 80,000" in screen
    assert "Not used: Price." in screen


@pytest.mark.parametrize(
    ("kind", "content", "words"),
    [
        ("curves", "name,CDS_1Y_MID,CDS_5Y_MID\nAcme,80,250", "Acme at 1Y: spread 80bp."),
        ("curves", "name,Tenor,Spread\nAcme,5,250", "Acme at 5Y: spread 250bp."),
        ("curves", "name,tenor,Mid\nAcme,5Y,2.5", "Acme at 5Y: spread 250bp."),
        ("rates", "tenor,Rate\n1Y,372\n5Y,368", "Tenor 1Y, rate 3.72%."),
    ],
)
def test_market_data_in_other_units_is_asked_about(write, kind, content, words):
    report = cdscalc.map_file(write(content), kind=kind)
    assert not report.ok and report["rows"]["words"][0] == words


def test_a_replaced_layout_keeps_its_files_and_reports_its_constants(write):
    old = '[layouts.x]\nkind = "trades"\nfiles = ["in*"]\nconstants = { book = "A" }\n'
    config = write(old, "cdscalc.toml")
    report = cdscalc.map_file(write(PLAIN), config=config, save="x", replace=True)
    assert saved()["layouts"]["x"]["files"] == ["in*"] and "constant book" in report.warnings[0]


@pytest.mark.parametrize(
    ("kind", "content", "fields"),
    [
        (
            "options",
            "Underlier,type,Exp,K,IV,Amt (mm)\nCDX IG 47,payer,17-Mar-27,60,45,100",
            ["name", "type", "expiry", "strike_spread", "volatility", "notional"],
        ),
        ("members", "name,spread,Dflt\nAcme,80,N\nBolt,90,Y", ["name", "spread", "defaulted"]),
        ("rates", "Curve,tenor,rate\nJPY-TONA,5Y,1.2%", ["currency", "tenor", "rate"]),
        (
            "bonds",
            "Cpn Rate,Due,bond_price\n7.25,2031-03-01,98",
            ["bond_coupon", "bond_maturity", "bond_price"],
        ),
    ],
)
def test_other_kinds_have_their_own_proposals(write, kind, content, fields):
    report = cdscalc.map_file(write(content), kind=kind)
    assert report.results["field"].tolist() == fields and not report.ok


def test_a_candidate_that_is_set_to_ignore_keeps_no_say(cli, write):
    path = write("name,CDS_1Y,CDS_5Y,Chg_5Y\nAcme,80,250,3\n")
    cli(f"map {path} --kind curves --save x")
    draft = Path("cdscalc.toml").read_text()
    answered = draft.replace('Chg_5Y = {field = "?"', 'Chg_5Y = {field = "ignore"')
    Path("cdscalc.toml").write_text(answered.replace('"?"', '"spread"'))
    done = cli(f"bootstrap {path} --flat-rate 4% --get par_spread_bp")
    assert list(map(float, done.out.split())) == pytest.approx([80, 250])


def test_a_quotes_kind_and_its_unit_are_two_questions(write):
    answers = [("holds the quote", "Mid"), ("kind of quote", "a spread"), ("2.5 under Mid", "2.5%")]
    arguments = [str(write("name,tenor,Mid\nAcme,5Y,2.5\n")), "--save", "x"]
    assert at_a_terminal(arguments, [*answers, ("Is that right", ">yes")])[0] == 0
    assert saved()["layouts"]["x"]["columns"]["Mid"] == {"field": "spread", "unit": "pct"}


@pytest.mark.parametrize("form", ["All amounts in thousands\n{}", "{}All amounts in thousands\n"])
def test_a_scale_in_a_remark_is_asked_about_however_large_the_trades(cli, write, form):
    shown = cli("map", write(form.format(PLAIN.replace("0000000", "000000")))).out
    assert "How much is 1,000,000 under" in shown and "1. 1,000,000,000\n" in shown
    assert "Bought 1,000,000,000 USD" in shown


def test_a_totals_cells_raise_no_question(write):
    path = write(with_column("Status", "Live", "Live") + "Total,,,15000000,,,,\n")
    asked = " ".join(cdscalc.map_file(path).results["question"])
    assert "'Live'" in asked and "blank" not in asked


def test_a_fee_may_be_signed_by_who_pays_it(cli, write):
    path = write(with_column("Upfront Fee,Fee Payer", "485000,Us", "80000,Northmere"))
    cli(f"map {path} --save x")
    assert (
        'sign_by = "Fee Payer", signs = {Us = 1, Northmere = -1}'
        in Path("cdscalc.toml").read_text()
    )
    draft = Path("cdscalc.toml").read_text().replace('field = "?"', 'field = "upfront_amount"')
    answer = 'sign_by = "Fee Payer", signs = {Us = 1, Northmere = -1}'
    Path("cdscalc.toml").write_text(draft.replace('sign = "?"', answer))
    first, second = cdscalc.map_file(path, config="cdscalc.toml")["rows"]["words"]
    assert "You paid 485,000" in first and "You received 80,000" in second


def test_each_unit_is_said_as_a_desk_says_it():
    bond = {"bond_price": ["98-16"], "bond_coupon": 5.25, "bond_maturity": "5Y", "recovery": 0.3}
    assert cdscalc.map_file(bond | {"market_spread": "1.5%"})["rows"]["words"].tolist() == [
        "10,000,000 (assumed) USD (assumed) of the 5.25% bond due 5Y, at 98.5."
        " Also recovery 30%, market spread 150bp."
    ]


@pytest.mark.parametrize("coupons", [(0.01, 0.05), (1, 5), (100, 500)])
def test_standard_coupons_are_known_by_their_values_in_any_unit(write, coupons):
    content = PLAIN.replace("coupon", "Zorp").replace(",100,", f",{coupons[0]},")
    report = cdscalc.map_file(write(content.replace(",500,", f",{coupons[1]},")), kind="trades")
    assert [row["field"] for row in rows(report.results) if row["header"] == "Zorp"] == ["coupon"]


def test_each_choice_of_a_unit_says_what_the_number_would_be(cli):
    shown = cli(f"map {EXPORT}").out
    assert "1. 1%: they are decimals" in shown and "2. 0.01%: they are percent" in shown


@pytest.mark.parametrize("header", ["Running Cpn", "Zorp"])
def test_a_traded_spread_is_not_taken_for_the_coupon_unasked(write, header):
    content = PLAIN.replace("coupon", f"Deal Spread,{header}").replace("USD,", "USD,241,")
    report = cdscalc.map_file(write(content.replace("EUR,", "EUR,530,")))
    asked = {row["header"]: row["question"] for row in rows(report.results)}
    assert "Which column holds the coupon?" in asked[header]


@pytest.mark.parametrize(
    "column", [("Confirmation Date", "", "2026-11-02"), ("Zorp", 10_234_567, 10_234_568)]
)
def test_a_harmless_column_raises_no_question_but_is_shown(cli, write, column):
    done = cli("map", write(with_column(*column)))
    assert done.status == 0 and f"Not used: {column[0]}.\nAn ignored column" in done.out
