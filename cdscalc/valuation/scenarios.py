"""What-if questions about a book: moved markets and defaults."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from cdscalc.arrays import Array, Floats, group, texts
from cdscalc.conventions.days import iso
from cdscalc.engine.bootstrap import fit
from cdscalc.engine.risk import default_exposure, position_legs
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
    for name, _ in (default for scenario in scenarios for default in scenario.defaults):
        require_found(name, terms.name.named(name), terms.name.present(), "--scenario")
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
    terms, quotes, curve = book.terms, book.quotes, book.positions.curve
    column, checks = f"scenario {scenario.label}", findings.for_rows(terms.places)
    recovery = quotes.recovery + scenario.recovery_shift
    if scenario.recovery is not None:
        recovery = np.full(len(recovery), scenario.recovery)
    if scenario.defaults and (scenario.recovery is not None or scenario.recovery_shift):
        message = "moves the recovery of every name. For one name's own, write default=NAME@10%."
        findings.warn(message, column)
    spread = quotes.spread * scenario.spread_scale + scenario.spread_shift
    moved = quotes._replace(spread=np.maximum(spread, 0), recovery=np.clip(recovery, 0, 0.99))
    discount = book.rates.shifted([scenario.rate_shift])
    found = fit(moved, discount, clip=True)
    legs = position_legs(book.positions, discount, found.hazards)
    change = legs.upfront(terms.coupon, book.positions.payout_recovery(moved)) - book.upfront
    gone = np.zeros(terms.size, bool)
    for name, own in scenario.defaults:
        paid = moved if own is None else moved._replace(recovery=np.full(len(recovery), own))
        gone |= (named := terms.name.named(name))
        change = np.where(named, default_exposure(book.positions, paid, book.upfront), change)

    for where, what in (
        (spread < 0, "would go below zero at {}, and is floored there"),
        (found.clipped, "fits no hazard rate at {}, and takes the nearest that does"),
        (
            (recovery != moved.recovery)[:, None],
            "would have a recovery outside 0% to 99%, and is held within",
        ),
    ):
        hit = np.asarray(where.any(1))[curve] & ~gone
        if hit.any():
            row = int(hit.argmax())
            day = iso(quotes.maturity[curve[row], where[curve[row]].argmax()])
            checks.warn(hit, column, f"{terms.name[row] or 'the curve'} {what.format(day)}.")
    warn_unfit(terms, column, change, findings)
    return np.asarray(terms.exposure * change)
