"""What a trade asks of its credit curve."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from cdscalc.arrays import Ints, Labels
from cdscalc.conventions.index_contracts import IndexContracts


class WantedContract(NamedTuple):
    """One contract of an index."""

    family: str
    series: int  # 0 if neither the name nor the maturity fixes one
    maturity: int
    names_series: bool
    on_the_run: int

    @property
    def is_of_another_series(self) -> bool:
        """Than the one on the run, which is what a curve under the family's name quotes."""
        return self.series not in (0, self.on_the_run)

    @property
    def name_of_series(self) -> str:
        return f"{self.family} {self.series or self.on_the_run}"

    @property
    def stand_ins(self) -> tuple[str, ...]:
        """A trade that names no series may make do with the one on the run, under a warning."""
        return () if self.names_series else (self.family, f"{self.family} {self.on_the_run}")


class Wanted(NamedTuple):
    name: str
    code: str  # a RED code, a ticker, an ISIN or a CUSIP
    seniority: str
    currency: str
    clause: str
    date: int
    coupon: float
    contract: WantedContract | None  # None for a company


def wanted_contracts(names: Labels, maturity: Ints, date: Ints) -> list[WantedContract | None]:
    indices = IndexContracts.of(names, maturity, date)
    contracts: list[WantedContract | None] = [None] * len(date)
    for row in np.flatnonzero(indices.is_index).tolist():
        contracts[row] = WantedContract(
            family=indices.family[row],
            series=int(indices.series[row]),
            maturity=int(maturity[row]),
            names_series=bool(indices.names_series[row]),
            on_the_run=int(indices.on_the_run[row]),
        )
    return contracts
