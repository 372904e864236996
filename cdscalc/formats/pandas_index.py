"""The labels of pandas' rows. pandas is known by its methods, and is never loaded."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from cdscalc.errors import InputError, Problem, quoted, refuse
from cdscalc.spelling.text import is_column

_KINDS_OF_DATE = ("datetime64", "datetime", "date")  # as pandas infers them
_ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d")
_BY_POSITION = "To pair the rows by position, pass .to_numpy() of each Series."


class Aligned(NamedTuple):
    columns: dict[Any, Any]
    notes: list[Problem]


def is_pandas(value: object) -> bool:
    """A Series or a DataFrame."""
    return hasattr(value, "reset_index") and hasattr(value, "index")


def is_frame(value: object) -> bool:
    return is_pandas(value) and getattr(value, "ndim", 1) == 2


def labels_of(columns: Mapping[Any, Any]) -> Any:
    """The first index that does more than count its rows, or None."""
    indexes = (column.index for column in columns.values() if is_pandas(column))
    return next((index for index in indexes if not _only_counts(index)), None)


def _only_counts(index: Any) -> bool:
    """As the index does that pandas gives by default."""
    is_unnamed_integers = index.name is None and index.dtype.kind == "i"
    return is_unnamed_integers and np.array_equal(index, np.arange(len(index)))


def aligned(columns: Mapping[Any, Any], *, first_is_table: bool = False) -> Aligned:
    """Each Series in the order of the first that has labels. Any other value is left as it is.

    With `first_is_table`, the first value is a whole table, whose rows are never moved.
    """
    indexed = {name: column for name, column in columns.items() if is_pandas(column)}
    labelled = [name for name, column in indexed.items() if not _only_counts(column.index)]
    if not labelled:
        return Aligned(dict(columns), [])
    leader, *followers = labelled
    index = indexed[leader].index
    moved = {
        name: _in_order(name, indexed[name], leader, index)
        for name in followers
        if not indexed[name].index.equals(index)
    }
    unlabelled = {
        name: column
        for position, (name, column) in enumerate(columns.items())
        if name not in labelled and (is_column(column) or (first_is_table and position == 0))
    }
    if moved and unlabelled and not is_frame(indexed[leader]):
        raise _no_one_order(next(iter(unlabelled)), leader, next(iter(moved)))
    notes = []
    for name, column in unlabelled.items():
        _refuse_other_order(name, column, leader, index)
        if is_pandas(column):
            notes += _paired_by_position(name, column.index, leader, index)
    return Aligned({**columns, **moved}, notes)


def _in_order(name: str, series: Any, leader: str, index: Any) -> Any:
    both = f"the indexes of {leader} and {name}"
    for labels in (index, series.index):
        if not labels.is_unique:
            twice = quoted(labels[labels.duplicated()][0])
            raise refuse(f"{both} differ, and {twice} is in one twice. {_BY_POSITION}")
    positions = {label: position for position, label in enumerate(_labels(series.index, index))}
    wanted = index.tolist()
    if lone := _lone_labels(wanted, list(positions)):
        cure = f"Give them the same labels. {_BY_POSITION}"
        raise refuse(f"{both} do not match: only one has {quoted(lone[0])}. {cure}")
    return series.iloc[[positions[label] for label in wanted]]


def _labels(index: Any, like: Any) -> list[object]:
    """With their levels in the order of another index, if the two name the same ones."""
    names = list(index.names)
    if names != list(like.names) and None not in names and set(names) == set(like.names):
        index = index.reorder_levels(like.names)
    labels: list[object] = index.tolist()
    return labels


def _lone_labels(first: list[object], second: list[object]) -> list[object]:
    shared = set(first) & set(second)
    return [label for label in (*first, *second) if label not in shared]


def _no_one_order(unlabelled: str, leader: str, follower: str) -> InputError:
    return refuse(
        f"{leader} and {follower} have their labels in different orders, and {unlabelled} has none"
        f" to say which it follows. Give it the same labels, or put them all in one order."
    )


def _paired_by_position(name: str, counting: Any, leader: str, index: Any) -> list[Problem]:
    """A default index is as good as none, unless the other's labels are row numbers too."""
    if len(counting) != len(index) or index.dtype.kind not in "iu" or counting.equals(index):
        return []
    if index.is_unique and index.isin(counting).all():
        raise refuse(
            f"{leader} has the row numbers of {name} in another order, so their rows could be"
            f" paired by label or by position. To pair them by label, call .sort_index() on"
            f" {leader}. {_BY_POSITION}"
        )
    if index.name is not None:  # its numbers are ids
        return []
    message = (
        f"{name} has a default index and {leader} has other row numbers, so their rows are paired"
        " by position. If that is meant, pass .to_numpy() of each Series."
    )
    return [Problem(message, rule="")]


def _refuse_other_order(name: str, table: Any, leader: str, index: Any) -> None:
    """A column of names may hold the very labels of a Series, which then belong with them."""
    if index.inferred_type != "string" or not index.is_unique:
        return
    labels = index.tolist()
    columns = {name: table}
    if is_frame(table):
        columns = {f"the column {quoted(header)}": column for header, column in table.items()}
    for place, column in columns.items():
        if _is_reordering(column, labels):
            raise refuse(
                f"{place} holds the labels of {leader} in another order, so their rows could be"
                f" paired by label or by position. Put them in one order. {_BY_POSITION}"
            )


def _is_reordering(column: Any, labels: list[str]) -> bool:
    if not is_column(column) or len(column) != len(labels):
        return False
    if not all(isinstance(cell, str) for cell in column):
        return False
    return list(column) != labels and set(column) == set(labels)


def dates_in(index: Any) -> Any:
    """The one level of an index that holds dates and has no other name than date, or None."""
    if index is None:
        return None
    levels = [index.get_level_values(number) for number in range(index.nlevels)]
    dated = [
        level
        for level in levels
        if (level.name is None or str(level.name).lower() == "date") and _holds_dates(level)
    ]
    return dated[0] if len(dated) == 1 else None


def _holds_dates(level: Any) -> bool:
    if level.inferred_type == "string":
        return all(_ISO_DATE.fullmatch(str(label)) for label in level)
    return level.inferred_type in _KINDS_OF_DATE
