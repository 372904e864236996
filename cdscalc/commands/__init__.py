"""A folder per command. Its `__init__` declares it, and `calculate` is loaded only to run it."""

from __future__ import annotations

from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from cdscalc.commands.command import Command

NAMES = sorted(path.parent.name for path in Path(__file__).parent.glob("*/calculate.py"))
# By their names in Python, where `from cdscalc import *` must not hide the built-in map.
FUNCTIONS = {"map_file" if name == "map" else name: name for name in NAMES}


def find(name: str) -> Command:
    function = name.replace("-", "_")
    command: Command = getattr(import_module(f"{__name__}.{function}"), function)
    return command


def every_command() -> list[Command]:
    """In the order of `cdscalc --help`."""
    from cdscalc.commands.command import Panel

    panels = list(Panel)
    commands = [find(name) for name in NAMES]  # here map is the package of that command
    return sorted(commands, key=lambda command: (panels.index(command.panel), command.turn))
