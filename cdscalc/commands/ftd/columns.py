"""The records of ftd, as columns."""

from cdscalc.commands.ftd import BasketName
from cdscalc.models.columns import Columns, NumberColumn, TextColumn


class BasketNameColumns(Columns, record=BasketName):
    loading: NumberColumn
    defaulted: TextColumn
