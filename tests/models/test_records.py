"""The public models are the one declaration, and the one validation."""

import datetime
import json
import pickle

import pydantic
import pytest

import cdscalc
from cdscalc import Bond, CurvePoint, Member, Quote, RatePoint, Trade
from cdscalc.models import PUBLIC
from tests.support import MARKET, SAMPLE_MARKET, TODAY, columns_of, refusal, rows


@pytest.mark.parametrize(
    ("field", "value", "cure", "option"),
    [
        ("maturity", "01/02/2031", "Write it as YYYY-MM-DD", "date_order='dmy'"),
        ("coupon", "1,250", "Write it without a thousands separator", "decimal='point'"),
    ],
)
def test_only_a_function_offers_an_option_as_a_cure(field, value, cure, option):
    with pytest.raises(pydantic.ValidationError) as caught:
        Quote(**{field: value})
    assert caught.value.errors()[0]["msg"].endswith(f"{cure}.")
    from_function = refusal_in_python(cdscalc.quote_convert, {"spread": [100], field: [value]})
    assert f"{cure}, or pass {option}" in from_function


def refusal_in_python(function, table):
    with pytest.raises(cdscalc.InputError) as caught:
        function(table)
    return str(caught.value)


@pytest.mark.parametrize(
    ("field", "value", "message"),
    [
        ("coupon", 0.01, "0.01 could be 1% or 0.01bp. Write 100, 100bp or 1%."),
        ("side", "long", "'long' could be of the risk or of the protection."),
        ("maturity", "5", "'5' has no unit. Write 5Y, 5M or a date."),
        ("recovery", "140%", "140% is outside the possible range"),
        ("notional", "ten", "'ten' is not a number. Write it like 10000000 or 10mm."),
        ("currency", "Euro", "'Euro' is not a currency code."),
    ],
)
def test_a_cell_an_option_and_a_model_get_one_message(field, value, message):
    """A fault that fills a column has a cure of its own, so this cell stands among sound ones."""
    sound = {"side": "buy", "notional": 1e7, "coupon": 100, "maturity": "2030-06-20"}
    sound |= {"recovery": "40%", "currency": "USD"}
    with pytest.raises(pydantic.ValidationError) as caught:
        Trade(**{field: value})
    (fault,) = caught.value.errors()
    assert fault["msg"].startswith(message)
    assert refusal(cdscalc.mtm, **{field: value}) == f"--{field}: {fault['msg']}"
    in_a_cell = refusal(
        cdscalc.mtm, sound | {field: [value, *[sound[field]] * 3]}, market_spread=90
    )
    assert in_a_cell == f"trades:1: {field}: {fault['msg']}"


def test_a_model_holds_the_desks_units():
    trade = Trade(coupon="5%", notional="€2.5m", maturity="20-Dec-31", side="S", recovery=25)
    assert (trade.coupon, trade.notional, trade.currency) == (500, 2.5e6, "EUR")
    assert (trade.maturity, trade.side, trade.recovery) == (
        datetime.date(2031, 12, 20),
        "sell",
        0.25,
    )
    assert (Quote().coupon, Quote(maturity="60 months").maturity) == (100, "5Y")


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"spread": 250, "upfront": 3}, "spread and upfront are given together"),
        ({"notional": "£1m", "currency": "EUR"}, "is EUR, but an amount is marked GBP"),
        ({"sprad": 250}, "sprad"),
    ],
)
def test_a_model_keeps_the_rules_of_a_row(fields, message):
    with pytest.raises(pydantic.ValidationError, match=message):
        Quote(**fields)


@pytest.mark.parametrize(
    "record",
    [
        Quote(spread="0.5bp", coupon="5bp", date=TODAY, maturity="7Y", recovery="1%"),
        Trade(id="007", side="S", notional="£5m", maturity="2031-12-20", frequency="semi"),
        CurvePoint(name="A", tenor="6M", upfront=-0.25, coupon=500),
        RatePoint(tenor="1W", rate="0.15%"),
        RatePoint(tenor="2030-01-02", discount_factor=0.9),
        Bond(bond_price="0.75%", bond_coupon="0.125%", bond_maturity="10Y", day_count="icma"),
        Member(name="A", weight="0.8%", defaulted=True),
    ],
    ids=lambda record: type(record).__name__,
)
def test_a_model_survives_dump_and_load(record):
    model = type(record)
    assert model.model_validate(record.model_dump()) == record
    assert model.model_validate_json(record.model_dump_json()) == record
    assert pickle.loads(pickle.dumps(record)) == record
    assert set(record.model_dump()) == record.model_fields_set


def models(model, name):
    table = columns_of(f"samples/{name}.csv")
    return [
        model(**dict(zip(table, row, strict=True))) for row in zip(*table.values(), strict=True)
    ]


@pytest.mark.parametrize(
    ("function", "model", "name", "options"),
    [
        (cdscalc.quote_convert, Quote, "quotes", {"flat_rate": "4%"}),
        (cdscalc.mtm, Trade, "trades", SAMPLE_MARKET),
        (cdscalc.check, Trade, "trades", SAMPLE_MARKET),
        (cdscalc.basis, Bond, "bonds", SAMPLE_MARKET),
        (cdscalc.index, Member, "pool", MARKET),
    ],
)
def test_a_list_of_models_is_a_table(function, model, name, options):
    expected = function(f"samples/{name}.csv", **options).results
    assert str(rows(function(models(model, name), **options).results)) == str(rows(expected))


def test_a_market_of_models():
    curves = [CurvePoint(name="A", tenor=t, spread=s) for t, s in (("1Y", 80), ("5Y", 150))]
    given = cdscalc.mtm(name="A", curves=curves, rates=models(RatePoint, "rates"), date=TODAY)
    expected = cdscalc.mtm(curve="1Y=80,5Y=150", rates="samples/rates.csv", date=TODAY)
    assert given.results["mtm"] == pytest.approx(expected.results["mtm"], abs=1e-6)


@pytest.mark.parametrize("kind", PUBLIC)
def test_schema_lists_every_field(cli, kind):
    properties = json.loads(cli(f"schema {kind}").out)["properties"]
    assert list(properties) == list(getattr(cdscalc, PUBLIC[kind]).model_fields)
    assert all(field["description"] for field in properties.values())


def test_the_schema_of_trades(cli):
    schema = json.loads(cli("schema trades").out)
    assert schema["required"] == ["notional", "coupon", "maturity"]
    assert schema["properties"]["side"]["enum"] == ["buy", "sell", None]
    assert "fixed rate" in schema["properties"]["coupon"]["x-other-headers"]
    assert cli("schema trade").status == 2


def test_results_are_the_callers_own():
    results = cdscalc.quote_convert(spread=[100, 200], **MARKET).results
    assert all(column.flags.writeable for column in results.values())
