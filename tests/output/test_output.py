"""Formats, files and exit codes, which every command shares."""

import csv
import io
import json
import os
import subprocess
import sys

import openpyxl
import pytest

import cdscalc
from tests.support import near, quote

ONE = "quote-convert --spread 250 --date 2026-12-21 --flat-rate 4%"
MANY = "quote-convert samples/quotes.csv --rates samples/rates.csv"
BAD = "spread,coupon,maturity\n250,100,5Y\nabc,0.01,5Y\n300,100,2001-06-20\n"


def test_panel_ends_by_saying_who_pays(cli):
    amount = f"{quote(spread=250)['cash_amount']:,.2f}"
    for side in ("buy", "sell"):
        assert cli(f"{ONE} --side {side}").out.endswith(f"Buyer pays {amount} USD on 2026-12-24\n")
    assert "Seller pays" in cli(f"{ONE} --coupon 500").out


@pytest.mark.parametrize("line", [ONE, MANY, f"{MANY} --table results", f"{ONE} --explain"])
def test_tables_fit_80_columns_and_never_cut_a_number(cli, line):
    line += " --notional 900000bn" if line.startswith(ONE) else ""
    shown = cli(line).out
    assert max(map(len, shown.splitlines())) <= 80
    for amount in cli(f"{line} --get cash_amount").out.split():
        assert f"{float(amount):,.2f}" in shown


def test_a_long_result_shows_totals_and_says_how_to_get_the_rest(cli):
    shown = cli("quote-convert - --flat-rate 4%", stdin="spread\n" + "250\n" * 100).out
    assert "15 of 100 rows are shown" in shown
    assert "Totals" in shown


def test_json_csv_and_get_agree_at_full_precision(cli):
    expected = quote(spread=250)["cash_amount"]
    document = json.loads(cli(f"{ONE} --format json").out)
    assert list(document) == ["command", "results", "assumptions", "warnings"]
    assert document["results"][0]["cash_amount"] == expected
    assert document["results"][0]["maturity"] == "2031-12-20"
    (row,) = csv.DictReader(io.StringIO(cli(f"{ONE} --format csv").out))
    assert float(row["cash_amount"]) == float(cli(f"{ONE} --get cash_amount").out) == expected
    assert cli(f"{ONE} --explain --format csv --table legs").out.startswith(
        "row,currency,leg,value\n"
    )


def test_warnings_go_to_standard_error_and_into_json(cli):
    done = cli("quote-convert --spread 250 --format json")
    assert "built-in" in done.err
    assert "built-in" in json.loads(done.out)["warnings"][0]


def test_output_files(cli, tmp_path):
    for name in ("a.csv", "a.json", "a.xlsx"):
        assert cli(f"{MANY} --explain --output", tmp_path / name)[:2] == (0, "")
    assert (tmp_path / "a.csv").read_text() == cli(f"{MANY} --format csv").out
    first = json.loads((tmp_path / "a.json").read_text())["results"][0]
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    assert book.sheetnames == ["results", "cashflows", "legs", "assumptions"]
    assert dict(zip(*list(book["results"].values)[:2], strict=True))["cash_amount"] == near(
        first["cash_amount"], 1e-8
    )


def test_output_never_replaces_an_input(cli, write, tmp_path):
    path = write("spread\n250\n")
    (tmp_path / "link.csv").symlink_to(path)
    for target in (path, tmp_path / "link.csv"):
        done = cli("quote-convert", path, "--output", target)
        assert (done.status, path.read_text()) == (2, "spread\n250\n")
        assert "is an input" in done.err


@pytest.mark.parametrize("fault", [KeyboardInterrupt, OSError(28, "No space left on device")])
def test_a_failed_write_leaves_the_old_file(cli, write, tmp_path, monkeypatch, fault):
    def failing(table):
        yield b"half"
        raise fault

    monkeypatch.setattr("cdscalc.output.data.csv_chunks", failing)
    path = write("old", "out.csv")
    assert cli(f"{ONE} --output", path).status in (2, 130)
    assert (path.read_text(), list(tmp_path.iterdir())) == ("old", [path])


def test_bad_input_lists_every_problem_and_prints_no_result(cli, write):
    done = cli("quote-convert --flat-rate 4%", write(BAD))
    assert (done.status, done.out) == (2, "")
    places = [line.split("input.csv:")[1].split(": ")[:2] for line in done.err.splitlines()]
    assert places == [["3", "spread"], ["3", "coupon"], ["4", "maturity"]]


def test_only_the_first_fifty_problems_are_listed(cli):
    cells = "".join(f"x{number}\n" for number in range(70))
    lines = cli("quote-convert -", stdin=f"spread\n100\n{cells}").err.splitlines()
    assert (len(lines), lines[-1]) == (51, "... and 20 more, 70 problems in all.")


def test_keep_going_prices_the_good_rows(cli, write):
    done = cli("quote-convert --flat-rate 4% --keep-going --format json", write(BAD))
    document = json.loads(done.out)
    assert (done.status, len(document["results"])) == (1, 1)
    assert [row["line"] for row in document["rejected"]] == [3, 3, 4]
    for style in ("table", "csv", "json"):
        assert (
            cli(
                f"quote-convert - --keep-going --explain --format {style}", stdin="spread\nx\n"
            ).status
            == 1
        )


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ("--get cash", "Did you mean 'cash_amount'?"),
        ("--table totals", "there is no table 'totals'"),
        ("--format xml", "Write table, json or csv"),
        ("--output result.txt", "must end in .csv, .json or .xlsx"),
        ("--output nowhere/result.csv", "does not exist"),
        ("samples/quote.csv", "Did you mean 'quotes.csv'?"),
        ("--bogus", "No such option"),
    ],
)
def test_usage_mistakes(cli, more, message):
    done = cli(f"{ONE} {more}")
    assert (done.status, done.out) == (2, "")
    assert message in done.err


HOSTILE = [
    "[bold]x[/bold]",
    "=1+1",
    "@SUM(A1)",
    "-2+3",
    "''=quoted",
    "a\x1b[31mb",
    'say "hi", ok',
    "#7",
]


def test_users_text_stays_text(cli, tmp_path):
    records = json.dumps([{"name": name, "spread": 50} for name in HOSTILE])
    line = "quote-convert - --flat-rate 4%"
    shown = cli(line, stdin=records).out
    assert "[bold]x[/bold]" in shown
    assert "\x1b" not in shown
    written = list(csv.DictReader(io.StringIO(cli(f"{line} --format csv", stdin=records).out)))
    assert [row["name"] for row in written][1:5] == ["'=1+1", "'@SUM(A1)", "'-2+3", "''=quoted"]
    assert written[0]["principal"].startswith("-")
    cli(f"{line} --output", tmp_path / "a.xlsx", stdin=records)
    cells = [
        row[0]
        for row in openpyxl.load_workbook(tmp_path / "a.xlsx")["results"].iter_rows(min_row=2)
    ]
    assert (cells[1].value, {cell.data_type for cell in cells}) == ("=1+1", {"s"})


def test_version_and_completion():
    def run(*args, **more):
        command = [sys.executable, "-m", "cdscalc", *args]
        return subprocess.run(command, env=os.environ | more, capture_output=True, text=True).stdout

    assert run("--version") == f"cdscalc {cdscalc.__version__}\n"
    words = {
        "_CDSCALC_COMPLETE": "complete_bash",
        "COMP_WORDS": "cdscalc quote-convert --sp",
        "COMP_CWORD": "2",
    }
    assert run(**words).split() == ["--spread"]


def test_a_closed_pipe_is_quiet(write):
    path = write("spread,coupon\n" + "250,100\n" * 5000)
    command = [
        sys.executable,
        "-m",
        "cdscalc",
        "quote-convert",
        path,
        "--flat-rate=4%",
        "--format=csv",
    ]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.readline()
        process.stdout.close()
        assert process.stderr.read() == b""


def test_each_part_of_a_wide_table_of_totals_names_its_groups(cli):
    market = "--curves samples/curves.csv --rates samples/rates.csv --date 2026-12-21"
    shown = cli(f"mtm samples/trades.csv {market} --group-by book --table totals").out
    headings = [line for line in shown.splitlines() if line.startswith("Ccy")]
    assert len(headings) > 1 and all("Book" in line for line in headings)
    assert max(map(len, shown.splitlines())) <= 80
