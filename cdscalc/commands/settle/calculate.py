"""Which trades the event triggers, and what each of them pays."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np

from cdscalc.arrays import Bools, Floats, Ints, Labels, pct, scatter, take, texts
from cdscalc.commands.settle import SettleOptions
from cdscalc.commands.settle.columns import DeliverableColumns
from cdscalc.commands.settle.prices import BUCKETS, final_prices
from cdscalc.commands.settle.view import show
from cdscalc.commands.shared.trades import load_trades
from cdscalc.conventions.calendars import Calendar
from cdscalc.conventions.contracts import CONTRACTS
from cdscalc.conventions.dates import as_dates
from cdscalc.conventions.days import NO_DATE, iso
from cdscalc.conventions.events import restructuring_bucket
from cdscalc.engine.schedule import accrual
from cdscalc.errors import quoted, refuse, suggestion
from cdscalc.findings import Findings, RowChecks
from cdscalc.models.record_columns import MembershipColumns
from cdscalc.models.units import encoded
from cdscalc.reading.reader import Reader
from cdscalc.report import Result, take_rows
from cdscalc.spelling.text import name_key, near_names
from cdscalc.valuation.pools import Memberships, resolve_memberships
from cdscalc.valuation.rewriting import (
    on_entity,
    original_ids,
    require_found,
    trades_table,
    warn_of_near_names,
)
from cdscalc.valuation.terms import Terms
from cdscalc.valuation.trades import Trades

_LOOK_BACK = 60  # days
_SETTLED_BY = """id name side notional currency coupon maturity date effective_date frequency
    first_payment_date fixed_recovery factor seniority contract calendar trade_date"""


def calculate(file: Any, options: SettleOptions, reader: Reader, findings: Findings) -> Result:
    trades = load_trades(file, options, reader, findings)
    findings.checkpoint()
    trades, entity = on_entity(trades, options.entity)
    terms, event, checks = trades.terms, options.event, findings.for_rows(trades.terms.places)
    day, single = _event_date(encoded(options.event_date), terms.date[0]), terms.name.named(entity)
    weight, members = np.full(terms.size, np.nan), []
    if options.members is not None:
        known = resolve_memberships(
            reader.file(MembershipColumns, options.members, findings), findings
        )
        weight, members = _weights(terms, known, entity, findings), known.name.present()
    in_index = ~np.isnan(weight) & ~single
    require_found(entity, single | in_index, [*terms.name.present(), *members])

    clause = _clauses(terms, (single | in_index) & (event == "restructuring"), checks)
    warn_of_near_names(entity, terms, findings)
    first_day, is_standard = _first_accrual(terms)
    not_begun = (terms.effective_date > day) & ~is_standard
    obstacles = {
        "it is on another entity": ~single & ~in_index,
        "it matured before the event": terms.maturity < day,
        "its protection starts after the event, so it is knocked out": not_begun,
        f"it was dealt more than {_LOOK_BACK} days after the event": is_standard
        & (terms.trade_date > day + _LOOK_BACK),
        "its clause, XR, excludes restructuring": clause.equals("XR") & (event == "restructuring"),
    }
    causes = [
        f"{event} of the entity".replace("-", " "),
        f"{event} of an index member".replace("-", " "),
    ]
    reason = np.select(list(obstacles.values()), range(len(obstacles)), len(obstacles) + in_index)
    triggered = reason >= len(obstacles)
    _check_triggered(terms, day, triggered, np.where(in_index, weight, 0), checks)

    bucketed = triggered & clause.equals("MR", "MMR") & (event == "restructuring")
    bucket = _buckets(terms.maturity, day, bucketed, options, reader, findings)
    fixed = terms.fixed_recovery
    price = final_prices(terms, bucket, triggered & np.isnan(fixed), options, reader, findings)
    findings.checkpoint()
    price = np.where(triggered & ~np.isnan(fixed), fixed, price)
    settled = np.where(triggered, terms.notional * np.where(in_index, weight, terms.factor), 0)
    paid_to = _paid_to(take(terms, triggered))
    # A trade is repaid only the coupons that it paid.
    owed_to = np.maximum(day + 1, np.minimum(first_day[triggered], paid_to))
    days = scatter(owed_to - paid_to, triggered, 0)
    if (days < 0).any() and options.date is None:
        findings.warn(
            "is not given, so every coupon up to today is taken as paid, and rebated.", "--date"
        )
    protection = terms.sign * settled * np.maximum(1 - np.nan_to_num(price), 0)
    accrued = -terms.sign * settled * terms.coupon * days / 360
    results = {
        **terms.table("id name side notional currency coupon maturity date"),
        "event_date": as_dates(np.full(terms.size, day)),
        "triggered": triggered,
        "reason": texts([*obstacles, *causes])[reason],
        "bucket": bucket.array(),
        "settled_notional": settled,
        "final_price": pct(price),
        "protection_amount": protection,
        "accrued_days": days,
        "accrued": accrued,
        "rebate": np.where(days < 0, accrued, 0),
        "cash_amount": protection + accrued,
        "weight": np.where(in_index, weight, np.nan),
    }
    reduced = _reduced(trades, np.where(in_index & triggered, weight, 0), checks)
    left = take(reduced, ~(single & (triggered | not_begun)))
    used = [*_SETTLED_BY.split(), *["clause"] * (event == "restructuring")]
    for option in () if left.terms.size else reader.fills.keys() - used:
        findings.unused_option(option, "no trade is left to carry it")
    tables = {
        "results": results,
        "trades": trades_table(left, original_id=original_ids(left.terms.places)),
    }
    title = f"{str(event).replace('-', ' ').capitalize()} of {entity or 'the entity'}"
    return Result(tables, partial(show, results=take_rows(results, single | in_index), title=title))


def _clauses(terms: Terms, matters: Bools, checks: RowChecks) -> Labels:
    """Without the year of their definitions."""
    usual = terms.contract.relabel(lambda name: CONTRACTS[name or "SNAC"].clause)
    checks.warn(
        matters & terms.clause.equals(""),
        "clause",
        lambda row: f"is not given, and is taken as {usual[row]}, the usual one for its contract.",
    )
    checks.compare_with_unused(
        "clause", matters, usual, usual.relabel(lambda clause: clause + "14")
    )
    stated = terms.clause.relabel(lambda clause: clause.removesuffix("14"))
    return stated.replace(terms.clause.equals(""), usual)


def _check_triggered(
    terms: Terms, day: int, triggered: Bools, weight: Floats, checks: RowChecks
) -> None:
    checks.reject(
        triggered & (weight > terms.factor + 1e-9),
        "factor",
        lambda row: (
            f"is less than the member's weight of {weight[row]:g}. Has it been settled already?"
        ),
    )
    message = (
        "is after the event. It is settled as a standard contract, whose protection looks back."
    )
    checks.warn(triggered & (terms.trade_date > day), "trade_date", message)


def _paid_to(terms: Terms) -> Ints:
    """The first day that no coupon paid by `date` covers."""
    contracts = terms.contracts()
    date, maturity = contracts.date, contracts.maturity
    start = accrual(contracts._replace(date=np.minimum(date, maturity) - 1)).start
    return np.where(
        contracts.by_calendar(Calendar.following, maturity) <= date, maturity + 1, start
    )


def _first_accrual(terms: Terms) -> tuple[Ints, Bools]:
    """The day from which each trade has paid coupons, and whether it is a standard contract.

    A confirmation may state the standard first day. That is no later start of protection.
    """
    dated = terms.trade_date != NO_DATE
    then = take(terms, dated)
    contracts = then.on(then.trade_date).contracts()
    usual = scatter(accrual(contracts.standard(contracts.maturity)).start, dated, NO_DATE)
    stated = terms.effective_date != NO_DATE
    as_usual = dated & (terms.effective_date <= usual) & (terms.effective_date > usual - 5 * dated)
    return np.where(stated & ~as_usual, terms.effective_date, usual), ~stated | as_usual


def _event_date(day: int, date: int) -> int:
    if day == NO_DATE:
        raise refuse("is missing. Give the day of the credit event.", column="--event-date")
    if day > date:
        message = f"{iso(day)} is in the future: it is after {iso(date)}."
        raise refuse(f"{message} To rehearse an event, give a later --date.", column="--event-date")
    return day


def _weights(terms: Terms, members: Memberships, entity: str, findings: Findings) -> Floats:
    """The entity's weight in the index that each trade is on; NaN where it has none."""
    own = np.flatnonzero(members.name.named(entity))
    held = terms.name.present()
    checks, traded = findings.for_rows(members.places), members.indices.named(*held)
    checks.warn(
        members.name.named(entity) & ~traded,
        "index",
        lambda row: (
            f"{quoted(members.indices[row])} holds {entity}, but no trade is on it."
            + suggestion(members.indices[row], held)
        ),
    )
    checks.warn(
        members.name.equals(*near_names(entity, members.name.present())),
        "name",
        lambda row: f"{quoted(members.name[row])} is not taken for {quoted(entity)}.",
    )
    if not len(own):
        findings.unused_option("members", f"no index in it holds {quoted(entity)}")
    weights = {name_key(members.indices[row]): members.weight[row] for row in own}
    return terms.name.map(lambda name: weights.get(name_key(name), np.nan))


def _buckets(
    maturity: Ints,
    day: int,
    bucketed: Bools,
    options: SettleOptions,
    reader: Reader,
    findings: Findings,
) -> Labels:
    deliverables, by_seller = None, options.triggered_by == "seller"
    if options.deliverables is not None:
        deliverables = reader.file(
            DeliverableColumns, options.deliverables, findings
        ).maturity.values
    elif bucketed.any() and not by_seller:
        findings.warn("is not given, so no trade moves down a bucket.", "--deliverables")
    for option in () if bucketed.any() else ("triggered_by", "deliverables"):
        findings.unused_option(option, "no MR or MMR trade is triggered by a restructuring")
    position = restructuring_bucket(day, maturity, deliverables, by_seller=by_seller)
    return Labels(["", *BUCKETS], (position + 1) * bucketed)


def _reduced(trades: Trades, weight: Floats, checks: RowChecks) -> Trades:
    """With the settled weight taken off each index's factor."""
    if not weight.any():
        return trades
    checks.warn(
        (weight > 0) & trades.market.given, "", "its market quote is from before the event."
    )
    factor = np.maximum(np.round(trades.terms.factor - weight, 12), 0)
    present = trades.terms.present | {"factor"}
    return trades._replace(terms=trades.terms._replace(factor=factor, present=present))
