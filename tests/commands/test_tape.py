import csv
import io
import json
import zipfile

import numpy as np
import pytest

import cdscalc
from tests.support import MARKET, ROOT, columns_of, near, one, refusal, rows


@pytest.fixture
def day(reference):
    return lambda name, kind="CREDITS": reference / f"market/dtcc/CFTC_CUMULATIVE_{kind}_{name}.zip"


def raw(path):
    if path.suffix == ".zip":
        with zipfile.ZipFile(path) as archive:
            text = archive.read(archive.namelist()[0]).decode("utf-8-sig")
    else:
        text = path.read_text("utf-8-sig")
    return list(csv.DictReader(io.StringIO(text)))


def unrestated(cli, path, *options):
    """The trades that give a quote and cash, and that no later row names."""
    done = cli("tape --format json", path, *options)
    assert done.status == 0, done.err
    document, named = (
        json.loads(done.out),
        {r["Original Dissemination Identifier"] for r in raw(path)},
    )
    both = [t for t in document["results"] if t["cash_difference"] is not None]
    return [t for t in both if t["id"] not in named], document


def gaps(trades, currency, source, date):
    own = [
        t
        for t in trades
        if (t["currency"], t["quote_source"], t["date"]) == (currency, source, date)
    ]
    return np.array([abs(t["cash_difference"]) * 1e7 / t["notional"] for t in own])


@pytest.mark.parametrize(
    ("name", "currency", "built_in", "traded"),
    [("2025_12_31", "USD", 3685, 78), ("2025_07_04", "EUR", 3094, 189)],
)
def test_reported_cash_is_reproduced(cli, day, name, currency, built_in, traded):
    date, rates = name.replace("_", "-"), ("--rates", day(name, "RATES"))
    for options, expected in (((), built_in), (rates, traded)):
        found = gaps(unrestated(cli, day(name), *options)[0], currency, "spread", date)
        assert np.median(found) == pytest.approx(expected, rel=0.05)
    for start in ((), rates):
        trades = unrestated(cli, day(name), *start, "--fit-rates")[0]
        assert gaps(trades, currency, "spread", date).max() < 10


def test_price_quoted_trades_need_no_rates(cli, day):
    found = gaps(unrestated(cli, day("2025_12_31"))[0], "USD", "price", "2025-12-31")
    assert ((found < 1).sum(), len(found)) == (82, 98)


def test_the_medians_of_a_day(cli, day):
    trades = unrestated(cli, day("2026_03_12"))[0]
    for name, source, field, expected in [
        ("CDX.NA.IG", "spread", "spread_bp", 58.99),
        ("CDX.NA.HY", "price", "price", 105.618),
        ("iTraxx Europe", "spread", "spread_bp", 62.354),
        ("iTraxx Crossover", "spread", "spread_bp", 294.65),
    ]:
        key = {"name": name, "quote_source": source, "maturity": "2030-12-20", "date": "2026-03-12"}
        own = [t[field] for t in trades if key.items() <= t.items()]
        assert np.median(own) == near(expected, 0.005)


def test_every_row_of_every_file_is_accounted_for(reference):
    paths = sorted(reference.glob("market/dtcc/*CREDITS*"))
    assert len(paths) == 10
    for path in paths:
        report = cdscalc.tape(path, flat_rate="4%")
        assert len(report.results["id"]) + report["left_out"]["rows"].sum() == len(raw(path))
    whole = cdscalc.tape(reference / "market/dtcc", flat_rate="4%")
    assert len(set(whole.results["id"])) == len(whole.results["id"])
    assert len(whole.results["id"]) + whole["left_out"]["rows"].sum() == sum(
        len(raw(p)) for p in paths
    )


def test_curves_and_rates_read_back_into_mtm(cli, day, tmp_path):
    saved, rates = tmp_path / "day.xlsx", day("2025_12_31", "RATES")
    report = cdscalc.tape(day("2025_12_31"), rates=rates, fit_rates=True, output=saved)
    for name in ("CDX.NA.IG", "CDX.NA.HY"):
        level = next(r for r in rows(report["daily"]) if r["name"] == name and r["trades"] > 20)
        trade = {"name": f"{name} 45", "date": "2025-12-31", "factor": 1}
        valued = cdscalc.mtm(**trade, curves=saved, rates=saved)
        assert valued.warnings == []
        assert one(valued)["par_spread_bp"] == near(level["median_spread_bp"], 1e-6)
        assert one(valued)["price"] == near(level["median_price"], 1e-4)
    assert "has no level on the tape" in refusal(
        cdscalc.mtm, **trade | {"name": "CDX IG 45 7Y"}, curves=saved
    )


def sample(**changes):
    """The first trade of the sample."""
    return {header: cells[0] for header, cells in columns_of("samples/tape.csv").items()} | {
        header.replace("_", " "): value for header, value in changes.items()
    }


def amendment(id_, original, action, **changes):
    ids = {"Dissemination_Identifier": id_, "Original_Dissemination_Identifier": original}
    return sample(**ids, Action_type=action, Event_timestamp=f"2026-12-19T0{id_}:00:00Z", **changes)


def test_amendments_across_files_give_one_trade():
    first = [amendment("2", "1", "CORR", **{"Spread-Leg_1": "0.0053"})]
    files = [first, [amendment("1", "900001", "MODI"), sample()], [sample()]]
    report = cdscalc.tape(files, flat_rate="4%")
    assert (one(report)["id"], one(report)["spread_bp"]) == ("900001", 53)
    assert report["left_out"]["rows"].tolist() == [2, 1]
    cancelled = cdscalc.tape([*files, [amendment("3", "2", "EROR")]], flat_rate="4%")
    assert not len(cancelled.results["id"])


def test_cash_alone_takes_the_days_reading_or_gives_both():
    trades = rows(cdscalc.tape("samples/tape.csv", flat_rate="4%").results)
    (by_cash,) = (t for t in trades if t["quote_source"] == "cash")
    assert by_cash["spread_bp"] == near(52.75, 1e-4)
    alone = one(cdscalc.tape([sample(**{"Spread-Leg_1": ""})], flat_rate="4%"))
    assert (alone["flag"], alone["other_spread_bp"]) == ("two readings", near(52, 1e-4))
    assert alone["spread_bp"] > 100 and np.isnan(alone["price"])


@pytest.mark.parametrize("junk", ["", "x", "-1", "0", "1e400", "9999-99-99", "1;2", "0001-01-01"])
def test_junk_in_any_cell_neither_stops_the_day_nor_moves_the_median(junk):
    table = columns_of("samples/tape.csv")
    for header, cells in table.items():
        report = cdscalc.tape(table | {header: [junk, *cells[1:]]}, flat_rate="4%")
        assert len(report.results["id"]) + report["left_out"]["rows"].sum() == len(cells)
        level = max(rows(report["daily"]), key=lambda row: row["trades"])
        assert 51.7 < level["low_spread_bp"] < level["high_spread_bp"] < 53.1, header


def test_other_commands_name_tape_whatever_is_mapped(day):
    mapped = {"column": "Spread-Leg 1=spread"}
    for function in (cdscalc.quote_convert, cdscalc.mtm, cdscalc.bootstrap):
        assert "cdscalc tape" in refusal(function, day("2025_12_31"), **MARKET, **mapped)
    assert "--rates" in refusal(cdscalc.tape, day("2025_12_31", "RATES"))
    assert "use mtm" in refusal(cdscalc.tape, ROOT / "samples/trades.csv")
    table = columns_of("samples/tape.csv")
    del table["Index factor"]
    assert "Index factor: the column is missing" in refusal(cdscalc.tape, table)


def test_a_report_that_a_spreadsheet_saved_is_refused():
    table = columns_of("samples/tape.csv")
    for change in ({"Execution Timestamp": "12/01/2026 13:05"}, {"Fixed rate-Leg 1": "0,01"}):
        assert "as it was published" in refusal(cdscalc.tape, table | change)


def test_the_cash_difference_is_on_the_notional_that_is_outstanding():
    # At a price of 107.25 the seller pays 7.25 points, and 89 days of 500bp from 21 September.
    terms = {"UPI_Underlier_Name": "CDX.NA.HY", "Fixed_rate-Leg_1": "0.05", "Index_factor": "0.96"}
    report = sample(**terms, **{"Spread-Leg_1": "0.010725"}, Other_payment_amount="2,000,000")
    trade = one(cdscalc.tape([report], flat_rate="4%"))
    cash = 25e6 * 0.96 * (0.0725 + 0.05 * 89 / 360)
    assert (trade["flag"], trade["cash_difference"]) == ("", near(cash - 2e6, 1e-6))


def test_a_days_levels_leave_out_the_flagged_trades():
    quotes = {"5": "0.0055", "1": "0.0052", "2": "0.0060", "3": "0.0050", "6": "0.0099"}
    reports = [
        sample(
            Dissemination_Identifier=hour,
            Execution_Timestamp=f"2026-12-18T1{hour}:00:00Z",
            Other_payment_amount="",
            **{"Spread-Leg_1": quote},
        )
        for hour, quote in quotes.items()
    ]
    (level,) = rows(cdscalc.tape(reports, flat_rate="4%")["daily"])
    spreads = [level[f"{which}_spread_bp"] for which in ("low", "median", "high", "last")]
    assert (level["trades"], level["notional"], spreads) == (5, 125e6, [50, 53.5, 60, 55])
