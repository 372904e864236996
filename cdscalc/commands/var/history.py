"""The moves of every pillar in use, from a file of dated curves."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from cdscalc.arrays import Bools, Floats, Ints, group, take
from cdscalc.commands.var import VarOptions
from cdscalc.conventions.dates import resolve_maturity
from cdscalc.days import NO_DATE, iso
from cdscalc.engine.historical_var import Levels, Moves
from cdscalc.errors import refuse
from cdscalc.findings import Findings, RowChecks
from cdscalc.models.columns import uniform
from cdscalc.output.wording import counted
from cdscalc.valuation.book import Book, Market
from cdscalc.valuation.curve_checks import warn_of_odd_history
from cdscalc.valuation.curves import CreditCurves
from cdscalc.valuation.quotes import Quotes, convert_quotes
from cdscalc.valuation.rates import RateCurves, attach_rates
from cdscalc.valuation.terms import resolve_terms, unmatured

_LONGEST_GAP = 7  # days
_MOST_GAPS_NAMED = 3
_LARGEST_STEP = 30  # times the day before's quote, beyond which the unit must have changed


class History(NamedTuple):
    dates: Ints  # on which each move ended
    moves: Moves


class _Series(NamedTuple):
    """A series is one tenor of one curve, through time.

    Those that the book needs are numbered. One more, which is empty, stands for all the others.
    """

    empty: int
    of_quote: Ints  # a row for each row of the file
    of_pillar: Ints  # a row for each curve of the book, and a column per pillar
    of_proxy: Ints  # the same shape


def read_history(book: Book, market: Market, options: VarOptions, findings: Findings) -> History:
    curves = market.curves
    if curves is None or (curves.date == NO_DATE).any():
        raise refuse("needs curves with a column date, for many days.", column="--curves")
    today = book.terms.date[0]
    dates = np.unique(curves.date[curves.date <= today])[-(options.window + options.days) :]
    if not len(dates):
        raise refuse(f"has no date up to {iso(today)}. Check --date.", column="--curves")
    is_needed = _pillars_in_use(book)
    series = _series(book, curves, is_needed, options.proxy)

    rows = np.flatnonzero((series.of_quote != series.empty) & (curves.rows.date.values <= today))
    curves.release_problems(np.unique(curves.curves.of[rows]), findings)
    checks = findings.for_rows(curves.places(rows))
    quote_date, quote_series = curves.rows.date.values[rows], series.of_quote[rows]
    _reject_repeats(quote_series, quote_date, checks)
    spread = _quoted_spreads(curves, rows, market.rates, findings)
    levels = Levels.of(dates, series.empty + 1, quote_date, quote_series, spread)
    is_relative = options.shift == "relative"
    _check_levels(levels, checks, is_relative=is_relative)
    warn_of_odd_history(curves, rows, dates[0], findings)
    _warn_of_gaps(levels, dates, findings)

    changes = levels.changes(options.days, is_relative=is_relative)
    moves = Moves(changes, series.of_pillar, is_relative)
    if not (moves.has_gaps & is_needed).any():
        findings.unused_option("proxy", "every curve has a whole history")
    moves = moves.filled_from(series.of_proxy)
    _reject_short_histories(book, moves.has_gaps & is_needed, dates[0], options.proxy, findings)
    return History(dates[options.days :], moves)


def _pillars_in_use(book: Book) -> Bools:
    has_trades = np.zeros(len(book.credit.pillars), bool)
    has_trades[book.positions.curve] = True
    return np.asarray((book.quotes.maturity != NO_DATE) & has_trades[:, None])


def _series(book: Book, curves: CreditCurves, is_needed: Bools, proxy: str | None) -> _Series:
    # Both hold rows of the file, or -1 where there is none.
    pillars = book.credit.pillars
    proxies = np.full(pillars.shape, -1) if proxy is None else _proxy_pillars(book, curves, proxy)
    in_file = group(curves.histories().of[curves.curves.of], curves.rows.tenor.values)
    wanted_rows = np.r_[pillars[is_needed & (pillars >= 0)], proxies[proxies >= 0]]
    wanted = np.unique(in_file.of[wanted_rows])
    empty = len(wanted)
    number = np.full(len(in_file.first), empty)
    number[wanted] = np.arange(len(wanted))
    of_quote = number[in_file.of]
    return _Series(
        empty=empty,
        of_quote=of_quote,
        of_pillar=np.where(pillars >= 0, of_quote[pillars], empty),
        of_proxy=np.where(proxies >= 0, of_quote[proxies], empty),
    )


def _proxy_pillars(book: Book, curves: CreditCurves, proxy: str) -> Ints:
    """For each pillar, the row of the proxy's senior curve that is nearest in maturity."""
    first_trade = take(book.terms, slice(1))
    on_proxy = first_trade.renamed(uniform(proxy, 1))._replace(
        currency=uniform(curves.only_currency(proxy) or first_trade.currency[0], 1),
        clause=uniform("", 1),
        seniority=uniform("senior", 1),
    )
    trial = Findings(keep_going=True)
    (curve,) = curves.match(on_proxy, trial)
    if curve < 0:
        raise refuse(trial.problems[0].message, column="--proxy")
    rows = curves.pillars[curve][curves.pillars[curve] >= 0]
    maturity = resolve_maturity(curves.rows.maturity.values[rows], on_proxy.date.repeat(len(rows)))
    distance = np.abs(np.maximum(book.quotes.maturity, 0)[..., None] - maturity)
    return np.asarray(rows[distance.argmin(-1)])


def _reject_repeats(series: Ints, date: Ints, checks: RowChecks) -> None:
    quotes = group(series, date)
    checks.reject(
        quotes.repeated,
        "date",
        lambda row: (
            f"{iso(date[row])} is repeated: this quote is also on line"
            f" {checks.places.lines[quotes.leader[row]]}. Remove one."
        ),
    )
    checks.findings.checkpoint()


def _quoted_spreads(
    curves: CreditCurves, rows: Ints, rates: RateCurves, findings: Findings
) -> Floats:
    """An upfront or a price is converted on its own day, at the nearest rates."""
    spread: Floats = curves.rows.spread.values[rows]
    is_priced = np.isnan(spread)
    if not is_priced.any():
        return spread
    priced = curves.rows.take(rows[is_priced])
    quotes = Quotes.of(priced.spread, priced.upfront, priced.price)
    checks = findings.for_rows(priced.places)
    checks.reject(~quotes.given, "hazard_rate", "cannot be moved. A history needs quotes.")
    # Only the problems are passed on, since every old date would warn of its rates.
    unreported = Findings()
    live = unmatured(resolve_terms(priced, unreported), unreported)
    rated = attach_rates(live, rates, unreported, later=True)
    findings.problems += unreported.problems
    findings.checkpoint()
    terms, discount = rated.terms, rated.rates.curves
    converted = convert_quotes(
        quotes, terms.coupon, terms.recovery, rated.contracts, discount, checks
    )
    findings.checkpoint()
    spread[is_priced] = converted.spread
    return spread


def _check_levels(levels: Levels, checks: RowChecks, *, is_relative: bool) -> None:
    """`checks` are of the quotes."""
    quotes = np.arange(checks.places.size)
    step = levels.changes(1, is_relative=True)
    jumps = (step > _LARGEST_STEP) | ((step < 1 / _LARGEST_STEP) & (step > 0))
    checks.reject(
        np.isin(quotes, levels.quote[1:][jumps]),
        "spread",
        f"is over {_LARGEST_STEP} times the day before's, or under that share of it."
        " Did the unit change?",
    )
    if is_relative:
        is_zero = np.isin(quotes, levels.quote[levels.spread == 0])
        message = "is zero, so it has no relative move. Pass --shift absolute."
        checks.reject(is_zero, "spread", message)
    checks.findings.checkpoint()


def _warn_of_gaps(levels: Levels, dates: Ints, findings: Findings) -> None:
    for before in np.flatnonzero(np.diff(dates) > _LONGEST_GAP)[:_MOST_GAPS_NAMED].tolist():
        gap = f"{iso(dates[before])} to {iso(dates[before + 1])}"
        findings.warn(f"the history has a gap from {gap}, which counts as one day's move.")
    if levels.repeats:
        times = counted(levels.repeats, "time")
        findings.warn(f"where a quote is missing, the last one is repeated: {times}.")


def _reject_short_histories(
    book: Book, lacks_moves: Bools, start: int, proxy: str | None, findings: Findings
) -> None:
    """`lacks_moves` is of each pillar. Only the first trade on such a curve is named."""
    curve = book.positions.curve
    is_short = np.asarray(lacks_moves.any(1))
    cure = "The proxy has none either." if proxy else "Pass --proxy NAME, or a shorter --window."
    findings.for_rows(book.terms.places).reject(
        is_short[curve] & ~group(curve).repeated,
        "name",
        f"has no history back to {iso(start)}. {cure}",
    )
    findings.checkpoint()
