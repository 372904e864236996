"""A command as a Python function: its signature, its help, and its messages in Python's terms."""

from __future__ import annotations

import inspect
import re
import shlex
import textwrap
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any

from cdscalc.commands import FUNCTIONS, running
from cdscalc.commands.command import Command
from cdscalc.errors import InputError, Problem
from cdscalc.models.options import Options
from cdscalc.models.record import Declared, declared
from cdscalc.models.units import Choice
from cdscalc.reading.series import with_series_aligned
from cdscalc.report import Report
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

# What the signatures name. `typing.get_type_hints` looks for them in this module.
ANNOTATED_WITH = (
    (Any, Collection, Column, Mapping, Sequence),
    (DateLike, LayoutLike, NumberLike, PathLike, TableLike, TablesLike, TextLike),
)

_FUNCTION_OF = {command: function for function, command in FUNCTIONS.items()}
_IN_QUOTES = r"(?<!\w)'(?:'\\''|[^'])*'(?!\w)"
_SHELL_TERM = re.compile(
    rf"""{_IN_QUOTES}
    | (?<![\w/\\.-])(?P<flag>--[a-z]+(?:-[a-z]+)*)(?![\w/]|\.\w)
      (?:\ (?P<value>{_IN_QUOTES} | [\w-][^\s']*?(?=[.,:;]?(?:\s|$))))?
    | (?<![\w/\\.-])(?P<file>FILE)(?![\w/]|\.\w)
    | (?<![\w/\\.-])cdscalc\ (?P<command>[a-z-]+)(?:(?<=map)\ FILE)?
      (?P<arguments>\ (?:{_IN_QUOTES}|\S+)\ --kind\ [a-z]+)?
      (?P<sources>(?:\ (?:rates|indices)\b)*)""",
    re.VERBOSE,
)


def as_function(command: Command, name: str) -> Callable[..., Report]:
    def function(file: object = None, **given: object) -> Report:
        try:
            call = with_series_aligned(file, given, command.record, command.fillable)
            report = running.run(command, call.file, call.given, call.notes)
        except InputError as error:
            raise _error_in_python(error, command) from None
        report.warnings = [in_python(warning, command) for warning in report.warnings]
        return report

    signature = signature_of(command)
    types = {name: parameter.annotation for name, parameter in signature.parameters.items()}
    function.__annotations__ = types | {"return": signature.return_annotation}
    vars(function)["__signature__"] = signature
    function.__name__ = function.__qualname__ = name
    function.__module__ = "cdscalc"
    function.__doc__ = _help(command)
    return function


def signature_of(command: Command) -> inspect.Signature:
    """With types as texts. None means that an option is not given."""
    file_type = "TablesLike" if command.many_files else "TableLike"
    kind = inspect.Parameter.POSITIONAL_OR_KEYWORD
    file = inspect.Parameter("file", kind, default=None, annotation=f"{file_type} | None")
    fillable = command.fillable
    keywords = [keyword_of(field, is_column=field.name in fillable) for field in _fields(command)]
    return inspect.Signature([file, *keywords], return_annotation="Report")


def keyword_of(field: Declared, *, is_column: bool = False) -> inspect.Parameter:
    kind = inspect.Parameter.KEYWORD_ONLY
    if field.unit is None:
        return inspect.Parameter(field.name, kind, default=field.default, annotation="bool")
    accepted = field.unit.python_type
    if is_column:
        accepted += f" | Column[{accepted}]"
    return inspect.Parameter(field.name, kind, default=None, annotation=f"{accepted} | None")


def _fields(command: Command) -> list[Declared]:
    """Its options: the most used first, and last those that every command has."""
    most_used = command.first.split()

    def place(field: Declared) -> tuple[int, bool]:
        turn = most_used.index(field.name) if field.name in most_used else len(most_used)
        return turn, field.name in declared(Options)

    return sorted(declared(command.options).values(), key=place)


def _help(command: Command) -> str:
    if command.argument:
        meanings = {"file": command.argument.help}
    else:
        meanings = {"file": "A path, a data frame, a mapping of columns or a list of records."}
    for field in _fields(command):
        meanings[field.name] = field.about.in_python or field.description.replace(
            "Repeatable.", "Give one, or a list."
        )
    lines = [command.summary, "", textwrap.fill(in_python(command.details, command), 88), ""]
    for name, meaning in meanings.items():
        line = f"{name}: {in_python(meaning, command)}"
        lines.append(textwrap.fill(line, 88, subsequent_indent="    "))
    return "\n".join(lines)


def in_python(text: str, command: Command) -> str:
    """A message with keywords in place of flags. The user's own text, in quotes, is left alone."""
    flags = {field.flag: field for field in declared(command.options).values()}

    def reworded(term: re.Match[str]) -> str:
        if term["flag"]:
            is_place = text.startswith(":", term.end("flag"))
            if is_place:
                return _without_dashes(term["flag"])
            return _keyword(term["flag"], term["value"], flags)
        if term["file"]:
            return "`file`"
        if name := _FUNCTION_OF.get((term["command"] or "").replace("-", "_")):
            if term["arguments"]:
                file, _, kind = shlex.split(term["arguments"])
                return f"cdscalc.{name}({file!r}, kind={kind!r})"
            sources = term["sources"].split()
            return f"cdscalc.{name}({sources})" if sources else f"cdscalc.{name}"
        return term[0]

    return _SHELL_TERM.sub(reworded, text)


def _keyword(flag: str, next_word: str | None, flags: Mapping[str, Declared]) -> str:
    """A flag and the word after it, which is either its value or the rest of the sentence."""
    rest = f" {next_word}" if next_word else ""
    if flag == "--help":
        return "help()" + rest
    if flag not in flags:
        return flag + rest
    field = flags[flag]
    if field.unit is None:
        return f"{field.name}={not field.default}{rest}"
    if next_word in ("FILE", "PATH"):
        return f"`{field.name}`"
    if next_word and _is_value(next_word, field):
        return f"{field.name}={shlex.split(next_word)[0]!r}"
    return f"`{field.name}`{rest}"


def _is_value(word: str, field: Declared) -> bool:
    is_choice = isinstance(field.unit, Choice) and word in field.unit.choices
    is_table = field.name == "table" and word != "is"
    return is_choice or is_table or bool(re.search(r"^'|[\d=]", word))


class _KeywordProblem(Problem):
    """Its `column` is still the flag, which programs rely on, but it reads as the keyword."""

    def __str__(self) -> str:
        source, column = (_without_dashes(part) for part in (self.source, self.column))
        return str(Problem(self.message, source, self.line, column))


def _without_dashes(name: str) -> str:
    if name == "--from":
        return "from_"
    return name[2:].replace("-", "_") if name.startswith("--") else name


def _error_in_python(error: InputError, command: Command) -> InputError:
    messages: dict[str, str] = {}  # a large file may have one fault on every row

    def reworded(problem: Problem) -> Problem:
        if problem.message not in messages:
            messages[problem.message] = in_python(problem.message, command)
        return _KeywordProblem(*problem._replace(message=messages[problem.message]))

    return InputError(map(reworded, error.problems), notes=map(reworded, error.notes))
