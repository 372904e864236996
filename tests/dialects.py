"""A small book, and the ways in which files spell it."""

import csv
import datetime
import gzip
import io
import json
import zipfile

from openpyxl import Workbook

import cdscalc
from tests.support import MARKET, rows

HEADER = ["id", "name", "side", "notional", "currency", "coupon", "maturity", "market_spread"]
BODY = [
    ["007", "Société Véligne", "buy", "10000000", "EUR", "100", "2031-12-20", "251.5"],
    ["008", "Orrin, Vale & Co", "sell", "2500000", "USD", "500", "2029-06-20", "1250"],
]


def text(header=HEADER, body=BODY, **dialect):
    stream = io.StringIO()
    csv.writer(stream, **{"lineterminator": "\n"} | dialect).writerows([header, *body])
    return stream.getvalue()


def changed(**columns):
    return [
        [
            columns[name][row] if name in columns else cell
            for name, cell in zip(HEADER, cells, strict=True)
        ]
        for row, cells in enumerate(BODY)
    ]


def valued(file, **options):
    results = cdscalc.mtm(file, **MARKET, risk=False, **options).results
    return rows({name: results[name] for name in ("id", "name", "side", "currency", "mtm")})


def zipped(members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return stream.getvalue()


def workbook(**sheets):
    """A cell is a value, or a value and its number format."""
    book = Workbook()
    book.remove(book.active)
    for title, lines in sheets.items():
        sheet = book.create_sheet(title)
        for row, cells in enumerate(lines, 1):
            for column, cell in enumerate(cells, 1):
                value, shown = cell if isinstance(cell, tuple) else (cell, None)
                written = sheet.cell(row, column, value)
                written.number_format = shown or written.number_format
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


RECORDS = [dict(zip(HEADER, cells, strict=True)) for cells in BODY]
TYPED = changed(
    id=[(7, "000"), (8, "000")],
    notional=[1e7, (2.5e6, '#,##0.0,,"mm"')],
    coupon=[(0.01, "0.00%"), (5, '0"%"')],
    maturity=[datetime.datetime(2031, 12, 20), datetime.date(2029, 6, 20)],
    market_spread=[251.5, 1250],
)
_BLOTTER = (
    "Trade ID|Reference Entity|Buy/Sell|Notional (mm)|Ccy|Fixed Rate (%)|Maturity Date|Mkt Spread"
)

FORMS = {
    "semicolons and decimal commas": text(
        body=changed(notional=["10.000.000,00", "2.500.000"], market_spread=["251,5", "1.250"]),
        delimiter=";",
    ),
    "tabs": text(delimiter="\t"),
    "bars": text(delimiter="|"),
    "sep line": "sep=;\n" + text(delimiter=";"),
    "all quoted": text(quoting=csv.QUOTE_ALL),
    "byte-order mark": text().encode("utf-8-sig"),
    "utf-16": text(delimiter="\t").encode("utf-16"),
    "utf-16 without a mark": text().encode("utf-16-be"),
    "windows-1252": text().encode("cp1252"),
    "crlf": text(lineterminator="\r\n"),
    "cr": text(lineterminator="\r"),
    "titles": "Credit blotter\nAs of close, London\n\n" + text(),
    "blank rows and columns": text(
        ["", *HEADER, ""], [["", *BODY[0], ""], [""] * 10, [], ["", *BODY[1], ""]]
    ),
    "comments": "# export\n" + text(body=[BODY[0], ["# sales"], BODY[1]]),
    "pandas index": text(["", *HEADER], [[at, *cells] for at, cells in enumerate(BODY)]),
    "total": text() + "Total,,,12500000,,,,\n",
    "blotter headers": text(
        _BLOTTER.split("|"), changed(notional=[10, 2.5], coupon=[1, 5], side="BS")
    ),
    "shouted headers": text([f" {name.upper().replace('_', ' ')} " for name in HEADER]),
    "separators and signs": text(body=changed(notional=["€10,000,000.00", "$2 500 000"])),
    "suffixes": text(
        body=changed(notional=["10mm", "2500k"], market_spread=["251.5 bps", "12.5%"])
    ),
    "brackets for minus": text(
        [*HEADER[:2], "x", *HEADER[3:]], changed(notional=["10,000,000", "(2,500,000)"])
    ),
    "decomposed accents": text().replace("é", "e\u0301"),
    "blanks": text([*HEADER, "fixed_recovery"], [[*BODY[0], "N/A"], [*BODY[1], "#N/A"]]),
    "gzip": gzip.compress(text().encode()),
    "zip": zipped({"export/trades.csv": text(), "__MACOSX/._trades.csv": "junk"}),
    "json": json.dumps(RECORDS, indent=1),
    "json lines": "\n".join(map(json.dumps, RECORDS)),
    "json columns": json.dumps({name: [record[name] for record in RECORDS] for name in HEADER}),
    "xlsx": workbook(Notes=[["Prepared for month end"]], Book=[["Blotter"], [], HEADER, *TYPED]),
    "xlsx of text": workbook(Sheet=[HEADER, *BODY, ["Total", None, None, "=SUM(D2:D3)"]]),
} | {
    f"dates like {first}": text(body=changed(maturity=[first, second]))
    for first, second in [
        ("20311220", "20290620"),
        ("20-Dec-31", "20-Jun-29"),
        ("20DEC2031", "20JUN2029"),
        ("20.12.2031", "20.6.2029"),
        ("Dec 20, 2031", "June 20, 2029"),
        ("2031-12-20T00:00:00Z", "2029-06-20 17:30"),
        ("48202", "47289"),
        ("20/12/2031", "20/06/2029"),
        ("12/20/31", "6/20/29"),
    ]
}
