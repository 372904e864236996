"""Every cure that a message prints works when it is pasted, and gives the clean file's figures."""

import re
import shlex
from pathlib import Path

import pytest

import cdscalc
from tests.support import MARKET, TODAY, refusal

TERMS = "id,name,side,notional,coupon,maturity"
CLEAN = {
    "t.csv": "id,name,side,notional,coupon,maturity,currency,seniority\n"
    "A,Acme,buy,10mm,100,2031-12-20,EUR,sub\n",
    "c.csv": "name,recovery,tenor,spread\nAcme,25%,1Y,80\nAcme,25%,5Y,250\n",
    "r.csv": "tenor,rate,type\n1Y,2.5%,zero\n5Y,3%,zero\n",
}
LINE = f"mtm t.csv --curves c.csv --rates r.csv --date {TODAY} --strict --get mtm"
_OPTION = r"--(?:column|spread-unit|date-order) (?:'(?:[^']|'\\'')*'(?!\\)|\w+)"


def trades(**changes):
    """The clean trade, with some columns replaced by others. Each is given as 'Header:cell'."""
    headers, cells = (line.split(",") for line in CLEAN["t.csv"].split())
    columns = {header: f"{header}:{cell}" for header, cell in zip(headers, cells, strict=True)}
    pairs = [pair.split(":") for pair in (columns | changes).values()]
    return {"t.csv": "".join(",".join(row) + "\n" for row in zip(*pairs, strict=True))}


# The files that differ from the clean ones, and which of the cures is the true one.
FAULTS = {
    "a seniority": (trades(seniority="Rank:Sub"), 0),
    "a quote in a header": (trades(currency="Trader's Ccy:EUR"), 0),
    "a convention": (trades(currency="Convention:EUR-STANDARD"), 0),
    "what is left": (trades(notional="notional:25mm", more="Current Notional:10mm"), 0),
    "a dead trade that is wanted": (trades(more="Status:Cancelled"), 0),
    "an unknown status": (trades(more="Status:PEND"), 0),
    "a near miss": (trades(seniority="seniorty:sub"), 0),
    "two columns, the first right": (trades(more="Nominal:5mm"), 0),
    "two columns, the second right": (trades(notional="notional:5mm", more="Nominal:10mm"), 1),
    "an unknown unit": (trades(notional="Notional (gross):10mm"), 0),
    "a bare spread": (trades(coupon="Spread:100"), 0),
    "percent": (trades(coupon="Fixed Rate:1.0"), 0),
    "decimals": (trades(coupon="coupon:0.01"), 0),
    "zero for no recovery": (trades(more="Fixed Recovery:0"), 0),
    "zero for no factor": (trades(more="Factor:0"), 0),
    "a scale": (trades(notional="Notional:10", more="Notional Units:MM"), 0),
    "a date in two orders": (trades(more="Trade Date:01/02/2026"), 0),
    "long decimals": (
        {"c.csv": "name,recovery,tenor,spread\nAcme,.25,1Y,.008\nAcme,.25,5Y,.025"},
        0,
    ),
    "long percent": ({"c.csv": "name,recovery,tenor,spread\nAcme,25,1Y,0.8\nAcme,25,5Y,2.5"}, 0),
    "wide percent": ({"c.csv": "name,recovery,1Y,5Y\nAcme,25%,0.8,2.5"}, 0),
    "a unit beside": ({"c.csv": "name,recovery,Unit,1Y,5Y\nAcme,25%,PCT,0.8,2.5"}, 0),
    "a loose tenor": ({"c.csv": "name,recovery,1Y,5Y Mid\nAcme,25%,80,250"}, 0),
    "the curve's recovery": ({"c.csv": "name,Recovery Assumption,1Y,5Y\nAcme,25%,80,250"}, 0),
    "rates in bp": ({"r.csv": "tenor,rate,type,Unit\n1Y,250,zero,bp\n5Y,300,zero,bp"}, 0),
}


@pytest.fixture
def run(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def with_files(files, *more):
        for name, text in (CLEAN | files).items():
            Path(name).write_text(text)
        return cli(LINE, *more)

    return with_files


@pytest.mark.parametrize(("files", "true_cure"), FAULTS.values(), ids=FAULTS)
def test_each_option_that_a_message_offers_works(run, files, true_cure):
    clean, faulty = run({}), run(files)
    assert (clean.status, clean.err) == (0, "") and faulty.status in (1, 2)
    message = next(line for line in faulty.err.splitlines() if re.search(_OPTION, line))
    cures = re.findall(_OPTION, message)
    for number, cure in enumerate(cures):
        cured = run(files, *shlex.split(cure))
        assert message not in cured.err and "matches no column" not in cured.err
        if number == true_cure:
            assert cured == clean


def test_one_fault_in_a_whole_column_is_one_message(run):
    rows = (f"T{n},Acme,buy,10mm,{(1, 5)[n % 2]},{n % 12 + 1}/1{n % 3}/2031" for n in range(60))
    done = run({"t.csv": "\n".join([TERMS, *rows])})
    coupon, maturity = sorted(done.err.splitlines())
    assert "'trades:coupon=coupon_pct'" in coupon and coupon.endswith("and 54 more.")
    assert "--date-order dmy" in maturity


def test_the_map_command_that_a_message_offers_runs(run, cli):
    done = run(trades(side="Long/Short:Short"))
    command = re.search(r"cdscalc (map \S+ --kind \w+)", done.err)[1]
    assert "Is Long/Short of protection or of risk?" in cli(command).out


LAYOUT = """[layouts.desk]
kind = "trades"

[layouts.desk.columns]
id = "id"
name = "name"
side = "side"
notional = "notional"
coupon = { field = "coupon" }
maturity = "maturity"
currency = "currency"
seniority = "seniority"
Status = { keep = ["Live"] }
"""


@pytest.mark.parametrize(
    ("changes", "edit"),
    [
        ({"more": "Status:VER"}, lambda cure, _: f"Status = {{ {cure} }}"),
        ({"coupon": "coupon:1"}, lambda cure, line: line.replace(" }", f", {cure} }}")),
        ({"new": "Desk:Flow"}, lambda cure, line: f"{line}\n{cure}"),
    ],
    ids=["a new status", "a unit", "a new column"],
)
def test_the_line_of_toml_that_a_message_offers_works(run, changes, edit):
    clean = run({})
    files = trades(**{"more": "Status:Live"} | changes)
    message = run(files | {"cdscalc.toml": LAYOUT}).err
    number, cure = re.search(
        r'cdscalc.toml:(\d+), (?:write|add|give it) (\S+ = (?:\[.*?]|".*?"))', message
    ).groups()
    lines = LAYOUT.splitlines()
    lines[int(number) - 1] = edit(cure, lines[int(number) - 1])
    assert run(files | {"cdscalc.toml": "\n".join(lines)}) == clean


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("coupon", "0.01"),
        ("coupon", "5"),
        ("spread", "0.025"),
        ("spread", "0.5"),
        ("flat_rate", "0.3"),
        ("maturity", "0.5"),
    ],
)
def test_each_spelling_that_a_message_offers_works(field, value):
    options = {"spread": 250, **MARKET}
    cure = refusal(cdscalc.quote_convert, **options | {field: value}).partition("Write ")[2]
    spellings = re.findall(r"[\d.]+(?:bp|%|Y|M)?(?=[, ]|\.$)", cure)
    assert spellings and all(cdscalc.quote_convert(**options | {field: s}).ok for s in spellings)
