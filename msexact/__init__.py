"""Exact and symbolic reliability of multi-state systems."""

from importlib import import_module
from typing import Any

from msexact.foundation.errors import InputError, MsexactError, TooLargeError
from msexact.foundation.limits import limits

__version__ = "0.1.0"
__all__ = ["InputError", "MsexactError", "TooLargeError", "limits"]


def __getattr__(name: str) -> Any:
    if name in ("bounds", "papers", "plot"):
        return import_module(f"msexact.{name}")
    for package in ("systems", "parsing", "numeric", "proofs", "measures", "io", "studies"):
        try:
            module = import_module(f"msexact.{package}")
        except Exception:
            continue
        if name in getattr(module, "__all__", ()):
            return getattr(module, name)
    raise AttributeError(name)
