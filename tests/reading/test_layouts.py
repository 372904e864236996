"""A file under a layout gives the figures of the same book written plainly."""

import datetime
import json
from pathlib import Path

import jsonschema
import openpyxl
import pytest

import cdscalc
from tests.support import MARKET, TODAY, near, one, refusal, rows

CURVES = {"name": ["Acme", "Bolt"], "1Y": [80, 300], "5Y": [250, 600], "recovery": "40%"}
PLAIN = {
    "id": ["A", "B"],
    "name": ["Acme", "Bolt"],
    "side": ["buy", "sell"],
    "notional": [10e6, 4e6],
    "coupon": [100, 500],
    "maturity": ["2031-12-20", "2029-06-20"],
    "trade_date": ["2026-10-06", "2026-02-03"],
    "upfront_amount": [485_000, -80_000],
    "currency": "EUR",
}
EXPORT = """Ref,Credit,L/S,Face,Rate,End,Dealt,Fee,Lock,Status,Desk
A,Acme,Short,-10000,0.01,12/20/2031,10/06/2026 10:32:11.000 AM EST,-485000,0,Live,Flow
X,Acme,Flat,n/a,oops,never,never,0,0,CANC,Flow
B,Bolt,LONG,4000,0.05,06/20/2029,02/03/2026 09:00:00.000 AM EST,"80,000.00",0.00,live,Macro
"""
TOML = """# The desk's own.
[layouts.broker]
kind = "trades"
ignore = [
    "Desk",
]

[layouts.broker.columns]
Ref = "id"
Credit = "name"
"L/S" = { field = "side", values = { Long = "sell", Short = "buy" } }
Face = { field = "notional", sign = "ignore", scale = 1000 }
Rate = { field = "coupon", unit = "decimal" }
End = { field = "maturity", format = "%m/%d/%Y" }
Dealt = { field = "trade_date", format = "%m/%d/%Y" }
Fee = { field = "upfront_amount", sign = "reversed" }
Lock = { field = "fixed_recovery", blank = [0] }
Status = { keep = ["Live"], drop = ["CANC"] }

[layouts.broker.constants]
currency = "EUR"
"""
OPTIONS = {"curves": CURVES, "date": TODAY, "flat_rate": "3%"}


@pytest.fixture
def desk(tmp_path, monkeypatch):
    """Writes the export and its layout, each with some text replaced, and gives the arguments."""
    monkeypatch.chdir(tmp_path)

    def arguments(export=("", ""), toml=("", ""), name="t.csv"):
        assert export[0] in EXPORT and toml[0] in TOML
        Path(name).write_text(EXPORT.replace(*export) if export[0] else EXPORT)
        Path("cdscalc.toml").write_text(TOML.replace(*toml) if toml[0] else TOML + toml[1])
        return {"file": name, "config": "cdscalc.toml", **OPTIONS}

    return arguments


def figures(report):
    return [(row["id"], row["side"], row["mtm"], row["pnl"]) for row in rows(report.results)]


def test_an_export_gives_the_plain_books_figures_and_no_warning(desk):
    report = cdscalc.mtm(**desk())
    assert figures(report) == figures(cdscalc.mtm(PLAIN, **OPTIONS))
    assert report.warnings == []
    stated = [tuple(row.values()) for row in rows(report["assumptions"])]
    assert {("layout", "broker", 2), ("dropped", "Status is CANC", 1)} <= set(stated)


def test_the_terminal_names_the_layout_and_standard_error_is_quiet(desk, cli):
    desk()
    done = cli(f"mtm t.csv --market-spread 250 --date {TODAY} --flat-rate 3% --strict")
    assert (done.status, done.err) == (0, "")
    assert "t.csv is read by the layout broker. Rows dropped: Status is CANC (1)." in done.out


def test_an_ignored_column_prices_nothing_but_may_group(desk):
    arguments = desk(export=("Desk", "Recovery"), toml=('"Desk"', '"Recovery"'))
    assert figures(cdscalc.mtm(**arguments)) == figures(cdscalc.mtm(PLAIN, **OPTIONS))
    totals = cdscalc.mtm(**desk(), group_by="desk")["totals"]
    assert totals["Desk"].tolist() == ["Flow", "Macro"]


@pytest.mark.parametrize(
    ("export", "expected"),
    [
        (("Live,Flow", "PEND,Flow"), "t.csv:2: Status: 'PEND' is not listed by the layout broker."
         ' At cdscalc.toml:18, write keep = ["Live", "PEND"] or drop = ["CANC", "PEND"].'),
        (("Live,Flow", ",Flow"), "t.csv:2: Status: '' is not listed"),
        (("Short", "Buy"), "t.csv:2: side: 'Buy' under L/S is not listed by the layout broker."
         " At cdscalc.toml:11"),
        (("12/20/2031", "20/12/2031"), "t.csv:2: maturity: dates such as '20/12/2031' are not"),
        (("Fee,", "Fees,"), "t.csv:1: Fees: is new: the layout broker does not name it."),
        (("Fee,", "Fees,"), "At cdscalc.toml:16, remove or rename it."),
        (("Desk", "Desk,a,b,c,d,e,f"), "t.csv:1: f: is new"),
        (("Desk", "Fee"), "t.csv:1: Fee (2): is new"),
        (("CANC,Flow", "CANC,Flow,more"), "t.csv:3: has 12 cells"),
    ],
)  # fmt: skip
def test_a_change_in_the_export_is_an_error(desk, export, expected):
    assert expected in refusal(cdscalc.mtm, **desk(export=export))


def test_keep_going_prices_the_rows_that_are_listed(desk):
    report = cdscalc.mtm(**desk(export=("Live,Flow", "PEND,Flow")), keep_going=True)
    assert (one(report)["id"], report["rejected"]["line"].tolist(), report.ok) == ("B", [2], False)


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ('"trades"', '"trade"', ":3: layouts.broker.kind: 'trade' is not known."),
        ('kind = "trades"', "", ":2: layouts.broker.kind: is missing."),
        ("ignore = [", "ignor = [", ":4: layouts.broker.ignor: is not a key of a layout. Did you"),
        ('"id"', '"idd"', ":9: layouts.broker.columns.Ref: 'idd' is not a field of trades."),
        ('"id"', '"name"', ":10: layouts.broker.columns.Credit: gives name, as columns.Ref does."),
        ('"id"', "7", ":9: layouts.broker.columns.Ref: must be a text in quotes, or a table"),
        ('"sell"', '"long"', ":11: layouts.broker.columns.L/S.values.Long: 'long' could be"),
        ("1000", "-1", ":12: layouts.broker.columns.Face.scale: must be above zero."),
        ("scale = 1000", 'unit = "bp"', ":12: layouts.broker.columns.Face.unit: does not suit"),
        ('"decimal"', '"percent"', ":13: layouts.broker.columns.Rate.unit: 'percent' is not known"),
        ('"decimal"', '"?"', ':13: layouts.broker.columns.Rate: still holds a "?".'),
        ('field = "coupon", ', "", ":13: layouts.broker.columns.Rate: has unit, so it needs a"),
        ('"maturity", format = "%m/%d/%Y"', '"maturity", format = "%m/%Y"', ":14: "),
        ('"maturity", format = "%m/%d/%Y"', '"maturity", sign = "reversed"', "is for numbers"),
        ('["CANC"]', '["live"]', ":18: layouts.broker.columns.Status: lists 'live' twice"),
        ('keep = ["Live"], ', "", ":18: layouts.broker.columns.Status: has drop, so it needs keep"),
        ('"EUR"', '"Euro"', ":21: layouts.broker.constants.currency: 'Euro' is not a currency"),
        ('currency = "EUR"', "coupon = 100", ":21: layouts.broker.constants.coupon: gives coupon"),
        ('"Desk",', '"Desk", "Fee",', ":16: layouts.broker.columns.Fee: is also in ignore"),
    ],
)
def test_a_wrong_layout_is_an_error_on_its_line_and_writes_nothing(desk, old, new, expected):
    Path("out.csv").write_text("precious")
    message = refusal(cdscalc.mtm, **desk(toml=(old, new)), output="out.csv")
    assert message.startswith("cdscalc.toml:") and expected in message
    assert Path("out.csv").read_text() == "precious"


def test_a_draft_for_another_file_stops_nothing(desk):
    arguments = desk(toml=('"decimal"', '"?"')) | {"file": PLAIN}
    assert cdscalc.mtm(**arguments).ok


SECOND = TOML.replace("broker", "other").replace('"EUR"', '"GBP"')


def test_how_a_file_finds_its_layout(desk):
    def currency(**arguments):
        return cdscalc.mtm(**arguments).results["currency"][0]

    assert "fits the layouts broker (cdscalc.toml:2) and other" in refusal(
        cdscalc.mtm, **desk(toml=("", SECOND))
    )
    assert currency(**desk(toml=("", SECOND)), layout="other") == "GBP"
    by_name = SECOND.replace("ignore = [", 'files = ["pos_*.csv"]\nignore = [')
    assert currency(**desk(toml=("", by_name), name="POS_1.csv")) == "GBP"
    assert currency(**desk(toml=("", by_name), name="pos_1.csv"), layout="broker") == "EUR"
    assert currency(**desk(), currency="CHF") == "CHF"
    assert "Did you mean 'broker'" in refusal(cdscalc.mtm, **desk(), layout="brokr")
    assert "broker" not in refusal(cdscalc.mtm, **desk(), layout="none")


def test_a_layout_is_never_passed_over_in_silence(desk):
    desk()
    message = refusal(cdscalc.quote_convert, "t.csv", config="cdscalc.toml")
    assert "has the layout broker, which is for trades, but is read here as quotes" in message
    message = refusal(
        cdscalc.quote_convert, spread=100, config="cdscalc.toml", layout="broker", **MARKET
    )
    assert "'broker' is for trades, and no such file is read here" in message


def test_a_mapping_cannot_undo_a_layout_but_may_settle_a_new_column(desk):
    for mapping in ("Status=ignore", "Rate=coupon_pct", "trades:Fee=mark"):
        assert "says otherwise than the layout" in refusal(cdscalc.mtm, **desk(), column=mapping)
    expected = figures(cdscalc.mtm(PLAIN, **OPTIONS))
    assert figures(cdscalc.mtm(**desk(), column="Fee=upfront_amount")) == expected
    with_a_new_column = desk(toml=('"Desk",', ""))
    assert figures(cdscalc.mtm(**with_a_new_column, column="Desk=book")) == expected
    desks_mapping = desk(toml=("", '[columns]\nStatus = "ignore"\nFee = "mark"\n'))
    assert figures(cdscalc.mtm(**desks_mapping)) == expected


def layout(kind="trades", **keys):
    return cdscalc.Layout(kind=kind, **keys)


TERMS = {"name": "Acme", "coupon": 100, "maturity": "2031-12-20"}


@pytest.mark.parametrize(
    ("sign", "amounts", "sides"),
    [
        ("as-is", [5e6, -5e6], ["buy", "sell"]),
        ("reversed", [5e6, -5e6], ["sell", "buy"]),
        ("reversed", ["(5mm)", "-5mm"], ["buy", "buy"]),
    ],
)
def test_a_declared_sign_gives_the_side(sign, amounts, sides):
    signed = layout(columns={"Size": {"field": "notional", "sign": sign}}, constants=TERMS)
    report = cdscalc.mtm({"Size": amounts}, layout=signed, **OPTIONS)
    assert (report.results["side"].tolist(), report.warnings) == (sides, [])
    assert report.results["notional"].tolist() == [5e6, 5e6]


def test_a_unit_in_a_header_is_neither_guessed_nor_lost():
    file, constants = {"Size (mm)": [10]}, TERMS | {"side": "buy"}
    unstated = layout(columns={"Size (mm)": "notional"}, constants=constants)
    assert "Write scale = 1000000" in refusal(cdscalc.mtm, file, layout=unstated, **OPTIONS)


def test_a_change_from_percent_to_decimals_warns(desk):
    arguments = desk(toml=('"decimal"', '"pct"'))
    warning = cdscalc.mtm(**arguments).warnings[0]
    assert "is only 1bp" in warning and 'unit = "decimal" at cdscalc.toml:13' in warning


def test_wide_curves_and_rates_under_layouts():
    mid = {"field": "spread", "unit": "pct"}
    curves = layout(
        "curves",
        ignore=["5Y"],
        columns={"Who": "name", "Short": mid | {"tenor": "1Y"}, "Long": mid | {"tenor": "5Y"}},
        constants={"recovery": "40%"},
    )
    rates = layout(
        "rates",
        decimal="comma",
        columns={"T": {"field": "tenor", "prefix": "Z"}, "R": {"field": "rate", "unit": "bp"}},
        constants={"type": "zero", "currency": "EUR"},
    )
    report = cdscalc.mtm(
        PLAIN,
        curves={"Who": ["Acme", "Bolt"], "Short": [0.8, 3], "Long": [2.5, 6], "5Y": 7},
        rates={"T": ["Z1Y", "Z10Y"], "R": "300,000"},
        layout=[curves, rates],
        date=TODAY,
    )
    assert report.results["mtm"] == near(cdscalc.mtm(PLAIN, **OPTIONS).results["mtm"], 1e-6)


def test_a_workbooks_own_dates_and_numbers_suit_the_same_layout(desk):
    arguments = desk()
    book = openpyxl.Workbook()
    book.active.append(["Positions"])
    book.active.append(EXPORT.split("\n")[0].split(","))
    dates = datetime.date(2031, 12, 20), datetime.datetime(2026, 10, 6, 10, 32)
    book.active.append(["A", "Acme", "Short", -10000, 0.01, *dates, -485000, 0, "Live", "Flow"])
    book.save("t.xlsx")
    # The last bit of a matrix product varies with its shape, so the plain book has one row too.
    first_trade = {
        field: cells if field == "currency" else cells[:1] for field, cells in PLAIN.items()
    }
    expected = figures(cdscalc.mtm(first_trade, **OPTIONS))
    assert figures(cdscalc.mtm(**arguments | {"file": "t.xlsx"})) == expected


def test_a_footer_is_quiet_only_where_it_is_declared(desk):
    footer = ("Macro\n", "Macro\nTotal,,,-6000,,,,,,,\n")
    assert "closing row" in cdscalc.mtm(**desk(export=footer)).warnings[0]
    declared = desk(export=footer, toml=("ignore = [", "footer = true\nignore = ["))
    assert cdscalc.mtm(**declared).warnings == []


def test_check_sorts_a_file_by_its_layout(desk):
    report = cdscalc.check(**desk(export=("Live,Flow", "PEND,Flow")))
    errors = [row for row in rows(report.results) if row["severity"] == "error"]
    assert [(row["line"], "PEND" in row["message"]) for row in errors] == [(2, True)]


def test_a_rating_counts_only_where_the_layout_says_so():
    file = {"Size": [10e6], "Rating": "CCC", "Ours": "A"}
    keys = {"constants": TERMS | {"side": "sell"}}
    options = OPTIONS | {"method": "credit", "correlation": "20%", "paths": 2048}
    options["transitions"] = "samples/transitions.csv"
    ours = layout(ignore=["Rating"], columns={"Size": "notional", "Ours": "rating"}, **keys)
    plain = cdscalc.var(TERMS | {"side": "sell", "notional": [10e6], "rating": "A"}, **options)
    assert rows(cdscalc.var(file, layout=ours, **options).results) == rows(plain.results)


def test_the_schema_describes_a_layout(cli):
    import tomllib

    schema = json.loads(cli("schema layout").out)
    table = tomllib.loads(TOML)["layouts"]["broker"]
    jsonschema.validate(table, schema)
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(table | {"columns": {"Rate": {"unit": "percent"}}}, schema)


def test_an_export_that_has_changed_much_is_not_guessed_at_in_silence(desk):
    columns = {name: name for name in ("id", "name", "coupon", "maturity", "currency")}
    lines = [f'{header} = "{field}"' for header, field in columns.items()]
    rule = 'notional = { field = "notional", sign = "reversed" }'
    toml = ["[layouts.risk]", 'kind = "trades"', "[layouts.risk.columns]", *lines, rule]
    Path("risk.toml").write_text("\n".join(toml))
    renamed = TERMS | {"Deal ID": ["A"], "Ccy": "USD", "notional": -5e6, "seniority": "senior"}
    (warning,) = cdscalc.mtm(renamed, config="risk.toml", **OPTIONS).warnings
    assert "half like risk, which has rules for notional" in warning
    unlike = renamed | {"book": "A", "counterparty": "B", "factor": 1}
    assert cdscalc.mtm(unlike, config="risk.toml", **OPTIONS).warnings == []
    assert cdscalc.mtm(renamed, config="risk.toml", layout="none", **OPTIONS).warnings == []


def test_an_amount_may_take_its_sign_from_another_column():
    signed = layout(
        ignore=["Way"],
        columns={name: name for name in PLAIN if name != "upfront_amount"}
        | {"Fee": {"field": "upfront_amount", "sign_by": "Way", "signs": {"P": 1, "R": -1}}},
    )
    file = {name: PLAIN[name] for name in PLAIN if name != "upfront_amount"}
    file |= {"Fee": [485_000, 80_000], "Way": ["P", "r"]}
    expected = figures(cdscalc.mtm(PLAIN, **OPTIONS))
    assert figures(cdscalc.mtm(file, layout=signed, **OPTIONS)) == expected
    signed_twice = file | {"Fee": [-485_000, 80_000]}
    assert "is negative, although" in refusal(cdscalc.mtm, signed_twice, layout=signed, **OPTIONS)
    unlisted = file | {"Way": ["P", ""]}
    assert ":2: upfront_amount: has no sign" in refusal(
        cdscalc.mtm, unlisted, layout=signed, **OPTIONS
    )
    assert cdscalc.mtm(unlisted | {"Fee": [485_000, 0]}, layout=signed, **OPTIONS).ok


def test_a_declared_total_must_still_add_up(desk):
    short = ("Macro\n", "Macro\nTotal,,,-9000,,,,,,,\n")
    arguments = desk(export=short, toml=("ignore = [", "footer = true\nignore = ["))
    assert "t.csv:5: is a total, but sums no column" in cdscalc.mtm(**arguments).warnings[0]


def test_a_scale_that_the_export_has_outgrown_warns(desk):
    arguments = desk(toml=("scale = 1000", "scale = 1000000"))
    assert "change the scale at cdscalc.toml:12" in cdscalc.mtm(**arguments).warnings[0]


def test_a_title_that_changes_its_scale_warns(desk):
    assert cdscalc.mtm(**desk(export=("Ref,", "Amounts in thousands\nRef,"))).warnings == []
    (warning,) = cdscalc.mtm(**desk(export=("Ref,", "Amounts in millions\nRef,"))).warnings
    assert "At cdscalc.toml:12, write scale = 1000000" in warning


def test_only_a_date_that_has_come_drops_its_row():
    ended = {"Ended": {"keep": [""], "drop": ["#past"]}, "id": "id"}
    rules = layout(columns=ended, constants=TERMS | {"side": "buy", "notional": "1mm"})
    cells = ["", "N/A", "-", TODAY, "11/02/2026", "2026-12-22", "9999-12-31", "soon"]
    file = {"id": list("abcdefgh"), "Ended": cells}
    report = cdscalc.mtm(file, layout=rules, keep_going=True, **OPTIONS)
    assert report.results["id"].tolist() == ["a", "b", "c"]
    assert report["rejected"]["id"].tolist() == ["f", "g", "h"]


def test_rewritten_trades_read_back_without_the_layout(desk):
    arguments = desk(export=("Desk", "End Date"), toml=('"Desk"', '"End Date"'))
    cdscalc.recoupon(**arguments, output="new.csv")
    assert "source_End Date" in Path("new.csv").read_text()
    assert cdscalc.mtm("new.csv", **OPTIONS).results["mtm"] == near(
        cdscalc.mtm(PLAIN, **OPTIONS).results["mtm"], 0.005
    )


def test_a_year_of_two_digits_may_be_far_off_and_a_tenor_may_be_a_fraction():
    dated = layout(
        columns={"End": {"field": "maturity", "format": "%d-%b-%y"}},
        constants={"name": "Acme", "side": "buy", "notional": "1mm", "coupon": 100},
    )
    report = cdscalc.mtm({"End": ["20-Dec-70"]}, layout=dated, **OPTIONS)
    assert one(report)["maturity"] == datetime.date(2070, 12, 20)
    tenors = {"a": "0.08333Y", "b": "1.5M", "c": "2.5Y"}
    wide = layout("rates", columns={h: {"field": "rate", "tenor": t} for h, t in tenors.items()})
    words = cdscalc.map_file(dict.fromkeys(tenors, "4%"), layout=wide)["rows"]["words"]
    assert [text.split(",")[0] for text in words] == ["Tenor 1M", "Tenor 46D", "Tenor 30M"]


def test_a_changed_export_is_held_against_the_nearest_layout(desk):
    longer = SECOND.replace('"Desk",', '"Desk", "a", "b", "c",')
    arguments = desk(export=("Desk", "Desk,New"), toml=("", longer))
    assert "the layout broker does not name it" in refusal(cdscalc.mtm, **arguments)


def test_a_column_that_names_the_buyer_gives_the_side():
    buyer = {"Buyer": {"field": "side", "values": {"Us": "buy", "*": "sell"}}}
    rules = layout(columns=buyer, constants=TERMS | {"notional": "1mm"})
    report = cdscalc.mtm(
        {"Buyer": ["US", "Quillon", "n/a"]}, layout=rules, keep_going=True, **OPTIONS
    )
    assert report.results["side"].tolist() == ["buy", "sell"] and not report.ok
