"""One name for each index and company in DTCC's reports, which spell them in many ways."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from typing import NamedTuple

import numpy as np

from cdscalc.arrays import Labels, group
from cdscalc.formats.dtcc import Reports
from cdscalc.spelling.indices import index_name
from cdscalc.spelling.text import squeeze

_NAMING_COLUMNS = ("underlier", "upi_name", "asset_name", "fisn", "product")
_OLD_PRODUCTS = {"CDXIG": "CDX IG", "CDXHY": "CDX HY", "CDXEmergingMarkets": "CDX EM"}
_NO_UNDERLIER = ("", "XSSNRREFOBL0")  # Any name may be reported under this one.
_NO_UPI_NAME = "nonameobtainable"
_VOTES_OF_A_KNOWN_INDEX = 1000  # so that it outvotes any other name for the same underlier


class _Naming(NamedTuple):
    """How one report names what was traded."""

    name: str  # blank if it gives none
    underlier: str  # a RED code or an ISIN
    upi_name: str  # the last resort, since for a company it may describe a bond
    is_known_index: bool
    is_doubtful: bool  # an old report's free text for an index


def reported_names(reports: Reports) -> Labels:
    """For each row, its index's family, or the commonest spelling of its company."""
    distinct = group(*(reports[key].codes for key in _NAMING_COLUMNS))
    namings = [_naming(reports, row) for row in distinct.first.tolist()]
    by_underlier: dict[str, Counter[str]] = defaultdict(Counter)
    spellings: dict[str, Counter[str]] = defaultdict(Counter)
    for naming, count in zip(namings, np.bincount(distinct.of).tolist(), strict=True):
        spellings[squeeze(naming.name)][naming.name] += count
        if naming.name and naming.underlier not in _NO_UNDERLIER:
            votes = _VOTES_OF_A_KNOWN_INDEX if naming.is_known_index else 1
            by_underlier[naming.underlier][naming.name] += count * votes

    def settled(naming: _Naming) -> str:
        name = naming.name
        if (not name or naming.is_doubtful) and naming.underlier in by_underlier:
            name = _commonest(by_underlier[naming.underlier])
        if not name and squeeze(naming.upi_name) != _NO_UPI_NAME:
            name = naming.upi_name
        return _commonest(spellings[squeeze(name)]) if squeeze(name) in spellings else name

    return Labels.of(map(settled, namings)).take(distinct.of)


def _naming(reports: Reports, row: int) -> _Naming:
    upi_name = reports["upi_name"][row]
    asset_name = reports["asset_name"][row]
    product = reports["product"][row]
    old_index = _OLD_PRODUCTS.get(product.split(":")[-1], "")
    index = index_name(upi_name or old_index or asset_name)
    if index:
        name = index.family
    elif upi_name and "Idx" in reports["fisn"][row]:
        name = upi_name
    else:
        name = re.sub(r"; ?", ", ", asset_name)  # A comma is reported as a semicolon.
    return _Naming(
        name=name,
        underlier=reports["underlier"][row],
        upi_name=upi_name,
        is_known_index=index is not None,
        is_doubtful=index is None and "Index" in product,
    )


def _commonest(counts: Counter[str]) -> str:
    return max(counts, key=counts.__getitem__)
