"""A command's model as Typer's options. Typer passes each value on as text, for the model."""

import inspect
import re
from collections.abc import Collection, Iterator, Sequence
from typing import Annotated, Any

import typer
from typer.models import OptionInfo, ParameterInfo

from cdscalc.commands.command import Argument, Command
from cdscalc.errors import listed
from cdscalc.models.options import Plotting, Reading, Saving
from cdscalc.models.record import Declared, declared
from cdscalc.models.units import Choice

_MOST_USED = "Most used"
_CALCULATION = "Calculation"
_MORE_FIELDS = "More fields (each is also a column of FILE)"
_OUTPUT = "Output"
_READING = "Reading files"
_LIKE_A_FLAG = re.compile(r"-[^\d.]")  # and so neither a negative number nor standard input
_OWN_FLAGS = ("--format", "--get", "--no-config")  # no model has these, and they are always built


def options_needed(command: Command, arguments: Sequence[str]) -> Collection[str]:
    """The options that Typer must know to read these arguments, since each takes time to build.

    It needs them all to show the help, or to suggest one in place of a flag that is not known.
    """
    fields = declared(command.options)
    option_of = {flag: field.name for field in fields.values() for flag in _flags(field)}
    typed = {word.partition("=")[0] for word in arguments if _LIKE_A_FLAG.match(word)}
    typed.difference_update(_OWN_FLAGS)
    if typed <= option_of.keys():
        return {option_of[flag] for flag in typed}
    return fields.keys()


def add_subcommand(app: typer.Typer, command: Command, options: Collection[str] | None) -> None:
    """With `options` of None it takes no parameters, and serves only to be listed."""

    def call(**arguments: Any) -> None:
        from cdscalc.cli.execute import execute

        raise typer.Exit(execute(command, arguments))

    parameters = [] if options is None else list(_parameters(command, options))
    vars(call)["__signature__"] = inspect.Signature(parameters)
    call.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    examples = "\n".join(f"cdscalc {command.name} {example}" for example in command.examples)
    app.command(
        command.name,
        short_help=command.summary,
        help=f"{command.summary}\n\n{command.details}\n\n[bold]Examples[/]\n{examples}",
        rich_help_panel=command.panel.value,
    )(call)


def _parameters(command: Command, options: Collection[str]) -> Iterator[inspect.Parameter]:
    """In the order of --help, whose panels stand in the order in which they are first named."""
    yield _file_argument(command)
    fields = declared(command.options)
    for panel, names in _panels(command).items():
        if panel == _OUTPUT:
            yield _display_option("format", "WORD", f"{listed(command.formats)}. Default: table.")
            text = "Print a field's bare value, a line per row; a,b for several."
            yield _display_option("get", "FIELD", text)
        for name in names:
            if name in options:
                yield _option(fields[name], panel)
    no_config = typer.Option(
        "--no-config", help="Read no cdscalc.toml.", metavar="", rich_help_panel=_READING
    )
    yield _parameter("no_config", bool, no_config)
    yield _parameter("help", bool, help_option(panel=_MOST_USED))


def _panels(command: Command) -> dict[str, list[str]]:
    """The options in each panel of --help."""
    fields = declared(command.options)
    most_used = command.first.split()
    saving = [*declared(Saving), *declared(Plotting)]
    reading = list(declared(Reading))
    elsewhere = {*command.fillable, *saving, *reading}
    reads_tables = command.record is not None or command.reads_any_table or "rates" in fields
    others = {
        _CALCULATION: [name for name in fields if name not in elsewhere],
        _MORE_FIELDS: command.fillable,
        _OUTPUT: saving,
        _READING: reading if reads_tables else ["config"],
    }
    panels = {_MOST_USED: [name for name in most_used if name in fields]}
    for panel, names in others.items():
        panels[panel] = [name for name in names if name in fields and name not in most_used]
    return panels


def _file_argument(command: Command) -> inspect.Parameter:
    kind = command.record.file_rules.kind.capitalize() if command.record else ""
    usual = Argument("FILE", f"{kind}: CSV, xlsx or JSON; - is standard input.")
    file = command.argument or usual
    argument = typer.Argument(metavar=file.name, help=file.help, show_default=False)
    return _parameter("file", list[str] | None if command.many_files else str | None, argument)


def _flags(field: Declared) -> list[str]:
    if field.name == "maturity" and "tenor" in field.about.fallbacks:
        return [field.flag, "--tenor"]
    return [field.flag]


def _option(field: Declared, panel: str) -> inspect.Parameter:
    """One that takes a value is a list to Typer, so that a repeated one can be reported."""
    choices = [*map(str, field.unit.choices)] if isinstance(field.unit, Choice) else []
    option = typer.Option(
        *_flags(field),
        help=field.description,
        metavar=field.unit.metavar if field.unit else "",
        rich_help_panel=panel,
        show_default=False,
        autocompletion=(lambda: choices) if choices else None,
    )
    return _parameter(field.name, list[str] | None if field.unit else bool, option)


def _display_option(name: str, metavar: str, text: str) -> inspect.Parameter:
    option = typer.Option(
        f"--{name}", help=text, metavar=metavar, rich_help_panel=_OUTPUT, show_default=False
    )
    return _parameter(name, str | None, option)


def _parameter(name: str, kind: object, declaration: ParameterInfo) -> inspect.Parameter:
    return inspect.Parameter(
        name,
        inspect.Parameter.KEYWORD_ONLY,
        default=False if kind is bool else None,
        annotation=Annotated[kind, declaration],
    )


def help_option(panel: str | None = None) -> OptionInfo:
    """Typer's own is shown as if it took a value."""

    def show(context: typer.Context, wanted: bool) -> None:
        if wanted and not context.resilient_parsing:
            typer.echo(context.get_help(), nl=False)
            raise typer.Exit

    option: OptionInfo = typer.Option(
        "--help",
        "-h",
        help="Show this help.",
        metavar="",
        callback=show,
        is_eager=True,
        rich_help_panel=panel,
    )
    return option
