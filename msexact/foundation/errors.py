"""The package's exceptions, and the checks of plain arguments that raise them."""

import difflib
import importlib
import operator
import reprlib
from collections.abc import Iterable, Mapping
from types import ModuleType
from typing import Any

import numpy as np


class MsexactError(Exception):
    """The root of every error that the package raises on purpose."""


class InputError(MsexactError, ValueError):
    """An argument is wrong. The message names it, its value and the mend."""


class TooLargeError(MsexactError):
    """A job is past a limit. The message gives its size, the limit and an alternative."""


def shown(value: object) -> str:
    """A repr that is short enough for a message, whatever the value."""
    short = reprlib.Repr()
    short.maxstring = short.maxother = 80
    short.maxlist = short.maxtuple = 10
    try:
        return short.repr(value)
    except ValueError:  # an integer past Python's limit on printed digits
        return "a very long number"


def suggestion(word: object, known: Iterable[object]) -> str:
    """The sentence " Did you mean ..?" if `word` is close to a known one, else nothing."""
    names = {name.lower(): name for name in known if isinstance(name, str)}
    close = difflib.get_close_matches(word.lower(), names, n=1) if isinstance(word, str) else []
    return f" Did you mean {names[close[0]]!r}?" if close else ""


def is_collection(value: Any) -> bool:
    """Whether `value` holds items, in any order. Text and dicts would give the wrong ones."""
    return bool(np.iterable(value)) and not isinstance(value, str | bytes | Mapping)


def is_sequence(value: Any) -> bool:
    return is_collection(value) and not isinstance(value, set | frozenset)


def integer(name: str, value: Any, low: int, high: int | None = None, why: str = "") -> int:
    """`value` as an int in [low, high]. `why` explains where the upper end comes from."""
    try:
        number = None if isinstance(value, bool) else operator.index(value)
    except TypeError:
        number = None
    if number is None or number < low or (high is not None and number > high):
        span = f"of at least {low}" if high is None else f"from {low} to {high}"
        reason = f" ({why})" if why else ""
        raise InputError(f"{name} = {shown(value)}: give an integer {span}{reason}.")
    return number


def flag(name: str, value: Any) -> bool:
    """`value` as a bool; text such as "no" would otherwise count as true."""
    if not isinstance(value, bool) and getattr(value, "dtype", None) != "bool":
        raise InputError(f"{name} = {shown(value)}: give True or False.")
    return bool(value)


def choice(name: str, value: Any, options: Iterable[Any]) -> Any:
    """`value`, if it is one of `options` (strings or None)."""
    options = list(options)
    if not (value is None or isinstance(value, str)) or value not in options:
        listed = ", ".join(map(repr, options))
        raise InputError(
            f"{name} = {shown(value)}: give one of {listed}.{suggestion(value, options)}"
        )
    return value


def optional_module(name: str, extra: str) -> ModuleType:
    """Import an optional dependency, or say which extra holds it."""
    try:
        return importlib.import_module(name)
    except ImportError as error:
        package = name.partition(".")[0].replace("_", "-")
        raise MsexactError(
            f"This needs {package}, which is in msexact's extra '{extra}': pip install {package}"
        ) from error
