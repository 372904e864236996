"""A year of invented reports, as wide and as busy as DTCC's, and the time that --tape takes."""

import csv
import io
import os
import shutil
import zipfile

import numpy as np

import cdscalc
from tests.benchmarks.inputs import DATE
from tests.benchmarks.measuring import cdscalc_process
from tests.tapes import HEADERS, report_name

ROWS_A_DAY = 2_600
_COLUMNS = 110
# The spread of each 5Y on the run, its coupon, its share of the trades, and whether it is a price.
_FAMILIES = {
    "CDX.NA.IG": (55, 100, 0.28, False),
    "CDX.NA.HY": (340, 500, 0.28, True),
    "CDX.EM": (170, 100, 0.04, True),
    "ITRAXX EUROPE": (58, 100, 0.19, False),
    "ITRAXX EUROPE CROSSOVER": (300, 500, 0.16, False),
    "ITRAXX EUROPE SENIOR FINANCIALS": (62, 100, 0.04, False),
    "ITRAXX EUROPE SUB FINANCIALS": (105, 100, 0.01, False),
}
_MONTHS = np.array([60, 54, 48, 42, 36, 30, 24, 18, 114, 120])
_SHARES = np.array([860, 80, 12, 6, 6, 4, 4, 3, 5, 20]) / 1000


def _day(random, date, market, count, first_id):
    family = random.choice(len(_FAMILIES), count, p=[terms[2] for terms in _FAMILIES.values()])
    level, coupon, _, by_price = np.array(list(_FAMILIES.values()))[family].T
    name = np.array(list(_FAMILIES), object)[family]
    months = random.choice(_MONTHS, count, p=_SHARES)
    spread = (level * market * (months / 60) ** 0.7 * random.normal(1, 0.005, count)).round(4)
    notional = random.integers(1, 100, count) * 1e6
    terms = {"maturity": [f"{count}M" for count in months], "factor": 1, "notional": notional}
    rates = {"flat_rate": f"{3 + market:.4f}%", "date": date, "risk": False}
    priced = cdscalc.quote_convert(name=name, spread=spread, **terms, **rates).results
    seconds = np.sort(random.integers(7 * 3600, 21 * 3600, count))
    time = [f"{moment}Z" for moment in np.datetime64(date, "s") + seconds]
    ids = [f"{first_id + row}000000101" for row in range(count)]
    is_correction = random.random(count) < 0.1
    is_correction[0] = False
    quote = np.where(by_price, priced["price"], spread) / 1e4
    return {
        "Dissemination Identifier": ids,
        "Original Dissemination Identifier": np.where(is_correction, np.roll(ids, 1), ""),
        "Action type": np.where(is_correction, "CORR", "NEWT"),
        "Event type": np.where(is_correction, "", "TRAD"),
        "Event timestamp": time,
        "Asset Class": ["CR"] * count,
        "Execution Timestamp": time,
        "Effective Date": [str(np.datetime64(date) + 1)] * count,
        "Expiration Date": priced["maturity"].astype(str),
        "Platform identifier": ["XXXX"] * count,
        "Notional amount-Leg 1": [f"{amount:,.0f}" for amount in notional],
        "Notional currency-Leg 1": priced["currency"],
        "Fixed rate-Leg 1": [f"{rate / 1e4:g}" for rate in coupon],
        "Spread-Leg 1": [f"{value:.8f}" for value in quote],
        "Spread notation-Leg 1": ["3"] * count,
        "Other payment amount": [f"{abs(cash):.5f}" for cash in priced["cash_amount"]],
        "Other payment type": ["UFRO"] * count,
        "Other payment currency": priced["currency"],
        "Index factor": ["1"] * count,
        "UPI FISN": ["NA/CDS Corp Idx"] * count,
        "UPI Underlier Name": name,
    }


def _write(folder, date, columns):
    headers = [*HEADERS, *(f"Other field {n}" for n in range(_COLUMNS - len(HEADERS)))]
    count = len(columns["Action type"])
    others = (["false" if n % 7 == 0 else ""] * count for n in range(len(headers)))
    cells = [columns.get(header, other) for header, other in zip(headers, others, strict=True)]
    text = io.StringIO()
    csv.writer(text, quoting=csv.QUOTE_ALL).writerows([headers, *zip(*cells, strict=True)])
    name = report_name(date)
    with zipfile.ZipFile(folder / f"{name}.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(f"{name}.csv", text.getvalue())


def write_year(folder, days=252, rows=ROWS_A_DAY):
    random = np.random.default_rng(9)
    folder.mkdir()
    markets = np.exp(np.cumsum(random.normal(0, 0.02, days)))
    for number, date in enumerate(np.busday_offset(DATE, np.arange(1 - days, 1)).astype(str)):
        first_id = 2_000_000_000 + number * rows
        _write(folder, date, _day(random, date, markets[number], rows, first_id))


def a_year(bench):
    folder, cache = bench.folder / "market", bench.folder / "cache"
    rows = max(bench.size(ROWS_A_DAY), 100)
    write_year(folder, rows=rows)
    names = np.array(["CDX IG", "CDX HY", "iTraxx Main", "iTraxx Crossover"], object)
    maturities = np.array(["2029-12-20", "2031-06-20", "2031-12-20"], object)
    trades = {"name": names.repeat(3), "maturity": np.tile(maturities, 4)}
    book = [bench.file("in", trades), "--side=sell", "--notional=10mm", "--date", DATE]
    os.environ["CDSCALC_CACHE"] = str(cache)

    def row(work, command, runs):
        cost = cdscalc_process(runs, command, *book, "--tape", folder)
        print(f"| {work} | {cost.seconds:.1f} s | {cost.megabytes:,.0f} MB |", flush=True)

    row(f"`pnl --tape`, 252 days of {rows:,} reports, the first time", "pnl", 1)
    row("the same, the next time", "pnl", bench.runs)
    row("`var --tape` on them", "var", bench.runs)
    shutil.rmtree(cache)
