"""A field that is added to `Trade` needs no other edit in the commands that write trades back."""

import json
import os
import shutil
import subprocess
import sys

import pytest

from tests.support import ROOT, TODAY

ADDED = """
    added_fee: Money = declare("An amount.")
    added_text: Text = declare("A text.")
    added_day: Day = declare("A date.")
"""
TRADES = """\
id,name,side,notional,coupon,maturity,added_fee,added_text,added_day
A,Acme,buy,10mm,180,2029-12-20,1000,x,2026-01-05
B,Acme,sell,4mm,50,2029-12-20,200,x,2026-01-05
C,Acme,buy,4mm,100,2029-12-20,,x,2026-01-05
D,Acme,buy,4mm,100,2029-12-20,30,y,2026-01-05
E,Acme,buy,4mm,100,2029-12-20,4,x,2026-01-06
F,Bolt,buy,4mm,100,2029-12-20,50,x,
G,Bolt,sell,4mm,100,2029-12-20,60,x,
H,Cole,buy,4mm,100,2029-12-20,,x,
I,Cole,sell,4mm,100,2029-12-20,,x,
"""


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    """Runs a command on those trades, in a copy of the package that has the three fields."""
    folder = tmp_path_factory.mktemp("added")
    shutil.copytree(ROOT / "cdscalc", folder / "cdscalc")
    model = folder / "cdscalc" / "models" / "trades.py"
    model.write_text(model.read_text().replace("\n\nclass Trade(", f"{ADDED}\n\nclass Trade("))
    (folder / "trades.csv").write_text(TRADES)

    def run(command, options=""):
        line = f"-m cdscalc {command} trades.csv --date {TODAY} --format json {options}"
        environment = os.environ | {"PYTHONPATH": str(folder)}
        done = subprocess.run(
            [sys.executable, *line.split()],
            cwd=folder,
            env=environment,
            capture_output=True,
            check=True,
        )
        return json.loads(done.stdout)

    return run


def added(trades):
    return {row["id"]: (row["added_fee"], row["added_text"], row["added_day"]) for row in trades}


def test_recoupon_shares_an_amount_by_the_size_of_each_leg(run):
    trades = added(run("recoupon")["results"])
    assert [trades[leg] for leg in ("A-100", "A-500", "B-100", "B-500", "C")] == [
        (fee, "x", "2026-01-05") for fee in (800, 200, 180, 20, None)
    ]


def test_netting_sums_an_amount_and_never_mixes_a_text_or_a_date(run):
    report = run("recoupon", "--net")
    assert added(report["results"]) == {
        "A-net-100": (980, "x", "2026-01-05"),
        "A-net-500": (220, "x", "2026-01-05"),
        "D": (30, "y", "2026-01-05"),
        "E": (4, "x", "2026-01-06"),
        "F-net-100": (110, "x", None),
    }
    assert report["results"][-1]["notional"] == 0
    assert "to carry their added_fee" in report["warnings"][-1]
    total = report["totals"][-1]
    assert (total["measure"], total["before"], total["after"]) == ("added_fee", 1344, 1344)


def test_succession_divides_an_amount(run):
    trades = added(run("succession", "--entity Acme --successors N=50,O=50")["results"])
    assert trades["A-1"] == trades["A-2"] == (500, "x", "2026-01-05")
    assert trades["F"] == (50, "x", None)


def test_a_text_can_be_grouped_by(run):
    totals = run("mtm", "--market-spread 90 --flat-rate 4% --group-by added_text")["totals"]
    assert [(row["added_text"], row["trades"]) for row in totals] == [("x", 8), ("y", 1)]


def test_settle_carries_them(run):
    event = "--entity Bolt --event-date 2026-12-01 --final-price 20"
    assert added(run("settle", event)["trades"])["D"] == (30, "y", "2026-01-05")
