"""A rule on a model holds for an instance, an option and a file, or the model is refused."""

import datetime
from typing import Annotated

import pydantic
import pytest
import typer
from pydantic import AfterValidator, BeforeValidator, Field, field_validator, model_validator
from typer.testing import CliRunner

from cdscalc import InputError, RatePoint, Trade
from cdscalc.cli.subcommands import add_subcommand
from cdscalc.commands.command import Command, Panel
from cdscalc.commands.request import validate_options
from cdscalc.findings import Findings
from cdscalc.models.columns import Columns, DateColumn, NumberColumn
from cdscalc.models.options import Options, Reading
from cdscalc.models.quantities import INTEGER, Coupon, Money
from cdscalc.models.record import declare
from cdscalc.models.rules import row_rule
from cdscalc.models.units import Text
from cdscalc.reading.opening import Opener
from cdscalc.reading.reader import Reader

SOUND = {"side": "buy", "notional": "10mm", "coupon": 100, "maturity": "2031-12-20"}


def not_the_back_book(name):
    if name == "Legacy":
        raise ValueError("is closed.")
    return name


class StrictTrade(Trade):
    coupon: Coupon = Field(100, le=500)
    book: Annotated[Text, AfterValidator(not_the_back_book)] = None

    @field_validator("notional")
    @classmethod
    def within_the_limit(cls, notional):
        if notional > 50e6:
            raise ValueError("is over the desk's limit.")
        return notional

    @field_validator("frequency", "first_payment_date")
    @classmethod
    def is_usual(cls, value):
        if value in (12, datetime.date(2027, 1, 20)):
            raise ValueError("is not usual.")
        return value

    @field_validator("counterparty")
    @classmethod
    def in_capitals(cls, name):
        return None if name == "forgotten" else name.upper()

    @row_rule
    def is_small_in_euros(notional, currency):
        assert currency != "EUR" or notional <= 20e6, "is too much in euros."

    @row_rule
    def is_at_most_ten_years(maturity, trade_date):
        if trade_date and (maturity - trade_date).days > 3660:
            raise ValueError("is over ten years after the trade.")


def read(record, table=None, **options):
    class Rows(Columns, record=record):
        pass

    findings = Findings()
    rows = Reader(Opener(Reading()), options, options).main(Rows, table, findings)
    findings.checkpoint()
    return rows.columns


def refusal(record, table=None, **options):
    with pytest.raises(InputError) as caught:
        read(record, table, **options)
    return str(caught.value)


@pytest.mark.parametrize(
    ("given", "field", "message"),
    [
        ({"notional": "60mm"}, "notional", "is over the desk's limit."),
        ({"coupon": "6%"}, "coupon", "Input should be less than or equal to 500"),
        ({"book": "Legacy"}, "book", "is closed."),
        ({"frequency": "monthly"}, "frequency", "is not usual."),
        ({"first_payment_date": "20-Jan-27"}, "first_payment_date", "is not usual."),
        ({"trade_date": "2020-01-06"}, "maturity", "is over ten years after the trade."),
    ],
)
def test_one_rule_refuses_an_instance_an_option_and_a_row(write, given, field, message):
    row = SOUND | given
    with pytest.raises(pydantic.ValidationError, match=message):
        StrictTrade(**row)
    assert refusal(StrictTrade, **row) == f"--{field.replace('_', '-')}: {message}"
    lines = [row, [SOUND.get(name, "") for name in row], row.values()]
    path = write("\n".join(",".join(map(str, line)) for line in lines))
    assert refusal(StrictTrade, path) == f"{path}:3: {field}: {message}"
    assert read(Trade, path)["notional"].given.all()


def test_a_rule_sees_the_unit_of_a_header():
    table = {"side": "buy", "Notional (mm)": [50, 51], "coupon": 100, "maturity": "2031-12-20"}
    assert refusal(StrictTrade, table) == "trades:2: notional: is over the desk's limit."


def test_a_row_rule_sees_the_terms_that_an_index_supplies():
    table = SOUND | {"notional": "30mm", "name": ["Acme", "iTraxx Europe"]}
    assert refusal(StrictTrade, table).startswith("trades:2: notional: is too much in euros.")


def test_a_rule_may_change_a_value():
    column = read(StrictTrade, SOUND | {"counterparty": ["Ostrava Bank", ""]})["counterparty"]
    assert column.values.array().tolist() == ["OSTRAVA BANK", ""]
    assert StrictTrade(counterparty="Ostrava Bank").counterparty == "OSTRAVA BANK"


def test_a_rule_that_returns_nothing_does_not_make_a_value_blank():
    with pytest.raises(TypeError, match="counterparty must return the value"):
        read(StrictTrade, counterparty="forgotten")


def test_a_rule_is_asked_once_about_each_value_as_an_instance_holds_it():
    asked = []

    class Watched(RatePoint):
        @field_validator("rate", "tenor")
        @classmethod
        def watch(cls, value):
            asked.append(value)
            return value

    columns = read(Watched, {"tenor": ["60M"] * 1000, "rate": ["4%", "4.5"] * 500})
    assert sorted(map(str, asked)) == ["4%", "4.5", "5Y"]
    assert columns["rate"].values[:2].tolist() == [0.04, 4.5]
    assert (RatePoint(rate="4%").rate, RatePoint(rate="4.5").rate) == ("4%", 4.5)


@pytest.mark.parametrize(
    ("rule", "cure"),
    [
        (model_validator(mode="after")(lambda self: self), "@row_rule"),
        (field_validator("notional", mode="before")(lambda cls, v: v), 'mode="after"'),
        (field_validator("notional")(lambda cls, v, info: v), "@row_rule"),
        (row_rule(lambda notionl: None), "named after its fields"),
    ],
)
def test_a_rule_that_no_file_could_keep_is_refused_with_the_class(rule, cure):
    with pytest.raises(TypeError, match=cure):
        type("Ruled", (Trade,), {"rule": rule, "__module__": __name__})


@pytest.mark.parametrize(
    ("base", "kind", "field", "cure"),
    [
        (Options, int, Field(2), "has no unit"),
        (Options, str, "a", "has no unit"),
        (Options, Money, Field(), "needs a plain default"),
        (Trade, Money, Field(None, alias="Fee"), "also="),
        (Trade, bool, declare("Whether it is cleared.", False), "YES_OR_NO"),
        (Trade, Annotated[Money, BeforeValidator(abs)], None, 'mode="after"'),
    ],
)
def test_a_field_that_could_not_work_is_refused_with_the_class(base, kind, field, cure):
    with pytest.raises(TypeError, match=cure):
        pydantic.create_model("Extended", __base__=base, extra=(kind, field))


def test_a_plain_field_with_a_unit_is_an_option_that_takes_a_value():
    class Rounded(Options):
        places: Annotated[int, INTEGER] = Field(2, le=8)

    command = Command("round", Rounded, None, Panel.CORE, 1, "", "", "", ())
    app = typer.Typer()
    add_subcommand(app, command, options=["places"])
    shown = " ".join(CliRunner().invoke(app, ["--help"]).output.split())
    assert "--places NUMBER Default: 2." in shown
    assert validate_options(command, {"places": "4"}).places == 4
    with pytest.raises(InputError, match="--places: Input should be less than or equal to 8"):
        validate_options(command, {"places": "9"})


@pytest.mark.parametrize("annotations", [{"cuopon": NumberColumn}, {"coupon": DateColumn}])
def test_columns_must_agree_with_their_record(annotations):
    with pytest.raises(TypeError, match=r"^Wrong\.c"):
        type("Wrong", (Columns,), {"__annotations__": annotations}, record=Trade)
