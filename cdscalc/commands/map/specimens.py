"""A file's columns, with what their cells look like."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from cdscalc.arrays import Floats, Ints
from cdscalc.days import NO_DATE
from cdscalc.formats.sheet import Cells, Sheet
from cdscalc.models.quantities import MONEY, NUMBER
from cdscalc.models.units import TERM, Unit
from cdscalc.reading.cells import parse, style_of
from cdscalc.reading.column_faults import BareNumbers
from cdscalc.reading.layouts.fitting import distinct_headers
from cdscalc.reading.layouts.recoding import without_time
from cdscalc.reading.layouts.timing import is_a_date
from cdscalc.reading.statuses import words_of
from cdscalc.spelling.numbers import Style
from cdscalc.spelling.text import as_text, code_key, is_blank

_MOST_LOOKED_AT = 2_000  # distinct cells


class Specimen:
    """`header` is as a layout names the column, and `written` as the file does."""

    def __init__(self, header: str, written: str, cells: Cells, style: Style) -> None:
        self.header = header
        self.written = written
        self.words = words_of(written)
        self.style = style
        self._distinct: Sequence[object] = cells.compact().distinct()[0]

    @cached_property
    def sample(self) -> Cells:
        """Distinct cells that are not blank."""
        filled = [cell for cell in self._distinct[:_MOST_LOOKED_AT] if _is_filled(cell)]
        return Cells(filled, np.arange(len(filled)))

    @cached_property
    def codes(self) -> list[str]:
        """The sample's texts, each once whatever its case."""
        texts = map(as_text, self.sample.values)
        first_spellings: dict[str, str] = {}
        for text in texts:
            first_spellings.setdefault(code_key(text), text)
        return list(first_spellings.values())

    @cached_property
    def blanks(self) -> list[str]:
        """The ways in which it writes no value."""
        texts = (as_text(cell) for cell in self._distinct if not _is_filled(cell))
        return list({code_key(text): text for text in texts}.values())

    @property
    def example(self) -> str:
        return self.codes[0] if self.codes else ""

    def is_read_by(self, unit: Unit) -> bool:
        return bool(self.codes) and bool(
            parse(unit, self.sample, self.style).faults.equals("").all()
        )

    @cached_property
    def numbers(self) -> Floats:
        """Empty unless every cell is a number."""
        style = self.style._replace(decimal=self.style.decimal or ".")
        for unit in (NUMBER, MONEY):
            values: Floats = parse(unit, self.sample, style).values
            if not np.isnan(values).any():
                return values
        return np.zeros(0)

    @cached_property
    def bare(self) -> BareNumbers:
        return BareNumbers.of(self.sample, self.style._replace(decimal=self.style.decimal or "."))

    @cached_property
    def days(self) -> Ints:
        """Empty unless every cell is a date or a tenor. Of numbers, only 20261221 is a date."""
        if len(self.numbers) and (self.numbers < 19_000_000).any():
            return np.zeros(0, np.int64)
        texts = Cells([without_time(code) for code in self.codes], np.arange(len(self.codes)))
        style = self.style._replace(date_order=self.style.date_order or "dmy")
        days: Ints = parse(TERM, texts, style).values
        return days if (days != NO_DATE).all() else np.zeros(0, np.int64)

    @cached_property
    def dates(self) -> list[str]:
        """Those of its codes that are dates, whatever the others are. A placeholder is none."""
        return list(filter(is_a_date, self.codes))

    @property
    def is_text(self) -> bool:
        return bool(self.codes) and not len(self.numbers) and not len(self.days)


def _is_filled(cell: object) -> bool:
    return not is_blank(cell) and cell == cell and as_text(cell) != ""


def specimens_of(sheet: Sheet, given: Style) -> list[Specimen]:
    """Any column may show the file's decimal mark, or the order of its dates."""
    samples = [Specimen("", "", cells, given).sample for cells in sheet.columns]
    with_digits = [cells for cells in samples if not any(map(_has_letters, cells.values))]
    columns = [*((NUMBER, cells) for cells in with_digits), *((TERM, cells) for cells in samples)]
    style = style_of(columns, given, semicolons=sheet.semicolons)
    return [
        Specimen(header, written, cells, style)
        for header, written, cells in zip(
            distinct_headers(sheet), sheet.headers, sheet.columns, strict=True
        )
        if header
    ]


def _has_letters(cell: object) -> bool:
    """Or is a date such as 21.12.2026, which would pass for a decimal point."""
    text = as_text(cell)
    is_dotted_date = text.count(".") == 2 and len(text.split(".")[1]) <= 2
    return is_dotted_date or any(map(str.isalpha, text))
