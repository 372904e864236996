"""One name for each index and company in DTCC's reports, which spell them in many ways."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cdscalc.arrays import Labels, group
from cdscalc.formats.dtcc import Reports
from cdscalc.spelling.indices import index_name
from cdscalc.spelling.text import squeeze

_NAMING_COLUMNS = ("underlier", "underlier_kind", "upi_name", "asset_name", "fisn", "product")
_OLD_PRODUCTS = {"CDXIG": "CDX IG", "CDXHY": "CDX HY", "CDXEmergingMarkets": "CDX EM"}
_VOTES_OF_A_KNOWN_INDEX = 1000  # so that it outvotes any other name for the same underlier

# A RED code of nine characters names a bond too, and its first six name the company.
_RED_CODE = re.compile(r"(?P<company>[0-9A-Z]{6})(?:[0-9A-Z]{3})?")
_LEI = re.compile(r"[0-9A-Z]{18}\d\d")
_ISIN = re.compile(r"[A-Z]{2}[0-9A-Z]{9}\d")
# Any company may be reported under one of these.
_PLACEHOLDER = re.compile(r"XS[A-Z]*REFOBL\d*|(?:[A-Z]{2})?(\d)\1{5,}|X+|UNKNOWN|NONE|N/?A|OTHER")
_CUSIP = "CUSIP"  # which has nine characters too

# What the UPI's name often holds in place of a company's: a label for one of its bonds.
_BOND_WORDS = (
    r"nts?|notes?|bonds?|bds?|bnd|sr|snr|senior|sub|jr|secd|secured|unsec(?:d|ured)?|debs?|"
    r"debentures?|gtd|glbl|global|e?mtn[a-z]?|medium|term|ser|series|reg|regs|s|fxd|fixed|fltg|"
    r"rate|frn|cv|conv|exch|perp|due|144a|[\d./%-]+"
)
_NO_COMPANY = re.compile(rf"(?i)(?:(?:{_BOND_WORDS})(?:[\s,;]+|$))*|no name obtainable")


class ReportedNames(NamedTuple):
    name: Labels  # an index's family, or the commonest spelling of a company
    red_code: Labels  # of a company, if any of its reports gives one


class _Naming(NamedTuple):
    """How one report names what was traded."""

    name: str  # blank if it gives none
    codes: tuple[str, ...]  # the best first
    upi_name: str  # the last resort, since for a company it may describe a bond
    is_known_index: bool


def reported_names(reports: Reports) -> ReportedNames:
    distinct = group(*(reports.text(key).codes for key in _NAMING_COLUMNS))
    namings = [_naming(reports, row) for row in distinct.first.tolist()]
    directory = _Directory(namings, np.bincount(distinct.of).tolist())
    names = Labels.of(map(directory.name, namings))
    red_codes = names.relabel(lambda name: directory.red_codes.get(name, ""))
    return ReportedNames(names.take(distinct.of), red_codes.take(distinct.of))


class _Directory:
    """What all the reports together say of each code and each spelling."""

    def __init__(self, namings: Sequence[_Naming], counts: Sequence[int]) -> None:
        self._names: dict[str, Counter[str]] = defaultdict(Counter)  # by code
        self._spellings: dict[str, Counter[str]] = defaultdict(Counter)
        self._best_code: dict[str, str] = {}  # for each that some report gives beside a better
        companies: dict[str, set[str]] = defaultdict(set)  # the RED codes of each spelling
        for naming in namings:
            for code in naming.codes[1:]:
                self._best_code.setdefault(code, naming.codes[0])
        for naming, count in zip(namings, counts, strict=True):
            name, code = naming.name or naming.upi_name, self._code(naming)
            self._spellings[squeeze(name)][name] += count
            if name and code:
                votes = _VOTES_OF_A_KNOWN_INDEX if naming.is_known_index else 1
                self._names[code][name] += count * votes
            if name and _RED_CODE.fullmatch(code) and not naming.is_known_index:
                companies[squeeze(name)].add(code)
        self._red_code = {name: min(codes) for name, codes in companies.items() if len(codes) == 1}
        self._shared = {name for name, codes in companies.items() if len(codes) > 1}
        every_code = sorted(set().union(*companies.values()))
        self.red_codes = {self._name_of(code): code for code in every_code}

    def _code(self, naming: _Naming) -> str:
        return self._best_code.get(naming.codes[0], naming.codes[0]) if naming.codes else ""

    def _name_of(self, code: str) -> str:
        """A company that no report names goes by its code. Two of one name add theirs."""
        if code not in self._names:
            return code.split()[-1]
        name = _commonest(self._spellings[squeeze(_commonest(self._names[code]))])
        is_shared = squeeze(name) in self._shared and _RED_CODE.fullmatch(code)
        return f"{name} ({code})" if is_shared else name

    def name(self, naming: _Naming) -> str:
        if naming.is_known_index:
            return naming.name
        code = self._code(naming)
        name = self._name_of(code) if code else naming.name or naming.upi_name
        # One that is known only by an ISIN, or by no code, may be spelt as one with a RED code is.
        if not _RED_CODE.fullmatch(code) and squeeze(name) in self._red_code:
            return self._name_of(self._red_code[squeeze(name)])
        return _commonest(self._spellings[squeeze(name)]) if name and not code else name


def _naming(reports: Reports, row: int) -> _Naming:
    upi_name = reports.text("upi_name")[row]
    asset_name = reports.text("asset_name")[row]
    product = reports.text("product")[row]
    is_on_index = "Idx" in reports.text("fisn")[row] or "Index" in product
    old_index = _OLD_PRODUCTS.get(product.split(":")[-1], "")
    index = index_name(upi_name or old_index or asset_name) if is_on_index else None
    if index:
        name = index.family
    elif upi_name and is_on_index:
        name = upi_name
    else:
        name = re.sub(r"; ?", ", ", asset_name)  # A comma is reported as a semicolon.
    underlier = reports.text("underlier")[row]
    codes: tuple[str, ...]
    if is_on_index:  # The first six characters of an index's code are shared by several families.
        codes = (f"index {underlier}",) if underlier else ()
    else:
        codes = _company_codes(underlier, reports.text("underlier_kind")[row])
    return _Naming(
        name="" if _NO_COMPANY.fullmatch(name) else name,
        codes=codes,
        upi_name="" if _NO_COMPANY.fullmatch(upi_name) else upi_name,
        is_known_index=index is not None,
    )


def _company_codes(underliers: str, kinds: str) -> tuple[str, ...]:
    """A cell may list several. A RED code is best, then an LEI, then an ISIN, then any other."""
    codes = [code for code in underliers.upper().split(";") if not _PLACEHOLDER.fullmatch(code)]
    is_cusip = _CUSIP in kinds.upper()
    reds = [red["company"] for red in map(_RED_CODE.fullmatch, codes) if red and not is_cusip]
    ranked = [*reds, *filter(_LEI.fullmatch, codes), *filter(_ISIN.fullmatch, codes)]
    return tuple(ranked or (f"code {code}" for code in codes if code))


def _commonest(counts: Counter[str]) -> str:
    return max(counts, key=counts.__getitem__)
