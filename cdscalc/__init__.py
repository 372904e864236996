"""A credit default swap calculator on the ISDA Standard Model.

The names in `__all__` are public. Every submodule is internal. The functions and the records are
loaded when they are first used, so `__init__.pyi` states them for type checkers.
"""

from importlib import import_module

from cdscalc.commands import FUNCTIONS, find
from cdscalc.errors import InputError
from cdscalc.models import PUBLIC
from cdscalc.report import Report

__version__ = "1.1.0"
__all__ = ["InputError", "Layout", "Report", "__version__", *PUBLIC.values(), *FUNCTIONS]


def __getattr__(name: str) -> object:
    modules = {record: module for module, record in PUBLIC.items()} | {"Layout": "layouts"}
    if name in modules:
        return getattr(import_module(f"cdscalc.models.{modules[name]}"), name)
    if name in FUNCTIONS:
        from cdscalc.api import as_function

        return globals().setdefault(name, as_function(find(FUNCTIONS[name]), name))
    raise AttributeError(f"module 'cdscalc' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
