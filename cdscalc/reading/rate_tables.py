"""Rate curves from a table of tenors and rates."""

from __future__ import annotations

from functools import cache, partial

import numpy as np

from cdscalc.arrays import Floats, Groups, Ints, Labels, group
from cdscalc.conventions.dates import is_tenor
from cdscalc.conventions.days import DAYS, MONTHS, term_label
from cdscalc.conventions.rates import CONVENTIONS, Instrument, RateCurve, RateQuotes, government
from cdscalc.errors import refuse
from cdscalc.findings import Findings, RowChecks
from cdscalc.formats.dtcc import is_report
from cdscalc.formats.sheet import Sheet
from cdscalc.models.columns import Column, uniform
from cdscalc.models.rates import RatePoint
from cdscalc.models.record_columns import RateColumns
from cdscalc.reading.rate_layouts import as_long_table
from cdscalc.reading.reader import Reader
from cdscalc.reading.traded_rates import traded_curves

_FAMILIES = {"ois": 0, "deposit": 1, "swap": 1, "government": -1, "zero": 2, "discount": 2}


def read_rate_table(reader: Reader, sheet: Sheet, findings: Findings) -> list[RateCurve]:
    if is_report(sheet):
        return traded_curves(sheet)
    own, headers = findings.for_supporting_file(), reader.headers(RatePoint)
    reader.note_mappings(sheet, headers)
    sheet = as_long_table(sheet, headers)
    rows = _with_one_rate(reader.rows(RateColumns, sheet, own), sheet, own)
    field, checks = rows, own.for_rows(rows.places)
    kind, tenor = field.type.values, field.tenor.values
    checks.assume("type", ~field.type.given, "ois", kind)
    curves = group(field.currency.values.codes, field.date.values)
    rate = _in_decimals(field.rate, kind, curves, checks)
    _check_points(kind, tenor, rate, curves, checks)
    own.checkpoint()
    order = np.lexsort((tenor, curves.of))
    points = list(zip(*(v[order].tolist() for v in (kind.array(), tenor, rate)), strict=True))
    ends = np.cumsum(np.bincount(curves.of)).tolist()
    return [
        RateCurve(
            sheet.source,
            field.currency.values[first],
            int(field.date.values[first]),
            cache(partial(_quotes, sheet.source, points[start:end])),
            untyped=not field.type.origin[first],
        )
        for first, start, end in zip(curves.first, [0, *ends], ends, strict=False)
    ]


def _with_one_rate(rows: RateColumns, sheet: Sheet, findings: Findings) -> RateColumns:
    """The complete rows. A column called zero_rate or discount_factor also gives the type."""
    field, checks = rows, findings.for_rows(rows.places, rows.bad)
    present = [c for c in (field.rate, field.zero_rate, field.discount_factor) if c.in_file]
    if len(present) != 1:
        message = "needs exactly one of the columns rate, zero_rate and discount_factor."
        raise refuse(message, sheet.source, sheet.header_line)
    (rate,) = present
    checks.reject(~rate.given & checks.good, rate.name, "is blank. Fill it in, or remove the row.")
    for name, given in (("currency", field.currency.given), ("date", field.date.given)):
        checks.reject(~given & given.any(), name, "is blank. Fill it in on every row.")
    if rate.name != "rate":
        kind = uniform(rate.name.partition("_")[0], len(rows))
        rows = rows.having(field.type._replace(values=kind, origin=rate.origin))
    return rows.having(rate._replace(name="rate")).take(checks.good)


def _in_decimals(column: Column[Floats], kind: Labels, curves: Groups, checks: RowChecks) -> Floats:
    """Rates without a unit are all percent if any is large, and all decimals if each is small."""
    rate, bare = column.values, column.bare & ~kind.equals("discount")
    largest = np.abs(rate[bare]).max(initial=0)
    in_percent = largest > 0.5
    high, low = np.full(len(curves.first), -np.inf), np.full(len(curves.first), np.inf)
    np.maximum.at(high, curves.of[bare], rate[bare])
    np.minimum.at(low, curves.of[bare], rate[bare])
    high, low = high[curves.of], low[curves.of]
    if 0.2 < largest <= 0.5:
        unclear = np.abs(rate) > 0.2
    else:
        unclear = ~in_percent & ((low < -0.02) | (high - low > 0.06)) & (rate == high)
    checks.reject(
        bare & unclear,
        "rate",
        lambda row: (
            f"{rate[row]:g} could be {rate[row] * 100:g}% or {rate[row]:g}%. Write the"
            " rates with a % sign, or call the column rate_pct or rate_decimal."
        ),
    )
    if in_percent:
        checks.warn(
            bare & (rate > 0) & (rate <= 0.2) & ((high <= 0.2) | (high > 50 * rate) & (high > 2)),
            "rate",
            lambda row: f"{rate[row]:g} is read as {rate[row]:g}%, like the file's other rates.",
            "assumed-value",
        )
    return np.where(bare & in_percent, rate / 100, rate)


def _check_points(
    kind: Labels, tenor: Ints, rate: Floats, curves: Groups, checks: RowChecks
) -> None:
    factor = kind.equals("discount")
    checks.reject(factor & ((rate <= 0) | (rate > 3)), "rate", "a discount factor must be near 1.")
    checks.reject(~factor & ((rate < -0.2) | (rate > 2)), "rate", "is outside -20% to 200%.")
    family = kind.map(lambda name: _FAMILIES.get(name, 0), int)
    checks.reject(
        family != family[curves.first][curves.of],
        "type",
        "differs from the rest of its curve. Use ois; deposit and swap; or zero and discount.",
    )
    checks.reject((family < 2) & ~is_tenor(tenor), "tenor", "a par rate needs a tenor, like 5Y.")
    checks.reject(
        kind.equals("swap") & (tenor < MONTHS), "tenor", "a swap's tenor is in months or years."
    )
    checks.reject(
        (family < 2) & ((tenor == MONTHS) | (tenor == DAYS)), "tenor", "must be above zero."
    )
    points = group(curves.of, tenor, kind.equals("swap").astype(np.int64))
    first = points.leader
    checks.reject(
        points.repeated,
        "tenor",
        lambda row: (
            f"{term_label(int(tenor[row]))} is also on line {checks.places.lines[first[row]]}."
            " Remove one, or tell them apart by date or currency."
        ),
    )


def _quotes(source: str, points: list[tuple[str, int, float]], currency: str) -> RateQuotes:
    instruments = []
    for kind, tenor, _ in points:
        if _FAMILIES[kind] in (0, 1) and (currency, kind) not in CONVENTIONS:
            raise refuse(
                f"the conventions of {currency} {kind} rates are not known."
                " Give zero rates, discount factors or an ISDA XML file.",
                source,
            )
        instruments.append(_instrument(currency, kind, tenor))
    return RateQuotes(tuple(instruments), tuple(rate for _, _, rate in points))


@cache
def _instrument(currency: str, kind: str, tenor: int) -> Instrument:
    if kind == "government":
        return government(tenor)
    return Instrument(kind, tenor, *CONVENTIONS.get((currency, kind), ("ACT/365F", 12, 0)))
