"""The measures of the tail, the names that weigh most in it, and the distribution of losses."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from cdscalc.arrays import Floats
from cdscalc.charts import Chart, Series
from cdscalc.models.results.var import LOSSES_SECTION
from cdscalc.output.wording import counted
from cdscalc.tables import Row, Table

if TYPE_CHECKING:
    from cdscalc.output.terminal import Screen

_MOST_NAMES = 10
_BARS = 40


def show(screen: Screen, tables: Mapping[str, Table]) -> None:
    results = tables["results"]
    row = results.row()
    period = row["horizon"] if "horizon" in row else counted(row["days"], "day")
    title = f"{row['method'].capitalize()} value at risk over {period}, at {_confidence(row)}"
    names = list(results)
    keys = names[: names.index("var")]
    screen.table(title, results, [*keys, *results.section(LOSSES_SECTION)], whole=True)
    screen.table("Largest parts of the shortfall", tables["names"].take(slice(_MOST_NAMES)))
    scenarios = counted(row["scenarios"], "scenario")
    screen.say(f"{scenarios} on {row['date']}. Losses are positive.", "dim")


def charts(losses_by_currency: Floats, tables: Mapping[str, Table]) -> list[Chart]:
    """One for each currency's whole book. Those are the last rows of the results."""
    whole_books = tables["results"].rows()[-len(losses_by_currency) :]
    return [
        _distribution(losses, row)
        for losses, row in zip(losses_by_currency, whole_books, strict=True)
    ]


def _distribution(losses: Floats, row: Row) -> Chart:
    counts, edges = np.histogram(losses, _BARS)
    percent = 100 * np.r_[0, counts, 0] / len(losses)
    series = [Series("Scenarios", np.r_[edges, edges[-1]], percent, "steps")]
    for name in ("var", "expected_shortfall"):
        label = row.fields[name].label
        series.append(Series(label, np.full(2, row[name]), np.r_[0, percent.max()], "dashed"))
    title = f"{row['currency']} losses, at {_confidence(row)}"
    return Chart(title, f"Loss ({row['currency']})", "% of scenarios", series)


def _confidence(row: Row) -> str:
    return f"{row['confidence'] * 100:g}%"
