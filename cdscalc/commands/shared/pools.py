"""The names of a deal: from FILE, from options, or else every name that has a curve."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from cdscalc.arrays import Labels, same_names
from cdscalc.conventions.dates import SEMIANNUAL_ROLL_FROM, resolve_maturity
from cdscalc.conventions.days import NO_DATE
from cdscalc.conventions.indices import last_roll
from cdscalc.errors import listed, refuse
from cdscalc.findings import Findings
from cdscalc.models.columns import Rows, uniform
from cdscalc.models.members import PoolOptions
from cdscalc.models.quantities import SPREAD
from cdscalc.models.record_columns import MemberColumns
from cdscalc.reading.reader import Reader
from cdscalc.valuation.book import Market, in_curves_currency
from cdscalc.valuation.curves import CreditCurves
from cdscalc.valuation.pools import Members, resolve_members

MOST_MEMBERS = 1_000


def read_names(
    kind: type[Rows],
    file: Any,
    options: PoolOptions,
    reader: Reader,
    market: Market,
    findings: Findings,
    most: int,
) -> Rows:
    curves, lists = market.curves, _lists_as_columns(file, options, reader.fills, most)
    has_names = curves is not None and curves.rows.name.given.any()
    if file is None and not {"spread", "name"} & {*lists, *reader.fills}:
        if curves is None or not has_names:
            raise refuse("there are no names. Give a FILE, --spreads 30,40,50 or --curves.")
        file = _names_of(curves, options)
    rows = reader.main(kind, file, findings, **lists)
    rows = in_curves_currency(rows, market, findings)
    if options.names:
        rows = replace(rows, places=rows.places._replace(files=uniform("--names", len(rows))))
    if len(rows) > most:
        message = f"there are {len(rows):,} names; the limit is {most:,}."
        raise refuse(message, rows.places.files[0])
    name, checks = rows.viewed_as(MemberColumns).name, findings.for_rows(rows.places, rows.bad)
    checks.reject(~name.given & checks.good & name.in_file, "name", "is blank. Fill it in.")
    if not name.in_file and not name.given.any() and not has_names:
        name = name._replace(values=Labels.of(_numbered(len(rows))))
    return rows.having(name).marking(checks.bad)


def load_members(
    file: Any, options: PoolOptions, reader: Reader, market: Market, findings: Findings
) -> Members:
    rows = read_names(MemberColumns, file, options, reader, market, findings, MOST_MEMBERS)
    return resolve_members(with_index_roll(rows), findings)


def with_index_roll(rows: MemberColumns) -> MemberColumns:
    """An index has always rolled twice a year."""
    field = rows
    start = last_roll(np.where(field.date.values == NO_DATE, rows.today, field.date.values))
    if (start < SEMIANNUAL_ROLL_FROM).any():
        rows = rows.having(
            field.maturity._replace(values=resolve_maturity(field.maturity.values, start))
        )
    return rows


def _numbered(count: int) -> list[str]:
    return [f"Name {number + 1}" for number in range(count)]


def _lists_as_columns(
    file: Any, options: PoolOptions, fills: Mapping[str, Any], most: int
) -> dict[str, Sequence[Any]]:
    lists = {
        "spread": ("--spreads", [SPREAD.spell(spread) for spread in options.spreads]),
        "recovery": ("--recoveries", options.recoveries),
        "name": ("--names", options.names),
    }
    for column, (flag, items) in lists.items():
        if items and (column in fills or (file is not None and column != "recovery")):
            other = f"--{column}" if column in fills else "a FILE"
            raise refuse(f"cannot be used with {other}. Give one.", column=flag)
    columns = {column: items for column, (_, items) in lists.items() if items}
    if len(options.names) == 1 and (count := options.names[0]).isdecimal():
        if not 1 <= int(count) <= most:
            raise refuse(f"{count} is outside the possible range: 1 to {most:,}.", column="--names")
        columns["name"] = _numbered(int(count))
    return columns


def _names_of(curves: CreditCurves, deal: PoolOptions) -> dict[str, Any]:
    """Every name that has a curve of the deal's currency and seniority."""
    rows = curves.rows.take(curves.first[curves.is_latest()])
    field, source = rows, rows.places.files[0]
    fits = field.seniority.values.equals(deal.seniority or "") | ~field.seniority.given
    if "currency" in deal.model_fields_set:
        fits &= field.currency.values.equals(deal.currency or "") | ~field.currency.given
    if not fits.any():
        raise refuse("has no curve of this currency and seniority.", source)
    field = rows.take(fits)
    if len(currencies := field.currency.values.present()) > 1:
        raise refuse(f"has curves in {listed(currencies, 'and')}. Choose with --currency.", source)
    first = same_names(field.name.values).in_row_order().first
    stated = (column for column in (field.name, field.currency) if column.given.all())
    return {column.name: column.values.array()[first] for column in stated}
