"""The curves in use against their earlier days, their other tenors and zero."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from cdscalc.arrays import Bools, Floats, Ints, group
from cdscalc.conventions.dates import resolve_maturity
from cdscalc.days import iso, term_label
from cdscalc.engine.bootstrap import CreditQuotes
from cdscalc.engine.curve_jumps import NO_QUOTE, Jumps, is_decimal_among_points, is_steep, jumps
from cdscalc.findings import Findings
from cdscalc.valuation.curves import NO_PILLAR, CreditCurves
from cdscalc.valuation.quote_checks import as_decimals, holds_decimals

_ZERO = 1e-12  # a spread that was solved for is never exactly that
_TIGHTEST = 0.0005  # the least spread of a sound curve that runs for some years
_SOME_YEARS = 3 * 365


class _Doubt(NamedTuple):
    rows: Ints  # of the curve file
    column: str
    message: Callable[[int], str]  # is given such a row


def warn_of_odd_curves(
    curves: CreditCurves | None, quotes: CreditQuotes, pillars: Ints, findings: Findings
) -> None:
    """Of fitted curves. `pillars` has the row of the file for each of their quotes."""
    if curves is not None and (pillars != NO_PILLAR).any():
        for doubt in _doubts(curves, quotes, pillars, findings.doubted_files):
            _warn(curves, doubt, findings)


def warn_of_odd_history(curves: CreditCurves, rows: Ints, since: int, findings: Findings) -> None:
    """Of some rows of the file, whose moves since a date are all in use."""
    date = curves.rows.date.values[rows]
    steps = _jumps(curves, rows)
    _warn(curves, _jumped(curves, rows[steps.is_jump[rows] & (date > since)], steps), findings)
    is_zero = curves.rows.spread.values[rows] == 0
    _warn(curves, _zeros(curves, rows[is_zero & (date >= since)]), findings)


def _doubts(
    curves: CreditCurves, quotes: CreditQuotes, pillars: Ints, doubted_files: set[str]
) -> Iterator[_Doubt]:
    """The most telling comes first."""
    is_used = pillars != NO_PILLAR
    used = pillars[is_used]
    if curves.date.min() < curves.date.max():
        steps = _jumps(curves, used)
        lasting = steps.lasting[used]
        yield _jumped(curves, lasting[lasting != NO_QUOTE], steps)
    spread = np.where(is_used, quotes.spread, np.nan)
    yield _zeros(curves, pillars[spread < _ZERO])
    tight = _too_tight(curves, quotes, pillars)
    is_said = curves.places(tight.rows).files.equals(*doubted_files)
    yield tight._replace(rows=tight.rows[~is_said])
    yield _too_steep(curves, spread, pillars)
    upfront = np.where(is_used, curves.rows.upfront.values[pillars], np.nan)
    if not np.isnan(upfront).all():
        yield _zero_upfronts(curves, upfront, pillars)
        yield _decimals(curves, pillars[np.abs(upfront) > 0], int(quotes.contracts.date[0]))
        yield _stray_decimals(curves, pillars[is_decimal_among_points(upfront)])


def _warn(curves: CreditCurves, doubt: _Doubt, findings: Findings) -> None:
    """A name is doubted once in a run, however often its curves are fitted."""
    if not len(doubt.rows):
        return
    rows = np.sort(doubt.rows)
    rows = rows[group(curves.curves.of[rows]).first]
    labels = [curves.label(curve) for curve in curves.curves.of[rows].tolist()]
    is_new = np.array([label not in findings.doubted_curves for label in labels])
    findings.doubted_curves.update(labels)
    checks = findings.for_rows(curves.places(rows))
    checks.warn(is_new, doubt.column, lambda at: doubt.message(int(rows[at])))


def _name(curves: CreditCurves, row: int) -> str:
    return curves.label(int(curves.curves.of[row])) or "the curve"


def _tenor(curves: CreditCurves, row: int) -> str:
    return term_label(int(curves.rows.tenor.values[row]))


def _jumps(curves: CreditCurves, used: Ints) -> Jumps:
    """A row for each of the file. Only the histories of the `used` rows are looked at."""
    rows = curves.rows
    history = curves.histories().of[curves.curves.of]
    is_wanted = np.bincount(history[used], minlength=len(history)) > 0
    is_upfront = rows.upfront.given
    level = np.where(is_upfront, rows.upfront.values, rows.spread.values)
    level = np.where(np.isnan(level), rows.hazard_rate.values, level)
    is_quoted: Bools = is_wanted[history] & ~rows.bad & (np.abs(level) > 0)

    # A row that is passed over is a series of its own, so that nothing is compared with it.
    series = group(history, rows.tenor.values, is_upfront.astype(np.int64)).of
    series = np.where(is_quoted, series, len(series) + np.arange(len(series)))
    coupon = np.where(is_upfront, rows.coupon.values, np.nan)
    return jumps(series, rows.date.values, np.where(is_quoted, level, 1.0), coupon)


def _jumped(curves: CreditCurves, rows: Ints, steps: Jumps) -> _Doubt:
    def message(row: int) -> str:
        before = _dated_quote(curves, int(steps.before[row]))
        return (
            f"{_name(curves, row)} moves at {_tenor(curves, row)} from {before} to"
            f" {_dated_quote(curves, row)}. Did the unit change? Write every day in one unit."
        )

    return _Doubt(rows, "", message)


def _dated_quote(curves: CreditCurves, row: int) -> str:
    rows = curves.rows
    if rows.upfront.given[row]:
        quote = f"{rows.upfront.values[row] * 100:,.6g} points"
    elif rows.spread.given[row]:
        quote = f"{rows.spread.values[row] * 1e4:,.6g}bp"
    else:
        quote = f"a hazard rate of {rows.hazard_rate.values[row] * 100:,.6g}%"
    return f"{quote} on {iso(rows.date.values[row])}"


def _zeros(curves: CreditCurves, rows: Ints) -> _Doubt:
    def message(row: int) -> str:
        return (
            f"{_name(curves, row)} has a spread of zero at {_tenor(curves, row)}, so it cannot"
            " default by then. Did a look-up fail? Fill in the quote, or leave it out."
        )

    return _Doubt(rows, "", message)


def _too_tight(curves: CreditCurves, quotes: CreditQuotes, pillars: Ints) -> _Doubt:
    """Curves whose every spread would be a usual one if it were in percent."""
    spread = curves.rows.spread.values
    is_tight = ((spread[pillars] < _TIGHTEST) | (pillars == NO_PILLAR)).all(1)
    is_long = quotes.maturity.max(1) >= quotes.contracts.date + _SOME_YEARS

    def message(row: int) -> str:
        written = f"{spread[row] * 1e4:.6g}"
        return (
            f"every spread of {_name(curves, row)} is under {_TIGHTEST * 1e4:g}bp, such as"
            f" {written}bp. Are they in percent? Then write {written}%, or pass --spread-unit pct."
        )

    first = pillars[is_tight & is_long, 0]
    return _Doubt(first[first != NO_PILLAR], "", message)


def _too_steep(curves: CreditCurves, spread: Floats, pillars: Ints) -> _Doubt:
    curve, column = np.nonzero(is_steep(spread))
    rows = pillars[curve, column]

    def message(row: int) -> str:
        at = int((rows == row).argmax())
        pair = slice(column[at] - 1, column[at] + 1)
        shorter, longer = (
            f"{quote * 1e4:,.6g}bp at {_tenor(curves, pillar)}"
            for quote, pillar in zip(spread[curve[at], pair], pillars[curve[at], pair], strict=True)
        )
        return (
            f"{_name(curves, row)} goes from {shorter} to {longer}. Is one in another unit?"
            " Write every tenor in one unit."
        )

    return _Doubt(rows, "", message)


def _zero_upfronts(curves: CreditCurves, upfront: Floats, pillars: Ints) -> _Doubt:
    """One contract may be exactly at par, but hardly a whole curve."""
    zeros = (upfront == 0).sum(1)
    is_all_zero = (zeros > 1) & (zeros == (pillars != NO_PILLAR).sum(1))

    def message(row: int) -> str:
        cure = "Did a look-up fail? Fill in the quotes."
        return f"is zero at every tenor of {_name(curves, row)}. {cure}"

    return _Doubt(pillars[is_all_zero, 0], "upfront", message)


def _decimals(curves: CreditCurves, used: Ints, today: int) -> _Doubt:
    """The whole column of a file tells its unit, with the curves that are not in use."""
    rows, files = curves.rows, curves.rows.places.files
    date = np.where(rows.date.given, rows.date.values, today)
    maturity = resolve_maturity(rows.maturity.values, date)
    in_decimals = []
    for file in files.take(used).present():
        upfront = np.where(files.equals(file) & ~rows.bad, rows.upfront.values, np.nan)
        if holds_decimals(upfront, rows.name.values, rows.coupon.values, date, maturity):
            in_decimals.append(file)
    doubted = used[files.take(used).equals(*in_decimals)]
    return _Doubt(doubted, "upfront", lambda row: as_decimals(rows.upfront.values[row]))


def _stray_decimals(curves: CreditCurves, rows: Ints) -> _Doubt:
    def message(row: int) -> str:
        points = curves.rows.upfront.values[row] * 100
        return (
            f"is read as {points:.6g} points, far from the tenors on either side of it. Is it a"
            f" decimal? Then write {points * 100:.6g}."
        )

    return _Doubt(rows, "upfront", message)
