"""map: how a file is read, and a layout that says so once and for all."""

from typing import Annotated

from cdscalc.commands.command import Argument, Command, Panel
from cdscalc.models.kinds import KINDS
from cdscalc.models.lists import Repeated
from cdscalc.models.options import Options, Party
from cdscalc.models.record import declare
from cdscalc.models.units import TEXT, Choice, Text


class MapOptions(Party, Options):
    kind: Annotated[str | None, Choice(dict.fromkeys(KINDS, ""))] = declare(
        "What the file's rows are.", otherwise="what its headers suggest"
    )
    save: Text = declare(
        "Save the layout under this name, in the nearest cdscalc.toml or a new one."
    )
    replace: bool = declare("Replace a layout that has that name.", False, needs="save")
    files: Annotated[tuple[str, ...], Repeated(TEXT)] = declare(
        "The names of the files that take the layout, such as 'positions_*.csv'.", (), needs="save"
    )
    list: bool = declare("List your layouts, and those that come with cdscalc.", False)


map = Command(
    "map",
    MapOptions,
    None,
    panel=Panel.CORE,
    turn=7,
    summary="Show how a file is read, and save a layout for it.",
    details="It says the first rows back in words, and asks what cannot be known. With --save at a "
    "terminal, you answer at once. The exit status is 1 while questions are open.",
    first="kind save replace files list",
    examples=("samples/trades.csv", "--list"),
    argument=Argument("FILE", "Any table that cdscalc reads: CSV, xlsx or JSON."),
    reads_any_table=True,
)
