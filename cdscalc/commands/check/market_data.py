"""The rules on credit and rate curves, and the valuation that other rules need."""

from __future__ import annotations

import numpy as np

from cdscalc.arrays import kept
from cdscalc.commands.check.audit import Audit
from cdscalc.commands.check.loading import Loaded
from cdscalc.conventions.days import NO_DATE
from cdscalc.valuation.credit import fit_every_curve
from cdscalc.valuation.rates import NO_RATES, stale_rates
from cdscalc.valuation.trades import Trades, Valued, value_trades


def check_curves(loaded: Loaded, audit: Audit) -> None:
    """Curves in a FILE are all fitted; those of --curves only where a trade uses them."""
    (rates, book), date = loaded.market, loaded.date
    if not rates.dated and (book is None or not book.rows.date.given.any()):
        audit.skip("stale-market-data", "No credit or rate curve has a date.")
    _check_age_of_rates(loaded, audit)
    if book is None:
        audit.skip("curve-arbitrage", "There are no credit curves.")
        return
    files = book.places(book.first).files
    wanted = np.flatnonzero(files.equals(*loaded.curve_files) | (loaded.trades is None))
    audit.attempt(lambda: fit_every_curve(book, rates, wanted, audit, date))
    for problem in (problem for problem in audit.problems if problem.rule == NO_RATES):
        audit.skip("curve-arbitrage", f"A curve is not fitted: {problem.message}", warn=True)
    audit.problems[:] = [problem for problem in audit.problems if problem.rule != NO_RATES]
    latest = wanted[book.is_latest()[wanted]]
    book.warn_if_stale(latest, np.full(len(latest), date), audit)


def _check_age_of_rates(loaded: Loaded, audit: Audit) -> None:
    """In the currencies of the trades, or else in all."""
    rates, trades = loaded.market.rates, loaded.trades
    for currency in rates.currencies if trades is None else trades.terms.currency.present():
        choice = rates.choose(currency, loaded.date) if currency in rates.currencies else ""
        if not isinstance(choice, str) and choice.date != NO_DATE:
            audit.warnings.append(stale_rates(currency, choice, loaded.date))


def value_what_can_be(loaded: Loaded, trades: Trades, audit: Audit) -> Valued | None:
    market, own, good = loaded.market, trades.market.given, np.ones(trades.terms.size, bool)
    if loaded.unread - {"rates"}:
        audit.skip("missing-curve", "A file that may hold curves could not be read.")
        return None
    if market.curves is not None:
        # A trade that lacks rates as well must still be told that it has no curve.
        needs_curve = ~own & trades.terms.is_live
        good[needs_curve] = market.curves.match(kept(trades.terms, needs_curve), audit) >= 0
    elif not own.any():
        audit.skip("missing-curve", "There are no credit curves.")
        return None
    valued = audit.attempt(lambda: value_trades(kept(trades, good), market, audit))
    if not loaded.why_unvalued:
        audit.problems[:] = [
            p._replace(rule="missing-curve") if p.rule == NO_RATES else p for p in audit.problems
        ]
    return valued and valued._replace(rows=np.flatnonzero(good)[valued.rows])
