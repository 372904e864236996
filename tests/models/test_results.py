"""An output field is declared once, and all that is done with it follows from that."""

import json
import shlex
from typing import Annotated

import jsonschema
import numpy as np
import pytest

import cdscalc
from cdscalc.arrays import group
from cdscalc.cli.schema import declared_tables
from cdscalc.commands import NAMES, find
from cdscalc.models.results import shared
from cdscalc.models.results.blocks import SumsOf
from cdscalc.models.results.result import Result, Shown
from cdscalc.models.results.units import Amount, BasisPoints, Date, FaceAmount, Fraction, Money
from cdscalc.output.wording import written
from cdscalc.tables import Table
from tests.support import SAMPLE_MARKET

COMMANDS = [*map(find, NAMES)]


class Deal(Result):
    currency: shared.Currency
    date: Annotated[Date, Shown("Date", "The day.")]
    notional: Annotated[FaceAmount, Shown("Notional", "The size.")]
    fee: Annotated[Money, Shown("Fee", "What it cost.")]
    worst: Annotated[Amount, Shown("Worst", "A percentile.")]
    spread_bp: Annotated[BasisPoints, Shown("Spread (bp)", "The quote.")]
    recovery: Annotated[Fraction, Shown("Recovery", "The rate.")] | None = None
    risk: shared.Risk | None = None


class DealTotal(Result):
    sums: Annotated[Table, SumsOf(Deal)]


def deals(**changes):
    values = {
        "currency": "EUR",
        "date": 1,
        "notional": np.array([1e7, 2_500_000.5]),
        "fee": np.array([1234.567, -34.567]),
        "worst": 10.0,
        "spread_bp": 62.54321,
    }
    return Deal(**values | changes)


def test_a_unit_says_how_a_value_is_written():
    rows = deals(recovery=0.4).table.rows()
    shown = [[written(row.fields[name], value) for name, value in row.items()] for row in rows]
    assert shown == [
        ["EUR", "1970-01-02", "10,000,000", "1,234.57", "10.00", "62.54", "40.00%"],
        ["EUR", "1970-01-02", "2,500,000.50", "-34.57", "10.00", "62.54", "40.00%"],
    ]


def test_only_money_has_totals():
    sums = deals().table.summable().summed(group(np.zeros(2, int)))
    assert DealTotal(sums=sums).table.row() == {"fee": pytest.approx(1200)}
    assert list(DealTotal.fields()) == ["fee", *shared.Risk.fields()]


def test_every_amount_and_nothing_else_is_converted():
    dv01 = np.array([100.0, 200.0])
    risk = shared.Risk(spread_dv01=dv01, ir_dv01=0.0, recovery_risk=0.0, default_exposure=0.0)
    row = deals(risk=risk).converted(np.array([2.0, 3.0])).table.row(0)
    assert (row["notional"], row["fee"], row["worst"]) == (2e7, 2469.134, 20)
    assert (row["spread_dv01"], row["spread_bp"]) == (200, 62.54321)


@pytest.mark.parametrize(
    "changes", [{"fees": 1.0}, {"fee": None}, {"fee": "high"}, {"worst": np.zeros(3)}]
)
def test_a_result_that_breaks_its_declaration_is_a_fault(changes):
    with pytest.raises((TypeError, ValueError), match=r"Deal|fee"):
        deals(**changes)


def test_a_field_without_its_words_is_refused_with_the_class():
    with pytest.raises(TypeError, match="is not an output field"):

        class Bare(Result):
            fee: Money


@pytest.mark.parametrize("command", COMMANDS, ids=NAMES)
def test_a_fields_name_carries_its_unit_and_its_meaning_is_a_sentence(command):
    endings = {"basis points": "_bp", "percent": "_pct"}
    for table in declared_tables(command).values():
        for result in table.results:
            assert result.__doc__
            for name, field in result.fields().items():
                assert field.label and field.meaning.endswith("."), name
                for unit, ending in endings.items():
                    assert not name.endswith(ending) or field.unit.name == unit, name


def without_strangers(schema):
    """The schema allows what a later release may add. This release must have none of that."""
    for table in schema["properties"].values():
        rows = table.get("items", {})
        for row in rows.get("anyOf", [rows]):
            row.setdefault("additionalProperties", False)
    return schema | {"additionalProperties": False}


EVERY_TABLE_OF_MTM = (
    "samples/trades.csv --curves samples/curves.csv --rates samples/rates.csv --date 2026-12-21"
    " --buckets --explain --hedge 5Y --reserves --bid-offer 5bp --horizon 1Y --keep-going"
    " --scenario spread=x2 --group-by book --fx EURUSD=1.1"
)
EXAMPLES = [(c.name, example) for c in COMMANDS if c.name != "fetch" for example in c.examples]


@pytest.mark.parametrize(("name", "example"), [*EXAMPLES, ("mtm", EVERY_TABLE_OF_MTM)])
def test_the_output_meets_its_schema(cli, name, example):
    schema = json.loads(cli(f"schema {name}").out)
    jsonschema.Draft202012Validator.check_schema(schema)
    document = json.loads(
        cli(name, *shlex.split(example.replace(" --format csv", "")), "--format=json").out
    )
    jsonschema.validate(document, without_strangers(schema))
    in_every_run = [n for n, table in schema["properties"].items() if table.get("x-in-every-run")]
    assert set(in_every_run) <= set(document)
    assert list(document) == [table for table in schema["properties"] if table in document]


def test_the_schema_gives_a_fields_unit_and_refuses_a_wrong_type(cli):
    schema = json.loads(cli("schema quote-convert").out)
    cash = schema["properties"]["results"]["items"]["properties"]["cash_amount"]
    assert (cash["title"], cash["x-unit"]) == ("Cash amount", "money")
    document = json.loads(cli("quote-convert --spread 250 --format json").out)
    document["results"][0]["cash_amount"] = "much"
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(document, schema)
    assert "Did you mean 'mtm'?" in " ".join(cli("schema mtn").err.replace("│", "").split())


def test_every_figure_that_mtm_writes_reads_back_in_silence(tmp_path):
    path = tmp_path / "valued.csv"
    first = cdscalc.mtm("samples/trades.csv", horizon="1Y", output=path, **SAMPLE_MARKET)
    again = cdscalc.mtm(path, strict=True, **SAMPLE_MARKET)
    assert again.warnings == []
    assert again.results["mtm"] == pytest.approx(first.results["mtm"], abs=1e-6)
