"""The Python functions: their types are true, and they speak of keywords and not of flags."""

import inspect
import pickle
import re
import typing
from pathlib import Path

import pytest
from mypy import api as mypy

import cdscalc
from cdscalc.api import in_python
from cdscalc.commands import FUNCTIONS, find
from tests.support import MARKET, ROOT

RUNS = """\
import datetime, pathlib
import numpy as np
import cdscalc
cdscalc.quote_convert(spread=np.array([90, 250]), date=np.datetime64('2026-12-21'), flat_rate=0.04)
cdscalc.quote_convert(spread='2.5%', coupon=[100, None], date=datetime.date.today(), risk=False)
trade = cdscalc.Trade(name='A', side='buy', notional='10mm', coupon='1%', maturity='5Y')
cdscalc.mtm([trade], curve={'5Y': 150}, group_by=['name']).results
cdscalc.bootstrap(pathlib.Path('samples/curves.csv'), rates=['samples/rates.csv'], at=['4Y'])
cdscalc.check(['samples/trades.csv', pathlib.Path('samples/curves.csv')], date='2026-12-21')
coupon: float | None = trade.coupon
rate: float | str | None = cdscalc.RatePoint(rate='4%').rate
"""
MISTAKES = [
    "cdscalc.quote_convert(sprad=250)",
    "cdscalc.quote_convert(spread=250, risk='no')",
    "cdscalc.quote_convert(spread=datetime.date.today())",
    "cdscalc.quote_convert(spread=250, flat_rate=[0.04])",
    "cdscalc.Trade(sprad=250)",
    "cdscalc.Trade.coupon.values",
    "(cdscalc.RatePoint(rate='4%').rate or 0) / 100",
]


def test_mypy_accepts_what_runs_and_refuses_what_fails(write):
    path = write(RUNS + "\n".join(MISTAKES), "program.py")
    out, _, _ = mypy.run([str(path), "--cache-dir", str(ROOT / ".mypy_cache")])
    lines = path.read_text().splitlines()
    refused = {lines[int(line) - 1] for line in re.findall(r"program.py:(\d+): error", out)}
    assert refused == set(MISTAKES)
    assert Path(cdscalc.__file__).with_name("py.typed").exists()

    names = {}
    exec(RUNS, names)
    assert (names["coupon"], names["rate"]) == (100, "4%")
    for mistake in set(MISTAKES) - {MISTAKES[1]}:  # pydantic reads 'no' as False
        with pytest.raises((ValueError, AttributeError, TypeError)):
            exec(mistake, names)


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_has_a_type_for_each_parameter_and_help_without_flags(name):
    function = getattr(cdscalc, name)
    parameters = inspect.signature(function).parameters
    assert set(typing.get_type_hints(function)) == {*parameters, "return"}
    assert all(f"\n{parameter}: " in function.__doc__ for parameter in parameters)
    assert not re.search(r"--[a-z]|\bFILE\b", function.__doc__)
    assert pickle.loads(pickle.dumps(function)) is function


def test_the_help_says_what_true_does():
    assert "risk: Calculate the risk measures." in cdscalc.mtm.__doc__
    assert "nearest cdscalc.toml" not in cdscalc.mtm.__doc__


@pytest.mark.parametrize(
    ("message", "expected"),
    [
        ("Give --market-spread, or a FILE.", "Give `market_spread`, or a `file`."),
        ("pass --side buy for every row.", "pass side='buy' for every row."),
        ("as --date is 2026-12-21.", "as `date` is 2026-12-21."),
        ("Add --fx EURUSD=1.08.", "Add fx='EURUSD=1.08'."),
        (r"pass --column 'Trader'\''s=ignore'.", """pass column="Trader's=ignore"."""),
        ("--no-risk is given", "risk=False is given"),
        ("--flat-rate: is not used.", "flat_rate: is not used."),
        ("Read it with cdscalc tape.", "Read it with cdscalc.tape."),
        ("Get some with cdscalc fetch rates.", "Get some with cdscalc.fetch(['rates'])."),
        ("no trade is on '--date FILE'.", "no trade is on '--date FILE'."),
        ("old--date.csv:2: FILE.csv is bad", "old--date.csv:2: FILE.csv is bad"),
    ],
)
def test_a_message_in_pythons_terms(message, expected):
    assert in_python(message, find("mtm")) == expected


def test_an_error_names_the_keyword_and_its_problem_keeps_the_flag():
    with pytest.raises(cdscalc.InputError) as caught:
        cdscalc.quote_convert(spread=250, flat_rate=0.3)
    assert str(caught.value).startswith("flat_rate: 0.3 could be 30% or 0.3%.")
    assert caught.value.problems[0].column == "--flat-rate"
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)


def test_a_cure_that_python_is_offered_works():
    trades = {"notional": ["10mm"], "coupon": [100], "maturity": ["5Y"], "Trader's Ccy": ["EUR"]}
    options = {"side": "buy", "market_spread": 90, **MARKET}
    with pytest.raises(cdscalc.InputError) as caught:
        cdscalc.mtm(trades, **options)
    cure = re.search(r'column=".*?"', str(caught.value))[0]
    report = cdscalc.mtm(trades, **options, **eval(f"dict({cure})"))
    assert report.results["currency"].tolist() == ["EUR"]
