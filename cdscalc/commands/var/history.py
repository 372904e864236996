"""The moves of every pillar in use, from a file of dated curves."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from cdscalc.arrays import Bools, Floats, Ints, group, take
from cdscalc.commands.var import VarOptions
from cdscalc.commands.var.chaining import Chains, chainable, warn_of_rolls
from cdscalc.commands.var.quotes import check_levels, quoted_spreads, reject_repeats
from cdscalc.conventions.dates import resolve_maturity
from cdscalc.conventions.indices import five_year_maturities, index_terms, is_index
from cdscalc.days import NO_DATE, iso
from cdscalc.engine.historical_var import Levels, Moves, over_days
from cdscalc.errors import refuse
from cdscalc.findings import Findings
from cdscalc.models.columns import uniform
from cdscalc.output.wording import counted
from cdscalc.valuation.book import Book, Market
from cdscalc.valuation.curve_checks import warn_of_odd_history
from cdscalc.valuation.curves import NO_CURVE, NO_PILLAR, CreditCurves
from cdscalc.valuation.rates import RateCurves

_LONGEST_GAP = 7  # days
_MOST_GAPS_NAMED = 3


class History(NamedTuple):
    dates: Ints  # on which each move ended
    moves: Moves


def read_history(book: Book, market: Market, options: VarOptions, findings: Findings) -> History:
    curves = market.curves
    if curves is None or (curves.date == NO_DATE).any():
        cure = "Leave out those without." if options.tape else "For indices, pass --tape."
        raise refuse(f"needs curves with a column date, for many days. {cure}", column="--curves")
    today = book.terms.date[0]
    dates = np.unique(curves.date[curves.date <= today])[-(options.window + options.days) :]
    if not len(dates):
        raise refuse(f"has no date up to {iso(today)}. Check --date.", column="--curves")

    # Both hold rows of the file, or NO_PILLAR where there is none.
    is_needed = _pillars_in_use(book)
    pillars = np.where(is_needed, _with_levels_for_own_quotes(book, curves), NO_PILLAR)
    proxies = np.full(pillars.shape, NO_PILLAR)
    if options.proxy is not None:
        proxies = _proxy_pillars(book, curves, options.proxy)
    wanted = np.setdiff1d(np.r_[pillars.ravel(), proxies.ravel()], NO_PILLAR)
    is_chained = chainable(curves)[wanted]
    past = _Past(curves, market.rates, dates, today, options, findings)
    no_moves = np.full((max(len(dates) - options.days, 0), 1), np.nan)
    changes = np.hstack(
        [past.by_tenor(wanted[~is_chained]), past.by_contract(wanted[is_chained]), no_moves]
    )
    _warn_of_gaps(dates, findings)

    # The last column is empty, and NO_PILLAR picks it.
    column = np.full(len(curves.rows) + 1, len(wanted))
    column[np.r_[wanted[~is_chained], wanted[is_chained]]] = np.arange(len(wanted))
    moves = Moves(changes, column[pillars], options.shift == "relative")
    if not (moves.has_gaps & is_needed).any():
        findings.unused_option("proxy", "every curve has a whole history")
    moves = moves.filled_from(column[proxies])
    _reject_short_histories(book, moves, is_needed, dates[0], options.proxy, findings)
    return History(dates[options.days :], moves)


class _Past(NamedTuple):
    """Its methods give the moves of some pillars, which are rows of the file, a column each."""

    curves: CreditCurves
    rates: RateCurves
    dates: Ints
    today: int
    options: VarOptions
    findings: Findings

    def by_tenor(self, pillars: Ints) -> Floats:
        """Each follows the same tenor of its own curve."""
        curves, findings = self.curves, self.findings
        in_file = group(curves.histories().of[curves.curves.of], curves.rows.tenor.values)
        wanted, of_pillar = np.unique(in_file.of[pillars], return_inverse=True)
        rows = self._usable(np.isin(in_file.of, wanted))
        checks = findings.for_rows(curves.places(rows))
        date, series = curves.rows.date.values[rows], np.searchsorted(wanted, in_file.of[rows])
        reject_repeats(series, date, checks)
        spread = quoted_spreads(curves, rows, self.rates, findings)
        levels = Levels.of(self.dates, len(wanted), date, series, spread)
        is_relative = self.options.shift == "relative"
        check_levels(levels, checks, is_relative=is_relative)
        warn_of_odd_history(curves, rows, self.dates[0], findings)
        warn_of_rolls(curves, rows, self.dates[0], findings)
        if levels.repeats:
            times = counted(levels.repeats, "time")
            findings.warn(f"where a quote is missing, the last one is repeated: {times}.")
        return levels.changes(self.options.days, is_relative=is_relative)[:, of_pillar]

    def by_contract(self, pillars: Ints) -> Floats:
        """Each follows its own contract of an index, and before that its forerunners."""
        curves, findings, days = self.curves, self.findings, self.options.days
        if not len(pillars):
            return np.zeros((max(len(self.dates) - days, 0), 0))
        families = curves.indices.family.take(pillars).present()
        rows = self._usable(chainable(curves) & curves.indices.family.equals(*families))
        spread = quoted_spreads(curves, rows, self.rates, findings)
        is_relative = self.options.shift == "relative"
        chains = Chains(curves, rows, spread, self.dates, findings, is_relative=is_relative)
        checks = findings.for_rows(curves.places(chains.rows))
        check_levels(chains.levels, checks, is_relative=is_relative)
        warn_of_odd_history(curves, rows, self.dates[0], findings)
        chained = [chains.steps(pillar) for pillar in pillars.tolist()]
        if unknown_days := sorted({day for _, breaks in chained for day in breaks}):
            findings.warn(
                f"an index is taken not to move on {counted(len(unknown_days), 'day')}, such as"
                f" {iso(unknown_days[0])}, when no one contract has a quote and one the day before."
            )
        steps = np.column_stack([steps for steps, _ in chained])
        return over_days(steps, days, is_relative=is_relative)

    def _usable(self, is_wanted: Bools) -> Ints:
        """The rows up to today. Any fault in their curves is reported."""
        rows = np.flatnonzero(is_wanted & (self.curves.rows.date.values <= self.today))
        self.curves.release_problems(np.unique(self.curves.curves.of[rows]), self.findings)
        self.findings.checkpoint()
        return rows


def _pillars_in_use(book: Book) -> Bools:
    has_trades = np.zeros(len(book.credit.pillars), bool)
    has_trades[book.positions.curve] = True
    return np.asarray((book.quotes.maturity != NO_DATE) & has_trades[:, None])


def _with_levels_for_own_quotes(book: Book, curves: CreditCurves) -> Ints:
    """The book's pillars. A trade on an index with its own quote takes its level's history."""
    pillars = book.credit.pillars.copy()
    curve = book.positions.curve
    rows = np.flatnonzero((book.first_pillar == NO_PILLAR) & is_index(book.terms.name))
    if len(rows) and curves.is_traded.any():
        matched = curves.match(take(book.terms, rows), Findings(keep_going=True))
        is_level = (matched != NO_CURVE) & curves.is_traded[matched]
        pillars[curve[rows[is_level]], 0] = curves.first[matched[is_level]]
    return pillars


def _proxy_pillars(book: Book, curves: CreditCurves, proxy: str) -> Ints:
    """For each pillar, the row of the proxy's senior curve that is nearest in maturity."""
    first_trade = take(book.terms, slice(1))
    name = uniform(proxy, 1)
    currency = curves.only_currency(proxy) or getattr(index_terms(proxy), "currency", "")
    on_proxy = first_trade.renamed(name)._replace(
        currency=uniform(currency or first_trade.currency[0], 1),
        maturity=five_year_maturities(name, first_trade.date),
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


def _warn_of_gaps(dates: Ints, findings: Findings) -> None:
    for before in np.flatnonzero(np.diff(dates) > _LONGEST_GAP)[:_MOST_GAPS_NAMED].tolist():
        gap = f"{iso(dates[before])} to {iso(dates[before + 1])}"
        findings.warn(f"the history has a gap from {gap}, which counts as one day's move.")


def _reject_short_histories(
    book: Book, moves: Moves, is_needed: Bools, start: int, proxy: str | None, findings: Findings
) -> None:
    """`is_needed` is of each pillar. Only the first trade on such a curve is named."""
    curve = book.positions.curve
    is_short = np.asarray((moves.has_gaps & is_needed).any(1))
    known = int((~np.isnan(moves.changes)).sum(0)[moves.series[is_needed]].min(initial=1 << 30))
    window = f", or --window {known}" if known else ""
    cure = "The proxy has none either." if proxy else f"Pass --proxy NAME{window}."
    findings.for_rows(book.terms.places).reject(
        is_short[curve] & ~group(curve).repeated,
        "name",
        f"has no history back to {iso(start)}. {cure}",
    )
    findings.checkpoint()
