"""Interest rate curves from ISDA's files, folders of them, and tables."""

from __future__ import annotations

import os
import re
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from cdscalc.conventions.calendars import WEEKDAYS
from cdscalc.conventions.rates import RateCurve, RateQuotes, same_quotes
from cdscalc.days import iso
from cdscalc.errors import refuse
from cdscalc.findings import Findings
from cdscalc.formats.files import File, folder_files, open_path, unpack
from cdscalc.formats.sheet import Sheet
from cdscalc.formats.sources import format_of, is_folder, is_path, read_files
from cdscalc.models.rates import RatePoint
from cdscalc.progress import track
from cdscalc.reading.rate_tables import read_rate_table
from cdscalc.reading.reader import Reader
from cdscalc.spelling.dates import read_date
from cdscalc.spelling.given import TableLike

_ISDA_NAME = re.compile(r"InterestRates_(?P<currency>[A-Z]{3})_(?P<published>\d{8})", re.IGNORECASE)
_MOST_DAYS_OFF_ITS_NAME = 4  # a long weekend


class _IsdaName(NamedTuple):
    """What the name of an ISDA file says of its curve."""

    currency: str
    date: int  # the calculation date, which is the weekday after the one in the name


def read_rates(
    reader: Reader, source: TableLike | File | Sheet, findings: Findings
) -> list[RateCurve]:
    """A `File` is one of ISDA's that is already open."""
    if isinstance(source, File):
        return _read_xml(source)
    if not is_path(source):
        return read_rate_table(reader, reader.open(source, RatePoint), findings)
    path = os.fspath(source)
    if is_folder(path):
        return _read_folder(reader, path, findings)
    return _read_file(reader, path, findings)


def _read_folder(reader: Reader, folder: str, findings: Findings) -> list[RateCurve]:
    """An ISDA file's name says what it holds, so it is opened only if some row needs it."""
    paths = rate_files(folder)
    if not paths:
        raise refuse(
            "holds no ISDA rate files, InterestRates_CCY_YYYYMMDD.xml or .zip, or DTCC's."
            " Get some with cdscalc fetch rates.",
            folder,
        )
    reader.inputs += paths
    curves = []
    for path in track(paths, "Reading rates"):
        curves += official_curve(reader, path, findings) or _read_file(reader, path, findings)
    return curves


def official_curve(reader: Reader, path: str, findings: Findings) -> list[RateCurve]:
    """The one of an ISDA file, which is not opened yet. Any other file gives none."""
    name = _isda_name(path)
    if name is None:
        return []
    quotes = cache(partial(_only_curve, reader, path, findings))
    return [RateCurve(path, name.currency, name.date, quotes)]


def rate_files(folder: str) -> list[str]:
    """DTCC's credit reports, and its slices of a day, may lie beside them."""
    paths = [path for path in folder_files(folder, ".csv") if "_RATES_" in Path(path).name]
    paths += folder_files(folder, ".xml", ".zip", ".xml.gz")
    return [path for path in paths if not re.search("_CREDITS_|_SLICE_", Path(path).name)]


def _only_curve(reader: Reader, path: str, findings: Findings, currency: str) -> RateQuotes:
    curves = [curve for curve in _read_file(reader, path, findings) if curve.currency == currency]
    if len(curves) != 1:
        raise refuse(f"should hold one {currency} curve, as its name says.", path)
    return curves[0].quotes(currency)


def _read_file(reader: Reader, path: str, findings: Findings) -> list[RateCurve]:
    files = unpack(open_path(path, reader.inputs))
    if not files:
        raise refuse("holds no file to read.", path)
    # ISDA's zip files hold a disclaimer beside the curve.
    if xml_files := [file for file in files if format_of(file) == "xml"]:
        return [curve for file in xml_files for curve in _read_xml(file)]
    sheet = reader.open(partial(read_files, path, files), RatePoint)
    return read_rate_table(reader, sheet, findings)


def _read_xml(file: File) -> list[RateCurve]:
    from cdscalc.formats.isda import read_rate_file
    from cdscalc.formats.xmlfile import read_xml

    name = _isda_name(file.name)
    curves = []
    for currency, date, quotes in read_rate_file(file.name, read_xml(file)):
        if name and (name.currency != currency or abs(name.date - date) > _MOST_DAYS_OFF_ITS_NAME):
            message = f"holds the {currency} curve for {iso(date)}, against its name. Rename it."
            raise refuse(message, file.name)
        day = name.date if name else date
        curves.append(RateCurve(file.name, currency, day, partial(same_quotes, quotes)))
    return curves


def _isda_name(path: str) -> _IsdaName | None:
    match = _ISDA_NAME.match(Path(path).name)
    if not match:
        return None
    try:
        published = read_date(match["published"], None)
    except ValueError:
        return None
    date = WEEKDAYS.add_business_days(np.array([published]), 1).item()
    return _IsdaName(match["currency"].upper(), date)
