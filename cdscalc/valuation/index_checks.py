"""Trades on indices whose curve is another series's, or a level that the tape is unsure of."""

from __future__ import annotations

import numpy as np

from cdscalc.arrays import Bools, Ints, kept, take
from cdscalc.conventions.calendars import WEEKDAYS
from cdscalc.conventions.index_contracts import IndexContracts
from cdscalc.conventions.indices import is_index
from cdscalc.days import NO_DATE, iso
from cdscalc.findings import Findings, RowChecks
from cdscalc.valuation.credit import Credit
from cdscalc.valuation.curves import NO_PILLAR, CreditCurves
from cdscalc.valuation.index_factors import IndexFactors
from cdscalc.valuation.terms import Terms

_OLDEST_LEVEL = 10  # business days
_A_YEAR = 366  # days


def warn_of_index_curves(
    terms: Terms, credit: Credit, curve: Ints, curves: CreditCurves, findings: Findings
) -> None:
    """`curve` is each row's in `credit`."""
    if not curves.indices.is_index.any() and not curves.is_traded.any():
        return
    pillar = credit.pillars[curve, 0]
    _warn_of_short_trades(terms, pillar, curves, findings)
    is_checked = is_index(terms.name) & (pillar != NO_PILLAR)
    terms, curve, pillar = kept(terms, is_checked), curve[is_checked], pillar[is_checked]
    checks = findings.for_rows(terms.places)
    traded, quoted = terms.indices, take(curves.indices, pillar)
    is_level = curves.rows.level_date.given[pillar]

    has_own_pillar = (credit.quotes.maturity[curve] == terms.maturity[:, None]).any(1)
    series = np.where(quoted.names_series, quoted.series, quoted.on_the_run)
    is_undated = ~curves.rows.date.given[pillar] & ~quoted.names_series
    series = np.where(is_undated, traded.on_the_run, series)
    checks.warn(
        quoted.is_index & ~has_own_pillar & (traded.series > 0) & (traded.series != series),
        "name",
        lambda row: (
            f"by its maturity this is {traded.name(row)}, but it is priced on the curve of series"
            f" {series[row]}, so a roll counts as a move in its spread. Add {traded.name(row)} to"
            " the curves, or pass --tape."
        ),
    )
    warn_of_levels(kept(terms, is_level), pillar[is_level], curves, findings)


def _warn_of_short_trades(
    terms: Terms, pillar: Ints, curves: CreditCurves, findings: Findings
) -> None:
    """On a company, whose one level says little of a much shorter maturity."""
    five_years = curves.rows.maturity.values[pillar]
    is_on_level = (pillar != NO_PILLAR) & curves.rows.level_date.given[pillar]
    findings.for_rows(terms.places).warn(
        is_on_level & (terms.maturity + _A_YEAR < five_years),
        "maturity",
        lambda row: (
            f"{iso(terms.maturity[row])} is over a year before the 5Y, a company's only level on"
            " the tape. Give its curve in --curves, or its own quote."
        ),
    )


def warn_of_levels(terms: Terms, pillar: Ints, curves: CreditCurves, findings: Findings) -> None:
    checks = findings.for_rows(terms.places)
    traded = terms.indices
    last_traded = curves.rows.level_date.values[pillar]
    checks.warn(
        WEEKDAYS.add_business_days(last_traded, _OLDEST_LEVEL) < terms.date,
        "market",
        lambda row: (
            f"{_contract(traded, row)} last traded on {iso(last_traded[row])}, over"
            f" {_OLDEST_LEVEL} business days before {iso(terms.date[row])}. Give it a newer quote."
        ),
        "stale-market-data",
    )
    _warn_of_other_series(traded, take(curves.indices, pillar), checks)
    caution = curves.rows.level_caution.values.take(pillar)
    for text in filter(None, caution.present()):
        is_doubted = caution.equals(text)
        checks.warn(is_doubted, "market", f"on {iso(terms.date[is_doubted][0])}, {text}")


def _warn_of_other_series(traded: IndexContracts, level: IndexContracts, checks: RowChecks) -> None:
    checks.warn(
        traded.names_series & (traded.series != level.series),
        "market",
        lambda row: (
            f"the tape names no series, so {_contract(traded, row)} takes the level of all trades"
            f" to that day. Most may be in {level.name(row)}, which has other members."
        ),
    )


def lacks_factor_as_dealt(terms: Terms, factors: IndexFactors | None) -> Bools:
    """The trades from before the market's first day, by which their index had lost members."""
    if not factors:
        return np.zeros(terms.size, bool)
    is_dated = terms.trade_date != NO_DATE
    then = factors.on(terms.name, terms.maturity, np.where(is_dated, terms.trade_date, terms.date))
    return np.asarray(~terms.own_factor & (terms.factor < 1) & np.isnan(then.factor))


def misses_a_default(
    terms: Terms, has_cost: Bools, factors: IndexFactors, findings: Findings
) -> Bools:
    """The trades whose P&L since their trade date would lack a payout. They are warned of."""
    fall = factors.fall_since(terms.name, terms.maturity, terms.trade_date, int(terms.date[0]))
    checks = findings.for_rows(terms.places)
    checks.warn(
        has_cost & (fall != 0),
        "pnl",
        lambda row: (
            f"is left blank, since a member of {terms.name[row]} has defaulted since the trade"
            " date. For the P&L with its payout, run pnl with --defaults and --previous-date."
        ),
    )
    checks.warn(
        has_cost & (fall == 0) & lacks_factor_as_dealt(terms, factors),
        "pnl",
        lambda row: (
            f"takes it that the factor was {terms.factor[row]:g} on the trade date too, which is"
            " before the market's first. If it was, state it. If not, a payout is missing."
        ),
    )
    return np.asarray(fall != 0)


def _contract(contracts: IndexContracts, row: int) -> str:
    return f"{contracts.name(row)} to {iso(contracts.maturity[row])}"
