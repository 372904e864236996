"""Limits on the net position in each currency: by name, tenor, or any column of the trades."""

from __future__ import annotations

from functools import cache

import numpy as np

from cdscalc.arrays import Floats, Groups, Labels, same_names
from cdscalc.commands.check.audit import Audit
from cdscalc.commands.check.columns import RiskLimitColumns
from cdscalc.conventions.days import NO_DATE, term_label
from cdscalc.errors import listed, quoted, suggestion
from cdscalc.spelling.text import squeeze
from cdscalc.valuation.book import Market
from cdscalc.valuation.risk import bucket_dv01s, pillar_terms, risk_of
from cdscalc.valuation.terms import Terms
from cdscalc.valuation.trades import Trades, Valued

_RULE, _EACH = "limit-breach", "*"
_FIELDS = ("book", "counterparty", "seniority", "clause", "contract", "side")
_NOTIONALS = {"notional", "gross_notional"}


def check_limits(
    limits: RiskLimitColumns | None,
    trades: Trades,
    valued: Valued | None,
    market: Market,
    why_not: str,
    audit: Audit,
) -> None:
    if limits is None:
        audit.skip(_RULE, "There are no --limits.")
        return
    field, terms, valued = limits, trades.terms, None if why_not else valued
    keys = _keys(limits, trades, audit)
    figures = _figures(terms, valued, set(field.measure.values.present()), audit)
    buckets = _buckets(terms, valued, market, audit) if field.tenor.given.any() else {}

    @cache
    def holdings(*headers: str) -> tuple[Groups, list[Labels]]:
        columns = [keys[header][1] for header in headers]
        groups = same_names(*columns, terms.currency)
        return groups, [column.take(groups.first) for column in (*columns, terms.currency)]

    for row in range(len(limits)):
        asked = {header: cells[row] for header, (cells, _) in keys.items() if cells[row]}
        measure, tenor, only = (c.values[row] for c in (field.measure, field.tenor, field.currency))
        groups, (*columns, currency) = holdings(*asked)
        held = currency.equals(only) | (not only)
        for (header, value), column in zip(asked.items(), columns, strict=True):
            held &= column.named(value) | (value == _EACH)
            if value != _EACH and not column.named(value).any():
                message = f"no trade is on {quoted(value)}.{suggestion(value, column.values)}"
                audit.warnings.append(limits.places.problem(row, header, message, ""))
        parts = {"": figures[measure]}
        if tenor:
            parts = {
                k: v
                for k, v in buckets.items()
                if tenor in (_EACH, k) or tenor.upper() == k or not k
            }
            if not parts:
                message = f"no curve has a pillar {quoted(tenor)}, only {listed(buckets, 'and')}."
                audit.warnings.append(limits.places.problem(row, "tenor", message, ""))
        for bucket, figure in parts.items():
            total, limit = groups.sum(figure), field.limit.values[row]
            if np.isnan(total[held]).any():
                audit.skip(_RULE, why_not or "Some limited names cannot be valued.", warn=True)
            for at in np.flatnonzero(held & (np.abs(total) > limit + 0.005)).tolist():
                message = (
                    f"{measure} is {total[at]:z,.2f} {currency[at]}, beyond the limit of"
                    f" {limit:,.2f} by {abs(total[at]) - limit:,.2f}."
                )
                holder = " ".join(filter(None, (*(column[at] for column in columns), bucket)))
                audit.problems.append(limits.places.problem(row, holder, message, _RULE))


def _keys(
    limits: RiskLimitColumns, trades: Trades, audit: Audit
) -> dict[str, tuple[Labels, Labels]]:
    """The columns that both files have: the limits' cells, and the trades'."""
    field, own = limits, {n: v for n, v in trades.by_name().items() if isinstance(v, Labels)}
    known = {key: own[key] for key in _FIELDS} | {
        squeeze(h): trades.other(h) for h in trades.others
    }
    keys = {"name": (field.name.values, trades.terms.name)}
    for header, cells in limits.unused.items():
        if squeeze(header) in known:
            keys[header] = cells(), known[squeeze(header)]
            for theirs in (header, *(h for h in trades.others if squeeze(h) == squeeze(header))):
                audit.input_log.use(theirs)
    own_findings = audit.for_supporting_file()
    checks = own_findings.for_rows(limits.places)
    blank = np.all([cells.equals("") for cells, _ in keys.values()], 0) & ~field.tenor.given
    checks.reject(
        blank, "name", "is blank. Give a name or *, a tenor, or a column that the trades have."
    )
    by_tenor = field.tenor.given & ~field.measure.values.equals("spread_dv01")
    checks.reject(by_tenor, "tenor", "limits only spread_dv01.")
    own_findings.checkpoint()
    return keys


def _buckets(
    terms: Terms, valued: Valued | None, market: Market, audit: Audit
) -> dict[str, Floats]:
    """Each trade's spread_dv01 by tenor; NaN where it could not be valued."""
    unknown = np.where(terms.exposure * terms.is_live == 0, 0, np.nan)
    if valued is None:
        return {"": unknown}
    book, rows = valued.book, valued.rows[valued.live]
    unknown[rows] = 0
    tenors = pillar_terms(book, market)[book.positions.curve]
    buckets: dict[str, Floats] = {}
    for at, change in enumerate(bucket_dv01s(book, audit)):
        for tenor in sorted(set(tenors[:, at].tolist()) - {NO_DATE}):
            own = tenors[:, at] == tenor
            buckets.setdefault(term_label(tenor), unknown.copy())[rows[own]] += (
                book.terms.exposure * change
            )[own]
    return buckets


def _figures(
    terms: Terms, valued: Valued | None, wanted: set[str], audit: Audit
) -> dict[str, Floats]:
    """Per trade; NaN where it could not be valued."""
    size = terms.exposure * terms.is_live
    figures = {measure: np.where(size == 0, 0, np.nan) for measure in wanted}
    if valued is not None and wanted - _NOTIONALS:
        known = {"clean_mtm": valued.clean, "mtm": valued.mtm}
        if wanted - _NOTIONALS - set(known):
            risk = dict(risk_of(valued.book, audit).table)
            known |= {name: valued.for_all(values) for name, values in risk.items()}
        for measure in wanted & set(known):
            figures[measure][valued.rows] = known[measure]
    return figures | {"notional": size, "gross_notional": np.abs(size)}
