"""Rate curves from a table of tenors and rates."""

from __future__ import annotations

from functools import cache, partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from cdscalc.arrays import Floats, Groups, Ints, Labels, group
from cdscalc.conventions.dates import is_tenor
from cdscalc.conventions.rates import CONVENTIONS, Instrument, RateCurve, RateQuotes, government
from cdscalc.days import DAYS, MONTHS, term_label
from cdscalc.errors import refuse
from cdscalc.findings import Findings, RowChecks
from cdscalc.formats.dtcc import is_report
from cdscalc.formats.sheet import Sheet
from cdscalc.models.columns import NumberColumn, uniform
from cdscalc.models.rates import RatePoint
from cdscalc.models.record_columns import RateColumns
from cdscalc.reading.reader import Reader
from cdscalc.reading.traded_rates import traded_curves
from cdscalc.reading.wide import long_rates

# Only the types of one family can make a curve together.
_FAMILIES = {
    "ois": "ois",
    "deposit": "swap",
    "swap": "swap",
    "government": "government",
    "zero": "zero",
    "discount": "zero",
}
_TYPE_OF_COLUMN = {"zero_rate": "zero", "discount_factor": "discount"}

_LOWEST_RATE = -0.2
_HIGHEST_RATE = 2
_HIGHEST_DISCOUNT_FACTOR = 3

# Rates that have no unit are percent if the largest is above the first of these. They are
# decimals if it is no more than the second, and if each curve is one that a market could have.
_SURELY_PERCENT = 0.5
_HIGHEST_DECIMAL = 0.2
_LOWEST_DECIMAL = -0.02
_WIDEST_DECIMAL_CURVE = 0.06
# Among percents, a small rate may be a stray decimal if its curve rises so many times, so high.
_STRAY_MULTIPLE = 50
_STRAY_BESIDE_PERCENT = 2


def read_rate_table(reader: Reader, sheet: Sheet, findings: Findings) -> list[RateCurve]:
    if is_report(sheet):
        return traded_curves(sheet)
    if sheet.layout and sheet.layout.name == "bank-of-england" and "fwd" in sheet.title:
        raise refuse("holds forward rates. Choose the sheet 'spot curve'.", sheet.source)
    file_findings = findings.for_supporting_file()
    headers = reader.headers(RatePoint, sheet)
    reader.note_mappings(sheet, headers)
    sheet = long_rates(sheet, headers)
    rows = _with_one_rate(reader.rows(RateColumns, sheet, file_findings), sheet, file_findings)

    checks = file_findings.for_rows(rows.places)
    kind = rows.type.values
    checks.assume("type", ~rows.type.given, "ois", kind)
    curves = group(rows.currency.values.codes, rows.date.values)
    rate = _in_decimals(rows.rate, kind, curves, checks)
    _check_rates(kind, rate, checks)
    _check_instruments(kind, rows.tenor.values, curves, checks)
    file_findings.checkpoint()
    return _as_curves(sheet.source, rows, rate, curves)


def _with_one_rate(rows: RateColumns, sheet: Sheet, findings: Findings) -> RateColumns:
    """The complete rows. A column called zero_rate or discount_factor also gives the type."""
    checks = findings.for_rows(rows.places, rows.bad)
    choices = (rows.rate, rows.zero_rate, rows.discount_factor)
    in_file = [column for column in choices if column.in_file]
    if len(in_file) != 1:
        message = "needs exactly one of the columns rate, zero_rate and discount_factor."
        raise refuse(message, sheet.source, sheet.header_line)
    (rate,) = in_file
    checks.reject(~rate.given & checks.good, rate.name, "is blank. Fill it in, or remove the row.")
    for column in (rows.currency, rows.date):
        if column.given.any():
            checks.reject(~column.given, column.name, "is blank. Fill it in on every row.")
    if rate.name in _TYPE_OF_COLUMN:
        kind = uniform(_TYPE_OF_COLUMN[rate.name], len(rows))
        rows = rows.having(rows.type._replace(values=kind, origin=rate.origin))
    return rows.having(rate._replace(name="rate")).take(checks.good)


def _in_decimals(column: NumberColumn, kind: Labels, curves: Groups, checks: RowChecks) -> Floats:
    """Rates without a unit are all percent if any is large, and all decimals if each is small."""
    rate = column.values
    is_bare = column.bare & ~kind.equals("discount")
    largest = np.abs(rate[is_bare]).max(initial=0)
    bare_rate = np.where(is_bare, rate, np.nan)
    curve_high = curves.extreme(np.fmax, bare_rate)[curves.of]

    if largest > _SURELY_PERCENT:
        is_small = is_bare & (rate > 0) & (rate <= _HIGHEST_DECIMAL)
        is_dwarfed = (curve_high > _STRAY_MULTIPLE * rate) & (curve_high > _STRAY_BESIDE_PERCENT)
        checks.warn(
            is_small & ((curve_high <= _HIGHEST_DECIMAL) | is_dwarfed),
            "rate",
            lambda row: f"{rate[row]:g} is read as {rate[row]:g}%, like the file's other rates.",
            "assumed-value",
        )
        return np.where(is_bare, rate / 100, rate)

    if largest > _HIGHEST_DECIMAL:
        is_unclear = np.abs(rate) > _HIGHEST_DECIMAL
    else:
        curve_low = curves.extreme(np.fmin, bare_rate)[curves.of]
        is_odd = (curve_low < _LOWEST_DECIMAL) | (curve_high - curve_low > _WIDEST_DECIMAL_CURVE)
        is_unclear = is_odd & (rate == curve_high)
    checks.reject(
        is_bare & is_unclear,
        "rate",
        lambda row: (
            f"{rate[row]:g} could be {rate[row] * 100:g}% or {rate[row]:g}%. Write the"
            " rates with a % sign, or call the column rate_pct or rate_decimal."
        ),
    )
    return rate


def _check_rates(kind: Labels, rate: Floats, checks: RowChecks) -> None:
    is_factor = kind.equals("discount")
    is_odd_factor = (rate <= 0) | (rate > _HIGHEST_DISCOUNT_FACTOR)
    checks.reject(is_factor & is_odd_factor, "rate", "a discount factor must be near 1.")
    is_odd_rate = (rate < _LOWEST_RATE) | (rate > _HIGHEST_RATE)
    checks.reject(~is_factor & is_odd_rate, "rate", "is outside -20% to 200%.")


def _check_instruments(kind: Labels, tenor: Ints, curves: Groups, checks: RowChecks) -> None:
    family = kind.relabel(lambda name: _FAMILIES.get(name, "ois"))
    checks.reject(
        family.codes != family.codes[curves.leader],
        "type",
        "differs from the rest of its curve. Use ois; deposit and swap; or zero and discount.",
    )
    is_par_rate = ~family.equals("zero")
    is_swap = kind.equals("swap")
    has_no_length = (tenor == MONTHS) | (tenor == DAYS)
    checks.reject(is_par_rate & ~is_tenor(tenor), "tenor", "a par rate needs a tenor, like 5Y.")
    checks.reject(is_swap & (tenor < MONTHS), "tenor", "a swap's tenor is in months or years.")
    checks.reject(is_par_rate & has_no_length, "tenor", "must be above zero.")
    # A deposit and a swap may have the same tenor.
    points = group(curves.of, tenor, is_swap.astype(np.int64))
    first_line = checks.places.lines[points.leader]
    checks.reject(
        points.repeated,
        "tenor",
        lambda row: (
            f"{term_label(int(tenor[row]))} is also on line {first_line[row]}."
            " Remove one, or tell them apart by date or currency."
        ),
    )


class _Points(NamedTuple):
    """A file's quotes, curve after curve, each from its shortest tenor."""

    source: str
    kinds: list[str]
    tenors: list[int]
    rates: list[float]


def _as_curves(source: str, rows: RateColumns, rate: Floats, curves: Groups) -> list[RateCurve]:
    """A file may hold years of curves, so each one's quotes are put together only if needed."""
    order = np.lexsort((rows.tenor.values, curves.of))
    points = _Points(
        source,
        kinds=rows.type.values.array()[order].tolist(),
        tenors=rows.tenor.values[order].tolist(),
        rates=rate[order].tolist(),
    )
    quotes = cache(partial(_quotes, points))
    edges = [0, *np.cumsum(np.bincount(curves.of)).tolist()]
    currencies = rows.currency.values.take(curves.first).array().tolist()
    dates = rows.date.values[curves.first].tolist()
    are_untyped = (~rows.type.given[curves.first]).tolist()
    return [
        RateCurve(source, currency, date, partial(quotes, start, end), untyped=is_untyped)
        for currency, date, (start, end), is_untyped in zip(
            currencies, dates, pairwise(edges), are_untyped, strict=True
        )
    ]


def _quotes(points: _Points, start: int, end: int, currency: str) -> RateQuotes:
    instruments = []
    for kind, tenor in zip(points.kinds[start:end], points.tenors[start:end], strict=True):
        if kind in ("ois", "deposit", "swap") and (currency, kind) not in CONVENTIONS:
            raise refuse(
                f"the conventions of {currency} {kind} rates are not known."
                " Give zero rates, discount factors or an ISDA XML file.",
                points.source,
            )
        instruments.append(_instrument(currency, kind, tenor))
    return RateQuotes(tuple(instruments), tuple(points.rates[start:end]))


@cache
def _instrument(currency: str, kind: str, tenor: int) -> Instrument:
    if kind == "government":
        return government(tenor)
    if kind in ("zero", "discount"):
        return Instrument(kind, tenor)
    return Instrument(kind, tenor, *CONVENTIONS[currency, kind])
