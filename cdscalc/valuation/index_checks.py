"""Trades on indices whose curve is another series's, or a level that the tape is unsure of."""

from __future__ import annotations

import numpy as np

from cdscalc.arrays import Ints, group, kept, take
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


def warn_of_index_curves(
    terms: Terms, credit: Credit, curve: Ints, curves: CreditCurves, findings: Findings
) -> None:
    """`curve` is each row's in `credit`."""
    if not curves.indices.is_index.any():
        return
    pillar = credit.pillars[curve, 0]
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
        checks.warn(caution.equals(text), "market", text)


def _warn_of_other_series(traded: IndexContracts, level: IndexContracts, checks: RowChecks) -> None:
    checks.warn(
        traded.names_series & (traded.series != level.series),
        "market",
        lambda row: (
            f"the tape names no series, so {_contract(traded, row)} takes the level of all trades"
            f" to that day. Most may be in {level.name(row)}, which has other members."
        ),
    )


def warn_of_defaults_since(terms: Terms, factors: IndexFactors, findings: Findings) -> None:
    """For a P&L since the trade date, which knows of no default in between."""
    dealt = kept(terms, is_index(terms.name) & (terms.trade_date != NO_DATE))
    alike = group(dealt.name.codes, dealt.maturity)
    last_default = np.full(len(alike.first), NO_DATE)
    for number, row in enumerate(alike.first.tolist()):
        history = factors.history(dealt.name[row], int(dealt.maturity[row]), int(dealt.date[row]))
        last_default[number] = max((change.after for change in history.changes), default=NO_DATE)
    day = last_default[alike.of]
    findings.for_rows(dealt.places).warn(
        dealt.trade_date < day,
        "pnl",
        lambda row: (
            f"leaves out the default of a member of {dealt.name[row]}, whose new version began on"
            f" {iso(day[row])}. For the payout, run pnl with --defaults and --previous-date."
        ),
    )


def _contract(contracts: IndexContracts, row: int) -> str:
    return f"{contracts.name(row)} to {iso(contracts.maturity[row])}"
