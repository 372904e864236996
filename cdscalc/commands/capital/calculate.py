"""Risk weights, the part of each hedge that is recognised, and the returns that follow."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from cdscalc.arrays import Bools, Floats, Labels, group, pct, ratio, texts
from cdscalc.commands.capital import CapitalOptions
from cdscalc.commands.capital.columns import LoanColumns
from cdscalc.commands.shared.undeclared_views import key_fields, titled, totals_by_currency
from cdscalc.conventions.contracts import CONTRACTS, default_contract
from cdscalc.conventions.dates import add_term, as_dates, resolve_maturity
from cdscalc.conventions.days import iso
from cdscalc.conventions.ratings import INDEX_GRADES, LETTERS, NOTCHES, letter_of
from cdscalc.findings import Findings, RowChecks
from cdscalc.models.columns import Column
from cdscalc.output.wording import counted, money
from cdscalc.reading.reader import Reader
from cdscalc.report import Result, Table, row_count, row_of

if TYPE_CHECKING:
    from cdscalc.output.terminal import Screen


# In percent: for AAA, AA, A, BBB, BB, B, anything lower, and no rating.
_BASEL_3 = {
    "corporate": (20, 20, 50, 75, 100, 150, 150, 100),
    "bank": (20, 20, 30, 50, 100, 100, 150, np.nan),
    "sovereign": (0, 0, 20, 50, 100, 100, 150, 100),
}
_BASEL_1 = {"corporate": 100, "bank": 20, "sovereign": 0}
_SUMMED = "loan notional recognised_notional capital hedged_capital capital_relief net_income"


def calculate(file: Any, options: CapitalOptions, reader: Reader, findings: Findings) -> Result:
    rows = reader.main(LoanColumns, file, findings)
    findings.checkpoint()
    field, checks, first = rows, findings.for_rows(rows.places), options.rules == "basel1"
    date, loan = np.where(field.date.given, field.date.values, rows.today), field.loan.values
    checks.assume("date", ~field.date.given, iso(rows.today))
    hedge = np.where(field.notional.given, field.notional.values, loan)
    dealt = np.where(field.trade_date.given, field.trade_date.values, date)
    due = add_term(date, field.loan_maturity.values)
    ends = np.where(field.maturity.given, resolve_maturity(field.maturity.values, dealt), due)
    checks.reject(due <= date, "loan_maturity", "is not after the date. Check both.")
    own = _weights(
        field.risk_weight, field.rating.values, field.sector.values, first, loan >= 0, checks
    )
    seller = _weights(
        field.seller_risk_weight,
        field.seller_rating.values,
        field.seller_sector.values,
        first,
        hedge > 0,
        checks,
    )
    findings.checkpoint()
    usual = field.currency.values.relabel(lambda code: CONTRACTS[default_contract(code)].clause)
    clause = field.clause.values.replace(~field.clause.given, usual)
    checks.assume("clause", ~field.clause.given, clause, clause)
    checks.assume("notional", ~field.notional.given, "the loan", hedge)
    checks.assume("maturity", ~field.maturity.given, "the loan's", ends)
    findings.input_log.consulted |= {"trade_date", "clause"}

    left, needed, short = (ends - date) / 365, np.minimum((due - date) / 365, 5), ends < due
    cover = np.where(first & short, seller + own / 2, seller)
    cuts: dict[str, Floats] = {"the seller's weight is no lower": np.where(cover < own, 1.0, 0)}
    if first:
        cuts["the hedge ends early, within a year"] = np.where(short & (left < 1), 0.0, 1)
        for option in ("clause", "loan_currency", "trade_date", "rating", "seller_rating"):
            findings.unused_option(option, "Basel I takes no account of it")
    else:
        foreign = field.loan_currency.given & (
            field.loan_currency.values.array() != field.currency.values.array()
        )
        share = ratio(np.minimum(left, needed) - 0.25, needed - 0.25)
        cuts |= {
            "no restructuring": np.where(
                clause.equals("XR", "XR14"),
                0.6 * loan / np.maximum(hedge, np.maximum(loan, 1e-9)),
                1,
            ),
            "another currency": np.where(foreign, 0.92, 1),
            "the hedge ends early": np.where(short, np.where(left > 0.25, share, 0), 1),
            "it ends early and was dealt for under a year": np.where(
                short & (ends - dealt < 365), 0.0, 1
            ),
        }
    allowed = hedge * np.prod(list(cuts.values()), 0)
    recognised = np.minimum(allowed, loan)
    notes = {why: (cut < 1) & (hedge > 0) for why, cut in cuts.items()}
    notes |= {
        "it ends early, so half the loan's weight stays": first & short & (recognised > 0),
        "capped at the loan": allowed > loan,
    }
    kinds = group(*(where.astype(np.int64) for where in notes.values()))
    reasons = texts(
        "; ".join(why for why, where in notes.items() if where[row]) for row in kinds.first
    )
    bare = (options.capital_ratio or 0) * loan * own
    freed = (options.capital_ratio or 0) * recognised * np.nan_to_num(own - cover)
    income, cost = loan * field.margin.values, np.where(hedge > 0, hedge * field.spread.values, 0)
    results = {
        "id": field.id.values.array(),
        "name": field.name.values.array(),
        "date": as_dates(date),
        "currency": field.currency.values.array(),
        "loan": loan,
        "loan_maturity": as_dates(due),
        "notional": hedge,
        "maturity": as_dates(ends),
        "risk_weight_pct": pct(own),
        "seller_risk_weight_pct": pct(seller),
        "recognised_notional": recognised,
        "reason": reasons[kinds.of],
        "capital": bare,
        "hedged_capital": bare - freed,
        "capital_relief": freed,
        "net_income": income - cost,
    }
    totals = totals_by_currency(results | {"cost": cost}, f"{_SUMMED} cost")
    tables = {
        "results": results | _returns(results, cost),
        "totals": totals | _returns(totals, totals["cost"]),
    }
    del tables["totals"]["cost"]
    return Result(tables, partial(_show, tables=tables))


def _weights(
    given: Column[Floats],
    rating: Labels,
    sector: Labels,
    first: bool,
    needed: Bools,
    checks: RowChecks,
) -> Floats:
    grade = rating.map(lambda r: LETTERS.index(letter_of(r)) if r in NOTCHES else -1, np.int64)
    tabled = np.array([_BASEL_3[name or "corporate"] for name in sector.values], float)[
        sector.codes, grade
    ]
    weight = np.where(
        given.given,
        given.values,
        (sector.map(lambda s: _BASEL_1[s or "bank"]) if first else tabled) / 100,
    )
    name = given.name.replace("risk_weight", "rating")
    checks.reject(rating.equals(*INDEX_GRADES), name, "is an index's grade. Write it like BBB-.")
    checks.reject(np.isnan(weight) & needed, name, f"is needed for a bank, or else {given.name}.")
    checks.assume(name, needed & ~given.given & rating.equals("") & (not first), "unrated")
    return weight


def _returns(table: Table, cost: Floats) -> Table:
    return {
        "return_on_capital_pct": pct(ratio(table["net_income"] + cost, table["capital"])),
        "hedged_return_on_capital_pct": pct(ratio(table["net_income"], table["hedged_capital"])),
        "cost_of_relief_pct": pct(ratio(cost, table["capital_relief"])),
    }


def _show(screen: Screen, tables: dict[str, Table]) -> None:
    results = tables["results"]
    if row_count(results) != 1:
        screen.table(
            counted(row_count(results), "loan"),
            results,
            f"{key_fields(results)} currency capital hedged_capital cost_of_relief_pct",
        )
        screen.table(
            "Totals",
            tables["totals"],
            "currency capital hedged_capital net_income hedged_return_on_capital_pct",
        )
        return
    row = row_of(results)
    sections = {
        "Loan": "id date loan currency loan_maturity risk_weight_pct",
        "Hedge": "notional maturity seller_risk_weight_pct recognised_notional reason",
        "Capital": "capital hedged_capital capital_relief",
        "Return": (
            "net_income return_on_capital_pct hedged_return_on_capital_pct cost_of_relief_pct"
        ),
    }
    screen.panel(titled("Capital", row), row, sections)
    screen.say(f"The hedge frees {money(row['capital_relief'])} {row['currency']} of capital")
