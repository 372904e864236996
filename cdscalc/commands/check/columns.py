"""The records of check, as columns."""

from cdscalc.commands.check import RiskLimit
from cdscalc.models.columns import Columns, NumberColumn, TextColumn


class RiskLimitColumns(Columns, record=RiskLimit):
    name: TextColumn
    tenor: TextColumn
    measure: TextColumn
    limit: NumberColumn
    currency: TextColumn
