"""The files, and why any are missing."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

from cdscalc.commands.fetch.download import FAILED, NOT_PUBLISHED
from cdscalc.tables import Table

if TYPE_CHECKING:
    from cdscalc.output.terminal import Screen


def show(screen: Screen, tables: Mapping[str, Table]) -> None:
    files = tables["results"]
    screen.table("Files", files, "file status")
    failed = files.take(files["status"] == FAILED)
    for cause in dict.fromkeys(failed["detail"].tolist()):
        screen.say(f"Failed: {cause}.")
    if set(files["status"]) == {NOT_PUBLISHED}:
        screen.say(
            "Nothing is published for this. DTCC keeps two years, and adds a day once it ends."
        )
