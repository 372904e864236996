"""Files that cdscalc wrote, when they come back as input."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from cdscalc.formats.sheet import Cells, Sheet
from cdscalc.models.results.result import Result
from cdscalc.models.results.trades import Lineage
from cdscalc.reading.headers import Found


def _written_as(sheet: Sheet) -> Iterator[type[Result]]:
    """The tables that a sheet's headers give away. A declaration is loaded only if it is met."""
    headers = set(sheet.headers)
    if "clean_mtm" in headers:
        from cdscalc.models.results.mtm import MtmResult

        yield MtmResult
    if {"side", "tenor", "cash_amount"} <= headers:
        from cdscalc.models.results.mtm import Hedge

        yield Hedge
    if "repricing_error" in headers:
        from cdscalc.models.results.bootstrap import CurveResult, RatingCurveResult

        yield from (CurveResult, RatingCurveResult)
    if {"level_date", "level_trades", "on_the_run"} <= headers:
        from cdscalc.models.results.tape import TradedPillar

        yield TradedPillar
    if "shift_bp" in headers:
        from cdscalc.models.results.tape import FittedRate

        yield FittedRate


def is_own_output(sheet: Sheet) -> bool:
    """Quotes, trades and curves that cdscalc priced all have a risky PV01."""
    return "risky_pv01" in sheet.headers or any(_written_as(sheet))


def is_lineage(header: str) -> bool:
    """Whether recoupon, settle or succession added a column to the trades that they wrote."""
    return header in Lineage.fields()


def other_columns(sheet: Sheet, found: Mapping[str, Found]) -> dict[str, Cells]:
    """The user's own. Figures from an earlier run are not, and would only be stale."""
    used = {column.at for column in found.values()}
    unused = [at for at, header in enumerate(sheet.headers) if header and at not in used]
    stale = {name for result in _written_as(sheet) for name in result.calculated()}
    others: dict[str, Cells] = {}
    for at in unused:
        header = sheet.headers[at]
        if header not in stale:
            others[f"{header} {at + 1}" if header in others else header] = sheet.columns[at]
    return others
