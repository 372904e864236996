"""What-if questions about a book: moved markets and defaults."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from cdscalc.arrays import Array, Bools, Floats, group, texts
from cdscalc.days import iso
from cdscalc.engine.risk import default_exposure
from cdscalc.engine.shocks import Shock, Shocked, apply_shock
from cdscalc.findings import Findings
from cdscalc.models.results.mtm import ScenarioTables, ScenarioTotal, ScenarioTrade
from cdscalc.models.scenarios import Scenario
from cdscalc.tables import Table
from cdscalc.valuation.book import Book
from cdscalc.valuation.rewriting import require_found, warn_of_near_names
from cdscalc.valuation.risk import warn_unfit
from cdscalc.valuation.totals import Grouping
from cdscalc.valuation.trades import Valued


def scenario_tables(
    valued: Valued, scenarios: Sequence[Scenario], grouping: Grouping, findings: Findings
) -> ScenarioTables:
    """The change in clean value: by currency, by any groups, and of each trade."""
    terms = valued.trades.terms
    defaulted = [name for scenario in scenarios for name, _ in scenario.defaults]
    for name in defaulted:
        require_found(name, terms.is_on(name), terms.name.present(), "--scenario")
        warn_of_near_names(name, terms, findings)
    changes = [_change(valued.book, scenario, findings) for scenario in scenarios]
    labels = texts(scenario.label for scenario in scenarios)

    def totals(currency: Array, keys: Table | None, pnl: list[Floats]) -> ScenarioTotal:
        rows = np.tile(np.arange(len(currency)), len(scenarios))
        return ScenarioTotal(
            scenario=labels.repeat(len(currency)),
            currency=currency[rows],
            keys=keys.take(rows) if keys else None,
            pnl=np.concatenate(pnl),
        )

    of_trades = [valued.for_all(change) for change in changes]
    currency = valued.book.terms.currency
    currencies = group(currency.codes)
    of_currencies = [currencies.sum(change) for change in changes]
    of_groups = [grouping.groups.sum(change) for change in of_trades]
    each_scenario = [
        ScenarioTrade(scenario=scenario.label, row=np.arange(terms.size) + 1, trade=terms, pnl=pnl)
        for scenario, pnl in zip(scenarios, of_trades, strict=True)
    ]
    return ScenarioTables(
        scenarios=totals(currency.take(currencies.first).array(), None, of_currencies),
        scenario_totals=totals(grouping.currency, grouping.keys, of_groups)
        if grouping.keys
        else None,
        scenario_trades=ScenarioTrade.stacked(each_scenario),
    )


def _change(book: Book, scenario: Scenario, findings: Findings) -> Floats:
    """The change in each live trade's clean value."""
    terms = book.terms
    column = f"scenario {scenario.label}"
    if scenario.defaults and (scenario.recovery is not None or scenario.recovery_shift):
        message = "moves the recovery of every name. For one name's own, write default=NAME@10%."
        findings.warn(message, column)
    shock = Shock(
        spread_scale=scenario.spread_scale,
        spread_shift=scenario.spread_shift,
        rate_shift=scenario.rate_shift,
        recovery_shift=scenario.recovery_shift,
        recovery=scenario.recovery,
    )
    shocked = apply_shock(book.positions, book.quotes, book.rates, shock)
    change = shocked.upfront - book.upfront

    survives = np.ones(terms.size, bool)
    for name, recovery in scenario.defaults:
        quotes = shocked.quotes
        if recovery is not None:
            quotes = quotes._replace(recovery=np.full(len(quotes.recovery), recovery))
        defaults = terms.is_on(name)
        change = np.where(defaults, default_exposure(book.positions, quotes, book.upfront), change)
        survives &= ~defaults

    _warn_of_limits(book, shocked, survives, column, findings)
    warn_unfit(terms, column, change, findings)
    return np.asarray(terms.exposure * change)


def _warn_of_limits(
    book: Book, shocked: Shocked, survives: Bools, column: str, findings: Findings
) -> None:
    """Say where the curves of the names that survive could not move as far as was asked."""
    terms, curve = book.terms, book.positions.curve

    def warn(pillars: Bools, what: str) -> None:
        affected = np.asarray(pillars.any(1))[curve] & survives
        if affected.any():
            row = int(affected.argmax())
            day = iso(book.quotes.maturity[curve[row], pillars[curve[row]].argmax()])
            message = f"{terms.name[row] or 'the curve'} {what.format(day=day)}."
            findings.for_rows(terms.places).warn(affected, column, message)

    warn(shocked.floored, "would go below zero at {day}, and is floored there")
    warn(shocked.clipped, "fits no hazard rate at {day}, and takes the nearest that does")
    warn(
        shocked.recovery_limited[:, None],
        "would have a recovery outside 0% to 99%, and is held within",
    )
