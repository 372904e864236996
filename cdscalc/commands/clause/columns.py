"""The records of clause, as columns."""

from cdscalc.commands.clause import ClauseQuote
from cdscalc.models.columns import Columns, NumberColumn


class ClauseQuoteColumns(Columns, record=ClauseQuote):
    spread: NumberColumn
    restructuring_recovery: NumberColumn
    restructuring_ratio: NumberColumn
