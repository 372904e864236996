"""Tell trade, curve and rate files apart by their content, and read each one."""

from __future__ import annotations

import os
from functools import partial
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from cdscalc.arrays import stack
from cdscalc.commands.check import CheckOptions
from cdscalc.commands.check.audit import Audit
from cdscalc.commands.check.terms import check_ids
from cdscalc.commands.shared.market import credit_curves, load_pillars, load_rates
from cdscalc.commands.shared.trades import valuation_date
from cdscalc.conventions.days import NO_DATE
from cdscalc.conventions.rates import RateCurve
from cdscalc.engine.discount import Rates
from cdscalc.errors import refuse
from cdscalc.formats.dtcc import is_report
from cdscalc.formats.files import File, folder_files, open_path, unpack
from cdscalc.formats.sheet import Sheet
from cdscalc.formats.sources import format_of, is_folder, is_path, read_files
from cdscalc.models.curves import CurvePoint
from cdscalc.models.fields import QUOTE
from cdscalc.models.rates import RatePoint
from cdscalc.models.record_columns import TradeColumns
from cdscalc.models.trades import Trade
from cdscalc.reading.headers import tenor_column
from cdscalc.reading.rates import read_rates
from cdscalc.reading.reader import Reader
from cdscalc.valuation.book import Market
from cdscalc.valuation.rates import UNFIT_RATES, RateCurves
from cdscalc.valuation.trades import Trades, resolve_trades

_IN_A_FOLDER = (".csv", ".tsv", ".xlsx", ".json", ".jsonl", ".xml", ".fpml", ".gz", ".zip")


class Loaded(NamedTuple):
    trades: Trades | None
    market: Market
    date: int  # of the valuation
    curve_files: set[str]  # whose every curve is checked, used or not
    unread: set[str]  # the kinds of which some file could not be read
    seen: dict[str, int]

    @property
    def why_unvalued(self) -> str:
        """Why no value may be compared with a booked one; empty if they may."""
        if self.unread:
            return "Some market data could not be read."
        if self.market.rates.built_in:
            return "Amounts are not checked on the built-in rate. Give rates, or --flat-rate."
        return ""


def load(sources: list[Any], options: CheckOptions, reader: Reader, audit: Audit) -> Loaded:
    found: dict[str, list[Any]] = {"trades": [], "curves": [], "rates": []}
    opened, unread = _opened(sources, options.limits, reader.inputs), set()
    for source in opened.values():
        kinds = audit.attempt(partial(_classify, reader, source))
        for kind, content in kinds or ():
            found[kind].append(content)
        if kinds is None:
            unread.add("unknown")

    held = audit.for_supporting_file()
    curves = [
        audit.attempt(partial(load_pillars, [sheet], options, reader, held))
        for sheet in found["curves"]
    ]
    rates = [audit.attempt(partial(_fitting_rates, reader, s, audit)) for s in found["rates"]]
    unread |= {kind for kind, parts in (("curves", curves), ("rates", rates)) if None in parts}
    # A hook passes every changed file, including those that the options name.
    others = [s for s in options.curves if not (is_path(s) and os.path.realpath(s) in opened)]
    pillars = [*load_pillars(others, options, reader, held), *chain(*filter(None, curves))]
    rate_book = load_rates(options, reader, audit, [*chain(*filter(None, rates))])
    market = Market(rate_book, credit_curves(pillars, held))

    date = valuation_date(options, reader)
    read = [
        audit.attempt(partial(reader.main, TradeColumns, sheet, audit)) for sheet in found["trades"]
    ]
    books = [rows for rows in read if rows is not None]
    if books:
        check_ids(stack([rows.places for rows in books]), audit)
    resolved = [audit.attempt(partial(resolve_trades, rows, date, audit)) for rows in books]
    trades = _together([part for part in resolved if part is not None])
    if trades is not None and trades.terms.size:
        date = int(trades.terms.date.max())
    seen = {
        "trade": sum(map(len, books)),
        "credit curve": len(market.curves or ()),
        "rate file": len(found["rates"]),
    }
    curve_files = {sheet.source for sheet in found["curves"]}
    return Loaded(
        trades, market, reader.today if date == NO_DATE else date, curve_files, unread, seen
    )


def _together(parts: list[Trades]) -> Trades | None:
    if not parts:
        return None
    whole = stack(parts)
    calendars = {name: days for part in parts for name, days in part.terms.calendars.items()}
    market = whole.market._replace(in_file=any(part.market.in_file for part in parts))
    return whole._replace(terms=whole.terms._replace(calendars=calendars), market=market)


def _opened(sources: list[Any], limits: Any, inputs: list[str]) -> dict[object, Any]:
    """A path that is missing is bad usage, not a finding. A file that is named twice is one."""
    opened: dict[object, Any] = {}
    for source in sources:
        if not is_path(source):
            opened[id(source)] = source
            continue
        name = os.fspath(source)
        paths = folder_files(name, *_IN_A_FOLDER) if is_folder(name) else [name]
        if not paths:
            raise refuse("holds no file to check.", name)
        for path in paths:
            opened.setdefault(os.path.realpath(path), open_path(path, inputs))
    if is_path(limits):
        opened.pop(os.path.realpath(limits), None)
    return opened


def _classify(reader: Reader, source: Any) -> list[tuple[str, Any]]:
    if not isinstance(source, File):
        return [_by_headers(reader, source)]
    files = unpack(source)
    if not files:
        raise refuse("holds no file to read.", source.name)
    xml = [file for file in files if format_of(file) == "xml"]
    # ISDA's zip files hold a disclaimer beside the curve.
    if rates := [file for file in xml if b"interestRateCurve" in file.head().replace(b"\0", b"")]:
        files = [file for file in xml if file not in rates]
    sheets = [_by_headers(reader, partial(read_files, file.name, [file])) for file in files]
    return [*(("rates", file) for file in rates), *sheets]


def _by_headers(reader: Reader, source: Any) -> tuple[str, Sheet]:
    kinds = (Trade, CurvePoint, RatePoint)
    sheet = reader.open(source, *kinds, main=True)
    trade, curve, rate = (reader.headers(record).names(sheet) for record in kinds)
    quoted = curve & {"tenor", "maturity"} and curve & {*QUOTE, *CurvePoint.layout.last_resorts}
    if is_report(sheet):
        return "rates", sheet
    if trade & {"notional", "side"}:
        return "trades", sheet
    if quoted or any(map(tenor_column, sheet.headers)):
        return "curves", sheet
    if rate & {"rate", "zero_rate", "discount_factor"} and "name" not in trade:
        return "rates", sheet
    if trade & {"id", "coupon", "maturity"}:
        return "trades", sheet
    message = (
        "is not a file of trades (side, notional), curves (tenor and spread, or 1Y, 5Y) or rates"
        " (tenor, rate). Check its header."
    )
    raise refuse(message, sheet.source, sheet.header_line)


def _fitting_rates(reader: Reader, source: File | Sheet, audit: Audit) -> list[RateCurve]:
    curves = read_rates(reader, source, audit)
    every = RateCurves(curves).every_curve()
    dates = np.array([reader.today if c.date == NO_DATE else c.date for c in every], np.int64)
    for position in np.flatnonzero(Rates([choice.quotes for choice in every], dates).failed):
        raise refuse(UNFIT_RATES, every[position].source)
    return curves
