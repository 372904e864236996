import json
from xml.etree import ElementTree

import pytest

import cdscalc
from tests.dialects import text
from tests.support import ROOT, SAMPLE_MARKET, TODAY, quote, refusal, rows

DEAL = {"trade_date": TODAY, "maturity": "2031-12-20", "coupon": 100, "notional": 1e7}
CASH = quote(spread=250, **DEAL)
GOOD = {
    "id": "A",
    "name": "Acme",
    "side": "buy",
    **DEAL,
    "recovery": "40%",
    "traded_spread": 250,
    "upfront_amount": round(CASH["cash_amount"], 2),
    "mark": round(CASH["cash_amount"], 2),
}
UNBOOKED = {"upfront_amount": "", "mark": ""}
CURVES = f"date,name,5Y\n{TODAY},Acme,250\n"
SAMPLES = f"samples/curves.csv samples/rates.csv --date {TODAY}"


@pytest.fixture
def check(write):
    def run(*changes, curves=CURVES, **options):
        trades = write(text(GOOD, [(GOOD | change).values() for change in changes]), "trades.csv")
        options = {"date": TODAY, "flat_rate": "4%"} | options
        return cdscalc.check([trades, write(curves, "curves.csv")], **options)

    return run


def found(report):
    return [(row["line"], row["rule"]) for row in rows(report.results)]


def statuses(report):
    return dict(zip(report["rules"]["rule"], report["rules"]["status"], strict=True))


def test_the_sample_book_is_clean():
    report = cdscalc.check(
        "samples/trades.csv", **SAMPLE_MARKET, limits="samples/limits.csv", strict=True
    )
    assert (found(report), report.warnings, report.ok) == ([], [], True)
    skipped = {rule for rule, status in statuses(report).items() if status != "passed"}
    assert skipped == {"upfront-mismatch", "mark-mismatch"}


def test_a_sound_trade_passes_every_rule(check):
    report = check({}, limits={"name": ["*"], "measure": ["mtm"], "limit": [1e6]})
    assert set(statuses(report).values()) == {"passed"}


@pytest.mark.parametrize(
    ("change", "rule", "severity"),
    [
        ({"notional": "ten"}, "invalid-value", "error"),
        ({"id": "A", "notional": 5e6} | UNBOOKED, "duplicate-id", "error"),
        ({"maturity": "2026-12-20"}, "maturity-before-trade", "error"),
        ({"name": "Acne"}, "missing-curve", "error"),
        ({"traded_spread": 251}, "upfront-mismatch", "error"),
        ({"notional": 1e7 + 100, "upfront_amount": ""}, "mark-mismatch", "error"),
        ({"coupon": 25} | UNBOOKED, "non-standard-coupon", "warning"),
        ({"maturity": "2031-12-21"} | UNBOOKED, "non-imm-maturity", "warning"),
        ({"recovery": "30%"} | UNBOOKED, "non-standard-recovery", "warning"),
        ({"trade_date": "2020-01-06", "maturity": "2026-12-20"} | UNBOOKED, "matured", "warning"),
        ({}, "possible-duplicate", "warning"),
        ({"recovery": ""} | {"side": "sell"} | UNBOOKED, "assumed-value", "warning"),
    ],
)
def test_each_rule_fires_on_its_planted_error(check, change, rule, severity):
    trades = ({}, {"id": "B"} | change)
    report = check(*trades)
    assert (found(report), report.results["severity"][0]) == ([(3, rule)], severity)
    assert (report.ok, check(*trades, strict=True).ok) == (severity == "warning", False)
    assert found(check(*trades, ignore=rule)) == []


def test_curve_rules_cover_curves_that_no_trade_uses(check):
    curves = f"date,name,1Y,5Y\n{TODAY},Acme,,250\n{TODAY},Bad,900,50\n2026-12-18,Old,80,90\n"
    history = f"2026-12-18,Acme,,240\n{TODAY},Odd,x,90\n"
    expected = [(3, "curve-arbitrage"), (4, "stale-market-data"), (6, "invalid-value")]
    assert found(check({}, curves=curves + history)) == expected


def test_stale_rates_are_placed_in_their_file():
    report = cdscalc.check("samples/trades.csv", **SAMPLE_MARKET | {"date": "2026-12-22"})
    assert set(report.results["rule"]) == {"stale-market-data"}
    assert set(report.results["file"]) == {"samples/rates.csv", "samples/curves.csv"}


def test_a_rate_file_alone_is_checked_for_its_age():
    assert found(cdscalc.check("samples/rates.csv", date=TODAY)) == []
    assert (
        found(cdscalc.check("samples/rates.csv", date="2026-12-23"))
        == [(0, "stale-market-data")] * 2
    )


def test_limits_apply_to_the_net_position(check, write):
    limits = write("name,measure,limit\nacme,notional,6mm\n*,gross notional,13mm\nAcme,dv01,2000\n")
    report = check({}, {"id": "B", "side": "sell", "notional": 4e6} | UNBOOKED, limits=limits)
    assert found(report) == [(3, "limit-breach"), (4, "limit-breach")]
    assert (
        f"Acme: spread_dv01 is {0.6 * CASH['spread_dv01']:,.2f} USD" in report.results["message"][1]
    )


@pytest.mark.parametrize("column", ["upfront_amount", "mark"])
@pytest.mark.parametrize(
    ("booked", "cause"),
    [
        (-CASH["cash_amount"], "The sign is reversed."),
        (CASH["principal"], "The accrued is left out."),
        (quote(spread=250, coupon=500)["cash_amount"], "the booked amount fits 500bp."),
        (CASH["cash_amount"] + 1.5, "off by +1.50."),
    ],
)
def test_a_mismatch_gives_both_amounts_and_the_cause(check, column, booked, cause):
    (message,) = check({column: booked}).results["message"]
    assert f"booked {booked:,.2f}, computed {CASH['cash_amount']:,.2f}" in message
    assert message.endswith(cause)
    assert found(check({column: booked}, tolerance="2mm")) == []


def test_amounts_are_never_checked_on_the_built_in_rate_or_another_days_rates(check):
    wrong = {"upfront_amount": 1, "mark": 1}
    limits = {"name": ["*"], "measure": ["mtm"], "limit": [1]}
    report = check(wrong, flat_rate=None, limits=limits)
    assert found(report) == []
    assert {statuses(report)[r] for r in ("upfront-mismatch", "mark-mismatch", "limit-breach")} == {
        "skipped"
    }
    report = check(wrong | {"trade_date": "2026-11-02"}, flat_rate=None, rates="samples/rates.csv")
    assert (found(report), statuses(report)["upfront-mismatch"]) == (
        [(2, "mark-mismatch")],
        "skipped",
    )


def test_one_bad_row_or_file_hides_nothing_else(cli, write):
    files = [write("colour,size\nred,\n", "a.csv"), write("tenor,rate,ccy\n5Y,x,GBP\n", "b.csv")]
    status, out, _ = cli(f"check samples/faulty-trades.csv {SAMPLES} --format json", *files)
    places = {(row["file"][-5:], row["rule"]) for row in json.loads(out)["results"]}
    assert status == 1
    assert {("a.csv", "invalid-value"), ("b.csv", "invalid-value")} < places
    assert {
        ("s.csv", "duplicate-id"),
        ("s.csv", "missing-curve"),
        ("s.csv", "upfront-mismatch"),
    } < places


def test_ids_are_compared_across_files_and_a_file_named_twice_counts_once(write):
    other = write("id,name,side,notional,coupon,maturity\nT03,Fenholt Energy,buy,1m,100,2030-06-20")
    files = [
        "samples/trades.csv",
        "samples/curves.csv",
        "./samples/trades.csv",
        "samples/limits.csv",
    ]
    report = cdscalc.check([*files, other], **SAMPLE_MARKET, limits="samples/limits.csv")
    (message,) = report.results["message"]
    assert message == "id: 'T03' is also on line 5 of samples/trades.csv. Change one."


def test_isda_rate_files_are_recognised(reference, cli):
    path = next((reference / "isda-2009/rates").iterdir())
    assert cli("check", path).out.endswith(" in 1 rate file.\n")


def test_bad_usage_is_not_a_finding(cli):
    for arguments in (
        "",
        "nothing.csv",
        "samples/trades.csv --ignore maturd",
        "samples/trades.csv --date x",
    ):
        assert cli(f"check {arguments}")[:2] == (2, "")
    assert "Did you mean 'matured'" in refusal(cdscalc.check, "samples/trades.csv", ignore="maturd")


HOSTILE = "[red]x</a>&%0A\n::error::\x1b[2J"


def test_users_text_stays_text(cli, write):
    trade = GOOD | {"id": HOSTILE, "coupon": 123} | UNBOOKED
    line = f"check '{write(text(GOOD, [trade.values()]), 'a,b.csv')}' --date {TODAY} --strict"
    assert "([red]x</a>&%0A\\n::error::\\x1b[2J)" in cli(line).out
    first, *others = cli(line, "--format=github").out.splitlines()
    assert "a%2Cb.csv,line=2,title=non-standard-coupon::[red]x</a>&%250A\\n" in first
    assert all(other.startswith("::notice") for other in others)
    suites = ElementTree.fromstring(cli(line, "--format=junit").out)
    assert "[red]x</a>&" in suites.find("*/testcase[failure]").get("name")
    assert (suites.get("failures"), len(suites.findall("*/*/skipped")) > 0) == ("1", True)


def test_junit_goes_to_a_file(cli, tmp_path):
    done = cli(
        f"check samples/faulty-trades.csv {SAMPLES} --format junit --output {tmp_path}/r.xml"
    )
    assert done[:2] == (1, "")
    assert ElementTree.parse(tmp_path / "r.xml").getroot().get("failures") == "7"


def test_rules_are_listed(cli):
    assert len(cli("check --list-rules --get rule").out.split()) == 15


def test_the_hook_runs_check(cli):
    hook = dict(
        line.strip("- ").split(": ", 1)
        for line in (ROOT / ".pre-commit-hooks.yaml").read_text().splitlines()
        if ": " in line
    )
    assert cli(hook["entry"].removeprefix("cdscalc"), "samples/faulty-trades.csv").status == 1


def test_a_limit_by_a_users_column_takes_each_files_own_cells(write):
    terms = "side,coupon,maturity,name,notional"
    deal = "buy,100,2030-06-20"
    files = [
        write(f"{terms},sector\n{deal},Acme,10mm,Auto\n", "a.csv"),
        write(f"{terms},Sector\n{deal},Bolt,9mm,Energy\n{deal},Cole,8mm,Energy\n", "b.csv"),
        write(f"{terms}\n{deal},Dole,30mm\n", "c.csv"),
    ]
    limits = {"sector": ["Auto", "Energy"], "measure": "notional", "limit": 15e6}
    report = cdscalc.check(files, limits=limits, date=TODAY)
    assert report.results["message"].tolist() == [
        "Energy: notional is 17,000,000.00 USD, beyond the limit of 15,000,000.00 by 2,000,000.00."
    ]
