"""The terms of contracts, with every default settled: all that pricing knows of a row."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from cdscalc.arrays import Bools, Floats, Ints, Labels, frozen, group, kept
from cdscalc.conventions import calendars
from cdscalc.conventions.calendars import Calendar
from cdscalc.conventions.contracts import CONTRACTS, SUBORDINATED, default_contract
from cdscalc.conventions.dates import is_tenor, resolve_maturity
from cdscalc.conventions.days import NO_DATE, iso
from cdscalc.conventions.indices import COUPONS_KNOWN_FROM, index_term, is_index, tenor_start
from cdscalc.engine.schedule import Contracts, accrued_coupon
from cdscalc.findings import Findings, Places, RowChecks
from cdscalc.models.columns import Columns, uniform
from cdscalc.models.record_columns import TradeColumns
from cdscalc.models.trades import Trade
from cdscalc.report import Table
from cdscalc.spelling.dates import MOST_YEARS
from cdscalc.spelling.indices import index_name
from cdscalc.valuation.tables import echo, in_percent

LONGEST_LIFE = round((MOST_YEARS + 0.26) * 365.25)  # days


class Terms(NamedTuple):
    """A CDS per row. Amounts are decimals, and what does not apply is NaN, NO_DATE or empty."""

    places: Places
    name: Labels
    red_code: Labels
    currency: Labels
    seniority: Labels
    clause: Labels
    contract: Labels
    calendar: Labels
    date: Ints
    trade_date: Ints
    maturity: Ints
    effective_date: Ints
    first_payment_date: Ints
    frequency: Ints
    sign: Floats  # 1 for a buyer of protection
    notional: Floats
    factor: Floats
    coupon: Floats
    recovery: Floats
    fixed_recovery: Floats
    own_recovery: Bools  # stated, and so not replaced by a curve's
    own_calendar: Bools
    calendars: Mapping[str, Calendar]  # those that the user named
    present: frozenset[str]  # the fields that the user mentioned

    @property
    def size(self) -> int:
        return self.places.size

    @property
    def side(self) -> Labels:
        return Labels(["buy", "sell"], (self.sign < 0).astype(np.int64))

    @property
    def is_live(self) -> Bools:
        return self.maturity > self.date

    @property
    def exposure(self) -> Floats:
        """The notional that is still outstanding, positive for a buyer of protection."""
        return self.sign * self.notional * self.factor

    def accrued(self, days: Ints) -> Floats:
        return accrued_coupon(-self.exposure * self.coupon, days)

    def contracts(self, rates: Ints | None = None) -> Contracts:
        """The engine's view. `rates` is each row's discount curve; dates alone need none."""
        used = group(self.calendar.codes)
        names = (self.calendar[row] for row in used.first)
        return Contracts(
            date=self.date,
            maturity=self.maturity,
            effective=self.effective_date,
            first_payment=self.first_payment_date,
            months=12 // self.frequency,
            calendar=used.of,
            rates=uniform(0, self.size) if rates is None else rates,
            calendars=tuple(self.calendars.get(n) or calendars.named(n) for n in names),
        )

    def on(self, date: Ints) -> Terms:
        """The same contracts as they stood, or will stand, on other days."""
        usual = usual_calendar(self.currency, date)
        return self._replace(date=date, calendar=self.calendar.replace(~self.own_calendar, usual))

    def standard(self, maturity: Ints) -> Terms:
        """One unit of standard protection on the same names."""
        ones, never = np.ones(self.size), np.full(self.size, NO_DATE)
        return self._replace(
            maturity=maturity,
            trade_date=never,
            effective_date=never,
            first_payment_date=never,
            frequency=np.full(self.size, 4),
            sign=ones,
            notional=ones,
            factor=ones,
            fixed_recovery=np.nan * ones,
        )

    def by_name(self) -> dict[str, Any]:
        return self._asdict() | {"id": self.places.ids, "side": self.side}

    def table(self, names: str) -> Table:
        """Some terms as output columns. One marked ? is left out unless the user gave it."""
        return echo(Trade, self.present, names, self.by_name())


def resolve_terms(rows: Columns, findings: Findings) -> Terms:
    """Of the rows that are sound. A term that their record lacks is the standard one."""
    rows = rows.take(~rows.bad)
    field, checks = rows.viewed_as(TradeColumns), findings.for_rows(rows.places)
    dated = field.date.values != NO_DATE
    start = np.where(dated, field.date.values, rows.today)
    start = np.where(field.trade_date.given, field.trade_date.values, start)
    date = np.where(dated, field.date.values, start)
    maturity = resolve_maturity(field.maturity.values, tenor_start(field.name.values, start))
    reject_distant(checks, "maturity", maturity, date)

    negative = field.notional.values < 0
    sold = np.where(field.side.given, field.side.values.equals("sell"), negative)
    _check_signs(negative, sold, checks)
    currency, seniority = field.currency.values, field.seniority.values
    usual = currency.relabel(default_contract)
    contract = field.contract.values.replace(field.contract.values.equals(""), usual)
    standard = standard_recovery(contract, seniority)
    if any(map(index_name, field.name.values.values)):
        standard = _as_indices(rows, start, standard, checks)
    terms = Terms(
        places=rows.places,
        name=field.name.values,
        red_code=field.red_code.values,
        currency=currency,
        seniority=seniority,
        clause=field.clause.values,
        contract=contract,
        calendar=field.calendar.values,
        date=date,
        trade_date=field.trade_date.values,
        maturity=maturity,
        effective_date=field.effective_date.values,
        first_payment_date=field.first_payment_date.values,
        frequency=field.frequency.values.map(lambda count: int(count or 4), int),
        sign=1.0 - 2.0 * sold,
        notional=np.abs(field.notional.values),
        factor=field.factor.values,
        coupon=field.coupon.values,
        recovery=np.where(field.recovery.given, field.recovery.values, standard),
        fixed_recovery=field.fixed_recovery.values,
        own_recovery=field.recovery.given,
        own_calendar=field.calendar.given,
        calendars=rows.calendars,
        present=rows.present,
    )
    terms = terms.on(date)
    if rows.is_main:
        _state_assumptions(rows, terms, checks)
    return frozen(kept(terms, checks.good))


def _as_indices(rows: Columns, start: Ints, standard: Floats, checks: RowChecks) -> Floats:
    """The standard recoveries, with each index's own."""
    field = rows.viewed_as(TradeColumns)
    known = is_index(field.name.values)
    checks.reject(
        known & ~field.coupon.given & (start < COUPONS_KNOWN_FROM) & ("notional" in rows.columns),
        "coupon",
        "is needed for an index before 2016, when each series had its own.",
    )
    return np.where(known, index_term(field.name.values, "recovery"), standard)


def _check_signs(negative: Bools, sold: Bools, checks: RowChecks) -> None:
    """A minus marks a sale. Some books mark short risk instead, which is bought protection."""
    if negative.any() and not negative.all() and (negative != sold).all():
        checks.warn(negative, "notional", "is negative on every purchase. The side decides.")
        return
    checks.reject(
        negative & ~sold,
        "notional",
        "is negative although a side is given, and it is buy. Write a positive notional.",
    )


def _state_assumptions(rows: Columns, terms: Terms, checks: RowChecks) -> None:
    """Those that depend on the rest of the row. The reader has stated the fixed ones."""
    field, has = rows.viewed_as(TradeColumns), rows.columns.__contains__
    undated = ~field.date.given & (terms.date == rows.today)
    checks.assume("date", undated, iso(rows.today), terms.date)
    checks.assume("contract", ~field.contract.given, terms.contract, terms.contract)
    checks.assume("calendar", ~terms.own_calendar, terms.calendar)
    checks.assume("recovery", ~terms.own_recovery, in_percent(terms.recovery), terms.recovery)
    checks.compare_with_unused(
        "maturity", ~field.maturity.given, terms.maturity, field.maturity.values
    )
    # Until a curve is matched, the seniority matters only through the recovery.
    checks.compare_with_unused(
        "seniority", ~field.seniority.given & ~terms.own_recovery, terms.seniority
    )
    if has("side"):
        signed = (field.notional.values < 0).any()
        checks.assume("side", ~field.side.given & ~signed, terms.side)
        checks.compare_with_unused("side", ~field.side.given, terms.side)
    if has("notional"):
        left = terms.notional * terms.factor
        checks.compare_with_unused(
            "notional", checks.good, terms.notional, left, -terms.notional, -left
        )
    if is_tenor(field.maturity.values).any():
        checks.findings.input_log.consulted.add("trade_date")


def unmatured(terms: Terms, findings: Findings) -> Terms:
    """For what cannot be quoted once it has matured."""
    findings.for_rows(terms.places).reject(
        ~terms.is_live,
        "maturity",
        lambda row: (
            f"the contract matured on {iso(terms.maturity[row])}, so it has no quote on"
            f" {iso(terms.date[row])}. Give a later maturity, or an earlier date."
        ),
    )
    return kept(terms, terms.is_live)


def reject_distant(checks: RowChecks, name: str, maturity: Ints, date: Ints) -> None:
    message = f"is more than {MOST_YEARS} years away, the limit."
    checks.reject(maturity > date + LONGEST_LIFE, name, message)


def standard_recovery(contract: Labels, seniority: Labels) -> Floats:
    contract = contract.relabel(lambda name: name or "SNAC")
    return np.where(
        seniority.equals(*SUBORDINATED),
        contract.map(lambda name: CONTRACTS[name].subordinated_recovery),
        contract.map(lambda name: CONTRACTS[name].senior_recovery),
    )


def usual_calendar(currency: Labels, date: Ints) -> Labels:
    """The one that each currency had on the day."""
    usual = np.zeros(len(date), np.int64)
    for position, (code, (_, since)) in enumerate(calendars.DEFAULTS.items(), 1):
        usual[currency.equals(code) & (date >= since)] = position
    return Labels(["none", *(name for name, _ in calendars.DEFAULTS.values())], usual)
