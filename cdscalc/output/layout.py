"""Written values as rich tables that fit a width and never cut a number."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence
from typing import NamedTuple

from rich.cells import cell_len
from rich.table import Table
from rich.text import Text

from cdscalc.output.escaping import harmless

_COLUMN_GAP = 2
_SECTION_GAP = 4
_NARROWEST_TEXT = 12  # a column of texts may be shortened to this
_NARROWEST_VALUE = 8  # a text in a panel may be wrapped to this


class Column(NamedTuple):
    heading: str
    cells: Sequence[str]
    is_text: bool  # a text stands on the left and may be shortened, unlike a figure
    is_key: bool = False  # whether it says which row this is, as the first column always does

    @property
    def full_width(self) -> int:
        """Its heading may wrap."""
        return max(map(cell_len, [*self.cells, *self.heading.split()]))

    @property
    def least_width(self) -> int:
        return min(self.full_width, _NARROWEST_TEXT) if self.is_text else self.full_width


def fitted_tables(columns: Sequence[Column], width: int, rule: str) -> list[Table]:
    """One table; or if shortening the texts is not enough, several that repeat the keys."""
    last_key = max((at for at, column in enumerate(columns) if column.is_key), default=0)
    keys = columns[: last_key + 1]
    parts = [[*keys]]
    for column in columns[len(keys) :]:
        needed = _total_width([each.least_width for each in (*parts[-1], column)])
        if needed > width and len(parts[-1]) > len(keys):
            parts.append([*keys])
        parts[-1].append(column)
    return [_table(part, _fitted_widths(part, width), rule) for part in parts]


def _total_width(widths: Sequence[int]) -> int:
    return sum(widths) + _COLUMN_GAP * (len(widths) - 1)


def _fitted_widths(columns: Sequence[Column], width: int) -> list[int]:
    """The widest text gives way first."""
    widths = [column.full_width for column in columns]
    least = [column.least_width for column in columns]
    while _total_width(widths) > width and widths != least:
        can_shrink = [at for at in range(len(columns)) if widths[at] > least[at]]
        widths[max(can_shrink, key=widths.__getitem__)] -= 1
    return widths


def _table(columns: Sequence[Column], widths: Sequence[int], rule: str) -> Table:
    table = Table(
        box=None, padding=(0, _COLUMN_GAP, 0, 0), pad_edge=False, width=_total_width(widths)
    )
    for column, width in zip(columns, widths, strict=True):
        table.add_column(
            Text("\n".join(textwrap.wrap(column.heading, width))),
            width=width,
            justify="left" if column.is_text else "right",
            no_wrap=True,
            overflow="ellipsis",
        )
    table.add_row(*(Text(rule * width) for width in widths), style="dim")
    # No value takes two lines, so a whole column can be one cell, which rich draws much faster.
    table.add_row(*(Text("\n".join(column.cells)) for column in columns))
    return table


class Entry(NamedTuple):
    """A line of a panel."""

    label: str
    value: str
    is_text: bool  # a text may wrap, unlike a figure
    is_headline: bool


class Section(NamedTuple):
    title: str
    entries: Sequence[Entry]


def section_grid(sections: Sequence[Section], width: int) -> Table:
    """Two abreast if every figure fits so. The grid is wider than `width` only for a figure."""
    entries = [entry for section in sections for entry in section.entries if not entry.is_text]
    needed = max(len(entry.label) + 1 + len(entry.value) for entry in entries)
    half = (width - _SECTION_GAP) // 2
    abreast, each_width = (2, half) if needed <= half else (1, max(width, needed))
    grid = Table.grid(padding=(0, _SECTION_GAP, 0, 0))
    grid.width = abreast * (each_width + _SECTION_GAP) - _SECTION_GAP
    for _ in range(abreast):
        grid.add_column(width=each_width, no_wrap=True)
    for start in range(0, len(sections), abreast):
        if start:
            grid.add_row()
        grid.add_row(*(_lines(part, each_width) for part in sections[start : start + abreast]))
    return grid


def _lines(section: Section, width: int) -> Text:
    """Each label on the left, and its value on the right in whatever space the label leaves."""
    lines = [Text(section.title, "bold cyan")]
    for entry in section.entries:
        label, value = entry.label, harmless(entry.value)
        space = max(width - len(label) - 1, _NARROWEST_VALUE)
        for part in [value] if cell_len(value) <= space else textwrap.wrap(value, space):
            padding = " " * (width - len(label) - cell_len(part))
            lines.append(Text(label + padding + part, "bold" if entry.is_headline else ""))
            label = ""
    return Text("\n").join(lines)
