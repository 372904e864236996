"""The three edits that docs/architecture.md gives for a new field are all that it takes."""

import json
import os
import re
import shutil
import subprocess
import sys
import textwrap

import pytest

from tests.support import ROOT, TODAY, near

EDITED = ("models/trades.py", "models/results/mtm.py", "commands/mtm/calculate.py")
# With the spread at the coupon, on the first day of a period, a trade is worth one day's accrued.
TRADES = """\
id,name,side,notional,currency,coupon,maturity,market_spread,brokerage
A,Acme,sell,36mm,USD,100,2031-12-20,100,1234.5
B,Bolt,sell,72mm,EUR,100,2031-12-20,100,500
C,Bolt,sell,36mm,EUR,100,2031-12-20,100,
"""
MTM = f"mtm trades.csv --date {TODAY} --flat-rate 4% --strict"


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("brokerage")
    shutil.copytree(ROOT / "cdscalc", folder / "cdscalc")
    (folder / "trades.csv").write_text(TRADES)
    page = (ROOT / "docs" / "architecture.md").read_text()
    diffs = re.findall(r"```diff\n(.*?) *```", page, re.DOTALL)
    for name, diff in zip(EDITED, diffs, strict=True):
        place, *added = (line[1:] + "\n" for line in textwrap.dedent(diff).splitlines())
        path = folder / "cdscalc" / name
        assert path.read_text().count(place) == 1
        path.write_text(path.read_text().replace(place, "".join([place, *added])))

    def run(line):
        program = [sys.executable, "-m", "cdscalc", *line.split()]
        environment = os.environ | {"PYTHONPATH": str(folder), "COLUMNS": "100"}
        done = subprocess.run(program, cwd=folder, env=environment, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout

    return run


def test_it_is_totalled_and_converted(run):
    report = json.loads(run(f"{MTM} --fx EURUSD=2 --format json"))
    assert [row["net_mtm"] for row in report["results"]] == near([-234.5, 1500, 1000], 1e-4)
    assert [row["net_mtm"] for row in report["totals"]] == near([-234.5, 2500], 1e-4)
    (converted,) = report["converted"]
    assert (converted["brokerage"], converted["net_mtm"]) == near((2234.5, 4765.5), 1e-4)


def test_it_is_shown_as_money(run):
    assert re.search(r"1,000\.00 +1,234\.50 +-234\.50\n", run(MTM))
    assert re.search(r"2,234\.50 +4,765\.50 ", run(f"{MTM} --fx EURUSD=2"))
    panel = run("mtm --market-spread 100 --flat-rate 4% --brokerage 1234.5")
    assert re.search(r"Brokerage +1,234\.50 ", panel)


def test_the_csv_reads_back_without_a_warning(run):
    run(f"{MTM} --output valued.csv")
    again = run(f"{MTM} --get brokerage".replace("trades.csv", "valued.csv"))
    assert again.split() == ["1234.5", "500.0", "0.0"]


def test_successors_share_it(run):
    event = f"--entity Acme --successors N=50,O=50 --date {TODAY}"
    shares = run(f"succession trades.csv {event} --get brokerage")
    assert shares.split() == ["617.25", "617.25", "500.0"]


def test_only_mtm_gains_the_option(run):
    assert "--brokerage" in run("mtm --help")
    for command in ("pnl", "var", "exposure", "check", "recoupon", "settle", "succession", "pair"):
        assert "--brokerage" not in run(f"{command} --help")
