"""What a command declares about itself."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum
from typing import NamedTuple

from cdscalc.models.options import Options
from cdscalc.models.record import Record, declared


class Panel(Enum):
    """The groups of commands in `cdscalc --help`, in their order there."""

    CORE = "Price, value and check"
    MARKET_DATA = "Market data"
    DESK = "The desk's day"
    STRATEGIES = "Strategies and options"
    LIFE_CYCLE = "The life of a trade"
    PORTFOLIOS = "Portfolio credit"
    SPECIALIST = "Specialist"


class Argument(NamedTuple):
    """What follows the command's name, where that is not a table of the user's records."""

    name: str
    help: str


@dataclass(frozen=True)
class Command:
    name: str
    options: type[Options]
    record: type[Record] | None  # of FILE, if that is a table of the user's
    panel: Panel
    turn: int  # its place among the commands of that panel, from 1
    summary: str
    details: str
    first: str  # the options that most users need, between spaces
    examples: tuple[str, ...]
    many_files: bool = False
    argument: Argument | None = None
    formats: tuple[str, ...] = ("table", "json", "csv")
    reads_any_table: bool = False  # whether FILE is a table although it has no one record

    @property
    def function(self) -> str:
        """Its name as a package, and as a section of cdscalc.toml."""
        return self.name.replace("-", "_")

    @property
    def fillable(self) -> list[str]:
        """The options that stand for columns of FILE."""
        if self.record is None:
            return []
        return [name for name in declared(self.record) if name in declared(self.options)]
