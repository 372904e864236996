"""The rows that --name keeps. They are chosen last, since every trade has a say in the market."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TypeVar

import numpy as np

from cdscalc.arrays import Bools, Labels
from cdscalc.conventions.index_contracts import IndexContracts
from cdscalc.models.results.result import Result
from cdscalc.spelling.indices import index_name
from cdscalc.spelling.text import squeeze

Rows = TypeVar("Rows", bound=Result)


def on_names(result: Rows, wanted: Sequence[str], by_red_code: Mapping[str, str]) -> Rows:
    """All of them, if nothing is `wanted`."""
    if not wanted:
        return result
    table = result.table
    names = Labels.of(table["name"].tolist())
    maturity, date = (table[field].view(np.int64) for field in ("maturity", "date"))
    contracts = IndexContracts.of(names, maturity, date)
    texts = [by_red_code.get(text.upper(), text) for text in wanted]
    return result.take(np.any([_is_on(text, names, contracts) for text in texts], axis=0))


def _is_on(wanted: str, names: Labels, contracts: IndexContracts) -> Bools:
    """An index must be of the family, and of any series. A company's name need only hold it."""
    index = index_name(wanted)
    if index is None:
        return names.map(lambda name: squeeze(wanted) in squeeze(name), bool)
    return contracts.are_of(index) if index.series else names.equals(index.family)
