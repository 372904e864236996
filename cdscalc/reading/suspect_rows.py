"""Rows that are not what they seem: other products, dead trades, sums and repeats."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np

from cdscalc.arrays import Floats, Ints, Labels, group
from cdscalc.errors import quoted, refuse, shell_word
from cdscalc.findings import RowChecks
from cdscalc.formats.sheet import Cells
from cdscalc.models.bonds import DAY_COUNT
from cdscalc.models.columns import Column
from cdscalc.reading.unused import as_labels
from cdscalc.spelling.text import TOTAL, is_blank, squeeze

_DEAD = r"cancell?ed|terminated|unwound|void(ed)?|deleted|novated|rejected|closed ?out"
_OTHER_PRODUCT = r"((cds|credit|index) )?(tranche|swaption|option)|total return swap|trs"
_STRIKE_HEADER = r"(at|de)tach(ment)?(point)?(pct)?|tranche"


def _unpriced(header: str, text: str) -> str:
    """What a cell of an unused column says of its row, if it is something that is not priced."""
    key, word = squeeze(header), text.lower()
    if re.fullmatch(_STRIKE_HEADER, key):
        whole = re.fullmatch(r"0(\.0*)?%?|(0%? ?- ?)?100(\.0*)?%?|no?|false", word) or is_blank(
            text
        )
        whole = whole or (key.startswith("det") and word == "1")
        return "" if whole else "marks a tranche, which cdscalc tranche prices"
    if re.fullmatch(_DEAD, word) or (word in ("closed", "dead", "inactive") and "stat" in key):
        return "marks a trade that is no longer live"
    if re.fullmatch(_OTHER_PRODUCT, word):
        return "marks a product that is not a plain CDS"
    day_count = DAY_COUNT.spellings.get(squeeze(word)) if "/" in word else None
    if day_count not in (None, "ACT/360") and not re.search("bond|float|obligation", key):
        return "is a day count other than ACT/360, the only one that is priced"
    return ""


def reject_unpriced(others: Mapping[str, Cells], checks: RowChecks, line: int) -> None:
    if {"triggered", "protection_amount"} <= set(others):
        message = (
            "holds the payments of a credit event, not the trades that are left. Run settle with"
            " --table trades, and give that file."
        )
        raise refuse(message, checks.places.files[0], line)
    for header, cells in others.items():
        if len(cells.distinct()[0]) < 1_000:  # more would be ids or amounts
            _reject_marked(header, as_labels(cells), checks)


def _reject_marked(header: str, cells: Labels, checks: RowChecks) -> None:
    cause = cells.relabel(partial(_unpriced, header))
    cure = f"Remove the row, or to price it anyway pass --column {shell_word(f'{header}=ignore')}."
    checks.reject(
        ~cause.equals(""), header, lambda row: f"{quoted(cells[row])} {cause[row]}. {cure}"
    )


def reject_sums(
    notional: Column[Floats], labels: Sequence[Column[Labels]], checks: RowChecks
) -> None:
    """A row without a name, or called a total, whose notional is that of the rows above it."""
    unnamed = np.ones(checks.places.size, bool)
    for column in (column for column in labels if column.in_file):
        likely = (
            text for text in column.values.values if text[:2].lower() in ("", "to", "su", "gr")
        )
        totals = list(filter(_is_total, likely))
        unnamed &= column.values.equals(*totals) if totals else False
    if not notional.in_file or not unnamed.any() or unnamed.all():
        return
    rows = np.flatnonzero(unnamed)
    amounts = np.where(unnamed, 0, np.nan_to_num(notional.values))
    running, is_sum = np.cumsum(amounts)[rows], np.zeros(len(unnamed), bool)
    for total, parts in (
        (np.diff(running, prepend=0), np.diff(rows, prepend=-1) - 1),
        (amounts.sum(), np.count_nonzero(~unnamed)),
    ):
        is_sum[rows] |= np.isclose(notional.values[rows], total, 1e-6) & (parts > 1)
    message = "is the sum of other rows, and would count them twice. Remove the row, or name it."
    checks.reject(is_sum, "notional", message)


def _is_total(text: str) -> bool:
    return not text or bool(re.fullmatch(TOTAL, text))


def warn_of_repeated_ids(dates: Ints, checks: RowChecks) -> None:
    """One id may have a row for each day."""
    ids, lines = checks.places.ids, checks.places.lines
    if len(ids.values) < len(lines) and any(ids.values):
        alike = group(ids.codes, dates)
        checks.warn(
            alike.repeated & ~ids.equals(""),
            "id",
            lambda row: (
                f"{quoted(ids[row])} is also on line {lines[alike.leader[row]]}. Both are counted."
            ),
        )
