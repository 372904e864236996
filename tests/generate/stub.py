"""The public functions and records, as a type checker or an editor sees them."""

import cdscalc
from cdscalc.api import keyword_of, signature_of
from cdscalc.commands import FUNCTIONS, find
from cdscalc.models import PUBLIC
from cdscalc.models.record import declared

HEAD = """\
# Written by `python -m tests.generate` from the models. Change those, and not this file.

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from cdscalc.errors import InputError as InputError
{records}
from cdscalc.report import Report as Report
from cdscalc.spelling.given import (
    Column,
    DateLike,
    LayoutLike,
    NumberLike,
    PathLike,
    TableLike,
    TablesLike,
    TextLike,
)

__version__: str
"""


def parameter_line(parameter, indent):
    return f"{' ' * indent}{parameter.name}: {parameter.annotation} = {parameter.default!r},"


def record_lines(name):
    """A record takes any spelling of a field, and holds one type, which its model states."""
    record = getattr(cdscalc, name)
    keywords = [parameter_line(keyword_of(field), 8) for field in declared(record).values()]
    start = [f"class {name}(_{name}):", "    def __init__(", "        self,", "        *,"]
    return [*start, *keywords, "    ) -> None: ...", ""]


def function_lines(name):
    command = find(FUNCTIONS[name])
    file, *keywords = (parameter_line(p, 4) for p in signature_of(command).parameters.values())
    end = [") -> Report:", f'    """{command.summary}"""', ""]
    return [f"def {name}(", file, "    *,", *keywords, *end]


def text():
    records = [
        f"from cdscalc.models.{module} import {name} as _{name}"
        for module, name in sorted(PUBLIC.items())
    ]
    records = sorted([*records, "from cdscalc.models.layouts import Layout as Layout"])
    lines = [HEAD.format(records="\n".join(records))]
    for name in PUBLIC.values():
        lines += record_lines(name)
    for name in FUNCTIONS:
        lines += function_lines(name)
    return "\n".join(lines)
