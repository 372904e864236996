"""The forms in which a Python program may give a value."""

import datetime
import os
from collections.abc import Collection, Mapping, Sequence
from typing import Any, Protocol, SupportsFloat, TypeAlias, TypeVar


class DataFrame(Protocol):
    """A table of pandas, polars, pyarrow or any library like them."""

    @property
    def columns(self) -> object: ...


class ModelRow(Protocol):
    """One row as a model, such as a `cdscalc.Trade`."""

    def model_dump(self) -> dict[str, Any]: ...


class NumPyDate(Protocol):
    """A `numpy.datetime64`, described so that NumPy need not be loaded."""

    def item(self) -> datetime.date | int | None: ...


NumberLike: TypeAlias = SupportsFloat | str  # 250, "250bp" or "2.5%"
DateLike: TypeAlias = datetime.date | NumPyDate | str | int  # "2026-12-21", 20261221 or "5Y"
TextLike: TypeAlias = str | int
PathLike: TypeAlias = str | os.PathLike[str]
TableLike: TypeAlias = (
    PathLike | DataFrame | Mapping[str, object] | Sequence[Mapping[str, object] | ModelRow]
)
# One table or several. With a single Sequence in it, mypy can infer a list of mixed types.
TablesLike: TypeAlias = PathLike | DataFrame | Mapping[str, object] | Sequence[TableLike | ModelRow]

LayoutLike: TypeAlias = str | ModelRow  # a name in cdscalc.toml, or a `cdscalc.Layout`

Value = TypeVar("Value")
Column: TypeAlias = Collection[Value | None]  # a value for each row, or None for a blank
