"""Numbers that can be read as they stand, but more likely mean something else."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from cdscalc.arrays import Bools
from cdscalc.errors import column_option
from cdscalc.findings import RowChecks
from cdscalc.models.columns import BY_CELL, BY_OPTION, AnyColumn, NumberColumn
from cdscalc.models.kinds import IGNORE
from cdscalc.models.quantities import PER_BP, Quantity, small_bp_caution
from cdscalc.models.record import Record, declared
from cdscalc.reading.cells import as_labels
from cdscalc.reading.column_faults import Source
from cdscalc.spelling.numbers import BP, PERCENT

_HUGE_NOTIONAL = 1e9
_LARGE_UNITS = ("USD", "EUR", "GBP", "CHF", "AUD", "CAD")  # a billion yen is a usual trade
# Systems write a zero for none in these. In the first it can also be meant.
_MAY_BE_ZERO = {"fixed_recovery": "a digital", "recovery": "a total loss"}
_NEVER_ZERO = ("factor", "price", "market_price", "traded_price", "traded_spread")
# A market's spread of zero is left to the cross-checks.
ZERO_MAY_MEAN_NONE = (*_MAY_BE_ZERO, *_NEVER_ZERO, "spread", "market_spread")


def warn_of_small_spreads(
    record: type[Record],
    columns: Mapping[str, AnyColumn],
    sources: Mapping[str, Source],
    checks: RowChecks,
) -> None:
    """A few basis points without a unit may be percent. One short tenor may well be so low."""
    for name, field in declared(record).items():
        column = columns[name]
        if not isinstance(field.unit, Quantity) or field.unit.per != PER_BP:
            continue
        if column.is_mentioned and field.unit.cautious:
            _warn_if_bare(column, sources.get(name), checks)
        if name in sources:
            _warn_if_too_small_for_its_unit(column, sources[name], checks)


def _mostly_small(column: NumberColumn, among: Bools) -> Bools:
    """The small values, if they are most of those that are not zero."""
    size = np.abs(column.values) * PER_BP
    among = among & (size > 0)
    is_small = among & small_bp_caution.applies(size)
    return is_small if 2 * is_small.sum() > among.sum() else np.zeros(len(among), bool)


def _warn_if_bare(column: NumberColumn, source: Source | None, checks: RowChecks) -> None:
    def say(row: int) -> str:
        return small_bp_caution.say(column.values[row] * PER_BP)

    checks.warn(_mostly_small(column, column.bare & (column.origin == BY_OPTION)), column.name, say)
    if source is None:
        return
    is_small = _mostly_small(column, column.bare & (column.origin == BY_CELL))
    if is_small.any():
        value = column.values[is_small][0] * PER_BP
        cause = f"values such as {value:g} are read as {value:g}bp, but may be percent."
        cure = source.unit_cure([PERCENT, BP])
        if column.name == "spread":
            checks.findings.doubted_files.add(source.sheet.source)
        checks.warn(is_small, column.name, f"{cause} {cure}" if cure else say)


def _warn_if_too_small_for_its_unit(
    column: NumberColumn, source: Source, checks: RowChecks
) -> None:
    """An export that turns from percent to decimals changes no header."""
    meaning = source.sheet.meanings.get(source.header)
    if meaning is None or meaning.unit.unit != PERCENT or not source.sheet.layout:
        return
    is_small = _mostly_small(column, column.origin == BY_CELL)
    if is_small.any() and (place := source.place_in_layout):
        value = column.values[is_small][0] * PER_BP
        cause = f"is only {value:g}bp, read as percent. If the file now has decimals,"
        checks.warn(is_small, column.name, f'{cause} write unit = "decimal" at {place}.')


def warn_of_a_stale_scale(
    columns: Mapping[str, AnyColumn], sources: Mapping[str, Source], checks: RowChecks
) -> None:
    """An export that turns from thousands to units need change no header."""
    source = sources.get("notional")
    meaning = source and source.sheet.meanings.get(source.header)
    if not source or not meaning or meaning.unit.scale <= 1 or "currency" not in columns:
        return
    size = np.abs(columns["notional"].values)
    is_in_a_large_unit = columns["currency"].values.equals(*_LARGE_UNITS)
    is_huge = is_in_a_large_unit & (size >= _HUGE_NOTIONAL)
    if 2 * is_huge.sum() > is_in_a_large_unit.sum():
        cause = f"is {size[is_huge][0]:,.0f} once it is scaled, and most are as large."
        cure = f"If the file is now in units, change the scale at {source.place_in_layout}."
        checks.warn(is_huge, "notional", f"{cause} {cure}")


def warn_of_zeros_for_blanks(
    columns: Mapping[str, AnyColumn], sources: Mapping[str, Source], checks: RowChecks
) -> None:
    for name, source in sources.items():
        if name not in (*_MAY_BE_ZERO, *_NEVER_ZERO) or source.is_added:
            continue
        column = columns[name]
        is_zero = (column.values == 0) & (column.origin == BY_CELL)
        if name in _MAY_BE_ZERO and not _may_stand_for_blanks(is_zero, column, source):
            continue
        if is_zero.any():
            checks.warn(is_zero, name, _what_a_zero_does(name, source))


def _may_stand_for_blanks(is_zero: Bools, column: NumberColumn, source: Source) -> bool:
    """Not if the column has real blanks too, or says 0%, or has been declared."""
    if not is_zero.any() or (column.origin != BY_CELL).any() or source.sheet.layout:
        return False
    if source.field == "recovery" and not is_zero.all():
        return False
    texts = as_labels(source.cells).take(is_zero).present()
    return not any("%" in text for text in texts)


def _what_a_zero_does(name: str, source: Source) -> str:
    if place := source.place_in_layout:
        cure = f'If it means none, write blank = ["0"] at {place}.'
    else:
        ignoring = column_option(source.kind, source.header, IGNORE)
        cure = f"If it means none, leave the cell blank, or pass {ignoring}."
    if name in _MAY_BE_ZERO:
        return f"0 is priced as {_MAY_BE_ZERO[name]}. {cure} If it is meant, write 0%."
    return f"0 is priced as it stands. {cure}"
