"""The tail of a book's losses: of each group, and of each currency's whole book."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from cdscalc.arrays import Floats, Labels, add_rows, group, kept, same_names, texts
from cdscalc.charts import Chart, Series
from cdscalc.commands.shared.market import load_market
from cdscalc.commands.shared.trades import ignore_inception, load_trades
from cdscalc.commands.var import VarOptions
from cdscalc.commands.var.credit import credit, split_indices
from cdscalc.commands.var.historical import historical
from cdscalc.commands.var.losses import MOST_HELD, Holdings
from cdscalc.conventions.dates import as_dates
from cdscalc.engine.sampling import SCRAMBLES, quantile, standard_error, tail_size, tail_weights
from cdscalc.errors import refuse
from cdscalc.findings import Findings
from cdscalc.output.wording import counted
from cdscalc.reading.reader import Reader
from cdscalc.report import Result, Table, records, row_of, take_rows
from cdscalc.spelling.text import as_text
from cdscalc.undeclared import guessed, label
from cdscalc.valuation.fx import in_one_currency
from cdscalc.valuation.tables import one_row
from cdscalc.valuation.totals import group_trades
from cdscalc.valuation.trades import value_trades

if TYPE_CHECKING:
    from cdscalc.output.terminal import Screen


_ONLY = {
    "historical": "days window shift proxy",
    "credit": "horizon correlation transitions rating_curves members ratings paths seed",
}
_WHOLE = "(all)"
_MONEY = "var expected_shortfall expected_loss standard_deviation"


def calculate(file: Any, options: VarOptions, reader: Reader, findings: Findings) -> Result:
    market, is_credit = load_market(options, reader, findings), options.method == "credit"
    for option in _ONLY["historical" if is_credit else "credit"].split():
        findings.unused_option(option, f"the method is {options.method}")
    trades = load_trades(file, options, reader, findings, market)
    ignore_inception(findings, "what a trade cost is not at risk")
    trades = split_indices(trades, options, reader, findings) if is_credit else trades
    valued = value_trades(trades, market, findings)
    findings.checkpoint()
    if not valued.live.any():
        raise refuse("every trade has matured, so nothing is at risk.")
    held = in_one_currency(kept(valued.trades, valued.live), options.fx, findings)[0]
    terms, names = held.terms, same_names(held.terms.name)
    grouping = group_trades(
        held, guessed(terms.table("id name side maturity")), options.group_by, findings
    )
    groups, keys = grouping.groups, {"currency": grouping.currency, **grouping.keys}
    parts = group(names.of, groups.of)
    cells = Holdings(parts.of, names.of[parts.first], groups.of[parts.first])
    confidence = options.confidence or (0.999 if is_credit else 0.99)
    if is_credit:
        outcomes = credit(valued, terms.exposure, cells, options, reader, market, findings)
    else:
        outcomes = historical(valued.book, terms.exposure, cells, market, options, findings)
    if (
        tail_size(outcomes.size, confidence) < 1
        or outcomes.size * len(groups.first) > MOST_HELD / 4
    ):
        raise refuse(
            "are too few for this confidence, or too many for so many groups.", column="--paths"
        )

    currency = Labels.of(keys["currency"])
    by_group = np.hstack([add_rows(block.T, cells.group) for block in outcomes.blocks()])
    if np.isnan(by_group).any():
        raise refuse("a curve does not fit in some scenario. Check the history's quotes.")
    losses = whole = add_rows(by_group, currency.codes)
    if len(keys) > 1:
        losses, rest = np.vstack([by_group, whole]), [_WHOLE] * len(whole)
        keys = {k: texts([*map(as_text, v.tolist()), *rest]) for k, v in keys.items()}
        keys["currency"][-len(whole) :] = currency.values
    results = keys | _measures(losses, confidence, is_credit=is_credit)
    fields = "horizon seed correlation" if is_credit else "days shift"
    settings = one_row(method=options.method, confidence=confidence, date=as_dates(terms.date[:1]))
    settings |= one_row(**{n: v for n in fields.split() if (v := getattr(options, n)) is not None})
    settings |= {
        name: settings[name].astype(np.int64) for name in settings.keys() & {"days", "seed"}
    }
    results |= {name: value.repeat(len(losses)) for name, value in settings.items()}

    weights, share, done = tail_weights(whole, confidence), np.zeros(len(cells.name)), 0
    for block in outcomes.blocks():
        own = weights[:, done : done + len(block)] @ block
        share, done = (
            share + own[currency.codes[cells.group], np.arange(len(share))],
            done + len(block),
        )
    holders = group(cells.name, currency.codes[cells.group])
    table = take_rows(terms.table("name currency"), parts.first[holders.first])
    table["contribution"] = holders.sum(share)
    tables = {
        "results": results,
        "names": take_rows(table, np.argsort(-table["contribution"], kind="stable")),
    }
    if outcomes.dates is not None:
        tables["scenarios"] = {
            "date": as_dates(np.tile(outcomes.dates, len(whole))),
            "currency": texts(currency.values).repeat(outcomes.size),
            "pnl": 0.0 - whole.ravel(),
        }
    return Result(tables, partial(_show, tables=tables), partial(_charts, whole, results))


def _measures(losses: Floats, confidence: float, *, is_credit: bool) -> Table:
    table = {
        "var": quantile(losses, confidence) + 0.0,
        "expected_shortfall": (tail_weights(losses, confidence) * losses).sum(1),
        "expected_loss": losses.mean(1),
        "standard_deviation": losses.std(1),
        "scenarios": np.full(len(losses), losses.shape[1]),
    }
    if is_credit:
        beyond = np.maximum(losses - table["var"][:, None], 0).reshape(len(losses), SCRAMBLES, -1)
        table["unexpected_loss"] = table["var"] - table["expected_loss"]
        table["standard_error"] = standard_error(beyond.mean(2) / (1 - confidence))
    return table


def _charts(whole: Floats, results: Table) -> list[Chart]:
    charts = []
    for losses, row in zip(whole, records(results)[-len(whole) :], strict=True):
        counts, edges = np.histogram(losses, 40)
        share = 100 * np.r_[0, counts, 0] / len(losses)
        series = [Series("Scenarios", np.r_[edges, edges[-1]], share, "steps")]
        for name in ("var", "expected_shortfall"):
            series.append(
                Series(label(name), np.full(2, row[name]), np.r_[0, share.max()], "dashed")
            )
        title = f"{row['currency']} losses, at {row['confidence'] * 100:g}%"
        charts.append(Chart(title, f"Loss ({row['currency']})", "% of scenarios", series))
    return charts


def _show(screen: Screen, tables: dict[str, Table]) -> None:
    results, row = tables["results"], row_of(tables["results"])
    over = row.get("horizon") or counted(row["days"], "day")
    title = (
        f"{row['method'].capitalize()} value at risk over {over}, at {row['confidence'] * 100:g}%"
    )
    money = f"{_MONEY} standard_error"
    names = [*list(results)[: list(results).index("var")], *money.split()]
    screen.amounts(title, {name: results[name] for name in names if name in results}, money)
    screen.table("Largest parts of the shortfall", take_rows(tables["names"], slice(10)))
    screen.say(
        f"{counted(row['scenarios'], 'scenario')} on {row['date']}. Losses are positive.", "dim"
    )
