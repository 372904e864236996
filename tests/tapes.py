"""Invented reports in DTCC's layout. Their cash is QuantLib's, on a known rate curve."""

import csv
import functools
import itertools
import math
import re

import QuantLib as ql

from tests import peer

HEADERS = [
    "Dissemination Identifier",
    "Original Dissemination Identifier",
    "Action type",
    "Event type",
    "Event timestamp",
    "Asset Class",
    "Execution Timestamp",
    "Effective Date",
    "Expiration Date",
    "Platform identifier",
    "Notional amount-Leg 1",
    "Notional currency-Leg 1",
    "Fixed rate-Leg 1",
    "Spread-Leg 1",
    "Spread notation-Leg 1",
    "Other payment amount",
    "Other payment type",
    "Other payment currency",
    "Index factor",
    "Underlier ID-Leg 1",
    "Underlying Asset Name",
    "UPI FISN",
    "UPI Underlier Name",
]


def report_name(date):
    return f"CFTC_CUMULATIVE_CREDITS_{date.replace('-', '_')}"


# By family: the currency, the coupon in basis points, and the recovery.
TERMS = {
    "CDX.NA.IG": ("USD", 100, 0.4),
    "CDX.NA.HY": ("USD", 500, 0.3),
    "ITRAXX EUROPE": ("EUR", 100, 0.4),
    "ITRAXX EUROPE CROSSOVER": ("EUR", 500, 0.4),
}
IG, HY, MAIN, CROSSOVER = TERMS
YEARS = (1, 2, 3, 4, 5, 7, 10)
ZERO_RATES = (0.043, 0.040, 0.038, 0.0375, 0.0378, 0.039, 0.041)
_ids = itertools.count(1001)


def rate_curve(date, zero_rates=ZERO_RATES):
    """Flat forwards through continuous zero rates at `YEARS`. The last forward goes on."""
    today = peer.start(date)
    days = [today, *(today + ql.Period(years, ql.Years) for years in YEARS)]
    logs = [
        0,
        *(-rate * (day - today) / 365 for rate, day in zip(zero_rates, days[1:], strict=True)),
    ]
    logs.append(logs[-1] + (logs[-1] - logs[-2]) * 3650 / (days[-1] - days[-2]))
    curve = ql.DiscountCurve([*days, days[-1] + 3650], list(map(math.exp, logs)), peer.ACT_365)
    return ql.YieldTermStructureHandle(curve)


@functools.cache
def upfront(date, family, maturity, spread, zero_rates=ZERO_RATES):
    """QuantLib's clean upfront for a quoted spread in basis points, per unit of notional."""
    _, coupon, recovery = TERMS[family]
    rates = rate_curve(date, zero_rates)
    return peer.convert(date, maturity, spread / 1e4, coupon / 1e4, recovery, rates)


def accrued(date, family, maturity):
    """Per unit of notional, and positive."""
    days = peer.day(date) + 1 - peer.schedule(date, maturity)[0]
    return TERMS[family][1] / 1e4 * days / 360


def report(date, family, maturity, *, spread=None, price=None, zero_rates=ZERO_RATES, **changes):
    """One new trade of 10 million. A keyword such as Index_factor replaces that column."""
    currency, coupon, _ = TERMS[family]
    points = 1 - price / 100 if price else upfront(date, family, maturity, spread, zero_rates)
    factor = float(changes.get("Index_factor") or 1)
    cash = 1e7 * factor * abs(points - accrued(date, family, maturity))
    time = f"{date}T14:00:00Z"
    cells = [
        *(str(next(_ids)), "", "NEWT", "TRAD", time, "CR", time, date, maturity, "XXXX"),
        *("10,000,000", currency, f"{coupon / 1e4:g}", f"{(price or spread) / 1e4:.8g}", "3"),
        *(f"{cash:.2f}", "UFRO", currency, "1", "", "", "NA/CDS Corp Idx", family),
    ]
    return changed(dict(zip(HEADERS, cells, strict=True)), **changes)


def changed(row, **changes):
    by_keyword = {re.sub(r"\W", "_", header): header for header in HEADERS}
    return row | {by_keyword[keyword]: str(cell) for keyword, cell in changes.items()}


def busy(date, family, maturity, *, spread=None, price=None, **others):
    """Five trades, whose median is the quote."""
    steps = (-0.2, -0.1, 0, 0.1, 0.2)
    if price:
        return [report(date, family, maturity, price=price + step / 10, **others) for step in steps]
    return [report(date, family, maturity, spread=spread + step, **others) for step in steps]


def write_days(folder, rows, quoting=csv.QUOTE_ALL):
    """A file for each day on which something was reported."""
    folder.mkdir(exist_ok=True)
    for date in {row["Event timestamp"][:10] for row in rows}:
        with (folder / f"{report_name(date)}.csv").open("w", newline="") as stream:
            writer = csv.DictWriter(stream, HEADERS, quoting=quoting, lineterminator="\n")
            writer.writeheader()
            writer.writerows(row for row in rows if row["Event timestamp"].startswith(date))
    return folder
