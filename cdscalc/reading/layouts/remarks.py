"""What is worth a warning about a file, although its layout reads it."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from cdscalc.errors import Problem, and_the_lines, quoted
from cdscalc.formats.sheet import Sheet
from cdscalc.reading.layouts.filtering import column_of
from cdscalc.reading.layouts.fitting import Entry, Fit
from cdscalc.reading.layouts.stored import Stored
from cdscalc.spelling.text import is_blank, scale_in


def warnings_of(fit: Fit, stored: Stored, sheet: Sheet) -> list[Problem]:
    layout = stored.layout
    warnings = [Problem(layout.warning, sheet.source, rule="")] if layout.warning else []
    for header, (rule, _) in fit.entries.items():
        if rule.warning:
            cells, codes = column_of(sheet, header).distinct()
            lines = sheet.lines[~np.array(list(map(is_blank, cells)), bool)[codes]].tolist()
            if lines:
                message = rule.warning + and_the_lines(lines[0], lines[1:])
                warnings.append(Problem(message, sheet.source, lines[0], header, rule=""))
    warnings += _scales_in_remarks(fit.entries, stored, sheet)
    if layout.others == "warn":
        message = f"is not known to the layout {stored.name}, and is not used."
        warnings += [
            Problem(message, sheet.source, sheet.header_line, header, rule="") for header in fit.new
        ]
    return warnings


def _scales_in_remarks(entries: Mapping[str, Entry], stored: Stored, sheet: Sheet) -> list[Problem]:
    """A title that turns from thousands to millions changes no header."""
    notional = next((entry for entry in entries.values() if entry.rule.field == "notional"), None)
    if notional is None or notional.rule.scale == 1 or stored.is_shipped:
        return []
    declared_scales = {notional.rule.scale or 1, *(e.rule.scale for e in entries.values())}
    return [
        Problem(
            f"has the remark {quoted(text)}, but the layout {stored.name} says otherwise. At"
            f" {stored.place(*notional.keys)}, write scale = {scale}, or scale = 1 for none.",
            sheet.source,
            rule="assumed-value",
        )
        for text in sheet.remarks
        if (scale := scale_in(text)) and scale not in declared_scales
    ]
