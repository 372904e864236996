"""ICE Clear Credit's settlement prices, as a sheet of quotes or of curves."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from cdscalc.conventions.dates import standard_maturity
from cdscalc.conventions.indices import INDICES, USUAL_YEARS, series_start
from cdscalc.days import iso
from cdscalc.errors import Problem, refuse
from cdscalc.formats.sheet import Cells, Sheet
from cdscalc.spelling.indices import index_name
from cdscalc.spelling.text import as_text, is_blank, squeeze

# Such as ACME.SNRFOR.USD.XR14.100.2031-06-20.
_SINGLE_NAME = re.compile(
    r"(?P<ticker>.+)\.(?P<seniority>\w+)\.(?P<currency>[A-Z]{3})\.(?P<clause>\w+)"
    r"\.(?P<coupon_bp>\d+)\.(?P<maturity>\d{4}-\d\d-\d\d)"
)

_COMMON_HEADERS = ("date", "name", "seniority", "currency", "coupon_bp", "maturity", "price")
_HEADERS = {
    "quotes": (*_COMMON_HEADERS, "id"),
    "curves": (*_COMMON_HEADERS, "short_name", "clause", "for_coupon_bp", "version"),
}


class _Listing(NamedTuple):
    """One row of ICE's list, with its cells as they are."""

    line: int
    instrument: object
    name: object
    date: object
    price: object


class _Price(NamedTuple):
    """A listing with its instrument's terms, under the headers that cdscalc reads."""

    line: int
    id: str
    date: object
    price: object
    name: str
    seniority: str
    currency: str
    coupon_bp: str
    maturity: str
    short_name: str | None = None
    clause: str | None = None
    version: int = 0  # of an index
    for_coupon_bp: str | None = None


_curve_of = attrgetter("date", "name", "seniority", "currency", "clause")


def is_ice_list(sheet: Sheet) -> bool:
    return {"instrumentname", "eodprice"} <= set(map(squeeze, sheet.headers))


def settlement_prices(sheet: Sheet, kind: str) -> Sheet:
    """`kind` is that of the file that was wanted."""
    if kind not in _HEADERS:
        message = "is a list of ICE's settlement prices. Give it to quote-convert, or as --curves."
        raise refuse(message, sheet.source)
    prices, unpriced_lines, unknown_lines = [], [], []
    for listing in _listings(sheet):
        price = _single_name_price(listing) or _index_price(listing)
        if price is None:
            unknown_lines.append(listing.line)
        elif is_blank(as_text(listing.price)):
            unpriced_lines.append(listing.line)
        else:
            prices.append(price)
    if not prices:
        raise refuse("has no price of a known instrument.", sheet.source)
    if kind == "curves":
        prices = [pillar for curve in _curves(prices) for pillar in _for_each_coupon(curve)]

    converted = _as_sheet(sheet.source, _HEADERS[kind], prices)
    converted.header_line = sheet.header_line
    converted.faults = sheet.faults
    converted.notes = [
        *sheet.notes,
        *_skipped("has no price", sheet.source, unpriced_lines),
        *_skipped("names no known instrument", sheet.source, unknown_lines),
    ]
    return converted


def _listings(sheet: Sheet) -> Iterable[_Listing]:
    columns = dict(zip(map(squeeze, sheet.headers), sheet.columns, strict=True))

    def cells(key: str) -> list[object]:
        if key not in columns:
            return [None] * len(sheet.lines)
        return [columns[key].values[code] for code in columns[key].codes.tolist()]

    keys = ("instrumentname", "name", "clearingdate", "eodprice")
    return map(_Listing, sheet.lines.tolist(), *map(cells, keys))


def _single_name_price(listing: _Listing) -> _Price | None:
    instrument = as_text(listing.instrument)
    terms = _SINGLE_NAME.fullmatch(instrument)
    if not terms:
        return None
    return _Price(
        line=listing.line,
        id=instrument,
        date=listing.date,
        price=listing.price,
        name=as_text(listing.name) or terms["ticker"],
        seniority=terms["seniority"],
        currency=terms["currency"],
        coupon_bp=terms["coupon_bp"],
        maturity=terms["maturity"],
        short_name=terms["ticker"],
        clause=terms["clause"],
    )


def _index_price(listing: _Listing) -> _Price | None:
    instrument = as_text(listing.instrument)
    index = index_name(instrument)
    if not index or not index.series:
        return None
    terms = INDICES[index.family]
    months = 12 * (index.years or USUAL_YEARS)
    maturity = standard_maturity(np.array([series_start(instrument)]), np.array([months]))
    return _Price(
        line=listing.line,
        id=instrument,
        date=listing.date,
        price=listing.price,
        name=f"{index.family} {index.series}",
        seniority="senior",
        currency=terms.currency,
        coupon_bp=f"{terms.coupon * 1e4:g}",
        maturity=iso(maturity.item()),
        version=index.version,
    )


def _curves(prices: Sequence[_Price]) -> list[list[_Price]]:
    """An index is listed once for each default that it has had. Only its latest version counts."""
    latest: dict[object, int] = defaultdict(int)
    for price in prices:
        latest[_curve_of(price)] = max(latest[_curve_of(price)], price.version)
    curves: dict[object, list[_Price]] = defaultdict(list)
    for price in prices:
        if price.version == latest[_curve_of(price)]:
            curves[_curve_of(price)].append(price)
    return list(curves.values())


def _for_each_coupon(pillars: list[_Price]) -> list[_Price]:
    """Where a maturity has two coupons, a curve for each, which borrows the pillars it lacks."""
    coupons = sorted({pillar.coupon_bp for pillar in pillars})
    by_maturity = {pillar.maturity: pillar for pillar in pillars}
    if len(coupons) == 1 or len(by_maturity) == len(pillars):
        return pillars
    split = []
    for coupon in coupons:
        quoted = [pillar for pillar in pillars if pillar.coupon_bp == coupon]
        maturities = {pillar.maturity for pillar in quoted}
        borrowed = [pillar for pillar in by_maturity.values() if pillar.maturity not in maturities]
        split += [pillar._replace(for_coupon_bp=coupon) for pillar in quoted + borrowed]
    return split


def _as_sheet(source: str, headers: Sequence[str], prices: Sequence[_Price]) -> Sheet:
    columns = [Cells.of([getattr(price, header) for price in prices]) for header in headers]
    return Sheet(source, list(headers), columns, np.array([price.line for price in prices]))


def _skipped(cause: str, source: str, lines: Sequence[int]) -> list[Problem]:
    """One note, on the first line, speaks for them all."""
    if not lines:
        return []
    others = f" like {len(lines) - 1:,} more" if len(lines) > 1 else ""
    return [Problem(f"{cause}, and is skipped{others}.", source, lines[0], rule="")]
