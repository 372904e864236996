"""The `cdscalc` program. Its options are made from the declared fields."""

import gc
import inspect
import io
import os
import sys
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Annotated, Any

import typer
from typer.core import TyperCommand, TyperGroup

from cdscalc import __version__
from cdscalc.errors import listed
from cdscalc.interface import options
from cdscalc.interface.commands import COMMANDS
from cdscalc.interface.records import Command, Field

_METAVARS = {
    "path": "PATH",
    "date": "DATE",
    "maturity": "DATE|TENOR",
    "term": "DATE|TENOR",
    "notional": "AMOUNT",
    "money": "AMOUNT",
    "text": "TEXT",
    "choice": "WORD",
    "currency": "CCY",
    **dict.fromkeys(("spread", "coupon", "margin"), "BP"),
}


def _leave_as_text(parameters: Iterable[Any]) -> None:
    """Typer would check each value with pydantic, whose loading takes longer than a conversion.

    Every option here is a flag, or a text for cdscalc's own parsers.
    """

    def process(parameter: Any, ctx: Any, value: Any) -> Any:
        value = value if isinstance(value, str | bool | list | tuple) else None
        return parameter.callback(ctx, parameter, value) if parameter.callback else value

    for parameter in parameters:
        vars(parameter)["process_value"] = partial(process, parameter)


class TextCommand(TyperCommand):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        _leave_as_text(self.get_params(ctx))
        return super().parse_args(ctx, args)


class TextGroup(TyperGroup):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        _leave_as_text(p for p in self.get_params(ctx) if "completion" not in str(p.name))
        return super().parse_args(ctx, args)


def _option(field: Field, panel: str) -> inspect.Parameter:
    default = field.default or field.otherwise
    text = field.help + (f" Default: {default}." if default else "")
    kind: Any = list[str] | None if field.repeats else str | None
    flag = f"--no-{field.name}" if field.kind == "on" else field.flag
    settings: dict[str, Any] = {"help": text, "rich_help_panel": panel, "show_default": False}
    if field.kind in ("flag", "on"):
        kind, settings["metavar"] = bool, ""
    else:
        settings["metavar"] = _METAVARS.get(field.kind, "NUMBER")
    if field.choices:
        settings["autocompletion"] = lambda: list(field.choices)
    return inspect.Parameter(
        field.name,
        inspect.Parameter.KEYWORD_ONLY,
        default=False if kind is bool else None,
        annotation=Annotated[kind, typer.Option(flag, **settings)],
    )


def _parameters(command: Command) -> Iterator[inspect.Parameter]:
    kind: Any = list[str] | None if command.many_files else str | None
    about = f"{command.layout.kind.capitalize()}: CSV, xlsx or JSON; - is standard input."
    argument = typer.Argument(metavar="FILE", help=about, show_default=False)
    yield inspect.Parameter(
        "file", inspect.Parameter.KEYWORD_ONLY, default=None, annotation=Annotated[kind, argument]
    )
    style = options.FORMAT._replace(help=f"{listed(command.formats)}.")
    for panel, fields in {
        "Fields (each is also a column of FILE)": command.row_options,
        "Calculation": command.options,
        "Output": (
            style,
            options.TABLE,
            options.GET,
            options.OUTPUT,
            *[options.PLOT] * command.plots,
        ),
        "Reading files": options.READING,
    }.items():
        yield from (_option(field, panel) for field in fields)


def _callback(command: Command) -> Callable[..., None]:
    def call(file: Any, **given: Any) -> None:
        from cdscalc.cli.execute import execute

        for option in command.options:
            if option.kind == "on":
                given[option.name] = not given[option.name]
        raise typer.Exit(execute(command, file, given))

    parameters = list(_parameters(command))
    vars(call)["__signature__"] = inspect.Signature(parameters)
    call.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return call


def _version(wanted: bool) -> None:
    if wanted:
        print(f"cdscalc {__version__}")
        raise typer.Exit


def _program(
    version: Annotated[
        bool, typer.Option("--version", help="Show the version.", callback=_version, is_eager=True)
    ] = False,
) -> None:
    """A credit default swap calculator on the ISDA Standard Model.

    Try: cdscalc quote-convert --spread 250
    """


def build(only: str | None = None) -> typer.Typer:
    """The application. Declaring `only` the command that will run saves time at start-up."""
    app = typer.Typer(
        name="cdscalc",
        cls=TextGroup,
        add_completion=only not in COMMANDS,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode="rich",
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(_program)
    for command in [COMMANDS[only]] if only in COMMANDS else COMMANDS.values():
        examples = "\n".join(f"cdscalc {command.name} {example}" for example in command.examples)
        app.command(
            command.name,
            cls=TextCommand,
            short_help=command.summary,
            help=f"{command.summary}\n\n{command.details}\n\n[bold]Examples[/]\n{examples}",
            rich_help_panel=command.panel,
        )(_callback(command))
    return app


def main() -> None:
    # The engine has its own threads, and starting those of BLAS would only cost time.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # A short process that makes millions of strings and few cycles gains nothing by collecting.
    gc.disable()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    try:
        build(sys.argv[1] if len(sys.argv) > 1 else None)(prog_name="cdscalc")
    finally:
        gc.freeze()
