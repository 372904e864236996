"""Files that cdscalc wrote, when they come back as input."""

from __future__ import annotations

from collections.abc import Mapping

from cdscalc.formats.sheet import Cells, Sheet
from cdscalc.models.results.result import Result
from cdscalc.models.results.trades import Lineage
from cdscalc.reading.headers import Found


def _tables_that_read_back() -> dict[type[Result], set[str]]:
    """Each with the headers that give it away. They are loaded only for a file with strangers."""
    from cdscalc.models.results.bootstrap import CurveResult, RatingCurveResult
    from cdscalc.models.results.mtm import Hedge, MtmResult
    from cdscalc.models.results.tape import FittedRate

    return {
        MtmResult: {"clean_mtm"},
        Hedge: {"side", "tenor", "cash_amount"},
        CurveResult: {"repricing_error"},
        RatingCurveResult: {"repricing_error", "spread_volatility"},
        FittedRate: {"shift_bp"},
    }


def _written_as(sheet: Sheet) -> list[type[Result]]:
    headers = set(sheet.headers)
    return [result for result, signs in _tables_that_read_back().items() if signs <= headers]


def is_own_output(sheet: Sheet) -> bool:
    """Quotes, trades and curves that cdscalc priced all have a risky PV01."""
    return "risky_pv01" in sheet.headers or bool(_written_as(sheet))


def is_lineage(header: str) -> bool:
    """Whether recoupon, settle or succession added a column to the trades that they wrote."""
    return header in Lineage.fields()


def other_columns(sheet: Sheet, found: Mapping[str, Found]) -> dict[str, Cells]:
    """The user's own. Figures from an earlier run are not, and would only be stale."""
    used = {column.at for column in found.values()}
    unused = [at for at, header in enumerate(sheet.headers) if header and at not in used]
    if not unused:
        return {}
    stale = {name for result in _written_as(sheet) for name in result.calculated()}
    others: dict[str, Cells] = {}
    for at in unused:
        header = sheet.headers[at]
        if header not in stale:
            others[f"{header} {at + 1}" if header in others else header] = sheet.columns[at]
    return others
