"""What makes a system a value: it is immutable, hashable, and rebuilt by its own call."""

import html
from collections.abc import Hashable
from functools import partial
from typing import Any

from msexact.display.escaping import printable

_BRIEF = 300


class Value:
    _arguments: tuple[Any, ...]
    _keywords: dict[str, Any]

    def _made_by(self, *arguments: Any, **keywords: Any) -> None:
        """Record the constructor's checked arguments, without those left at their defaults."""
        self._set(_arguments=arguments, _keywords=keywords)

    def _set(self, **attributes: Any) -> None:
        vars(self).update(attributes)

    def __setattr__(self, name: str, value: Any) -> None:
        raise AttributeError(f"A {type(self).__name__} cannot be changed: make a new one.")

    def __delattr__(self, name: str) -> None:
        self.__setattr__(name, None)

    def _key(self) -> Hashable:
        return self._arguments, tuple(self._keywords.items())

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Value) and type(other) is type(self) and self._key() == other._key()
        )

    def __hash__(self) -> int:
        return hash((type(self).__name__, self._key()))

    def __reduce__(self) -> tuple[Any, ...]:
        # A pickle holds only the public call, so it outlives any change of the internals.
        return partial(type(self), **self._keywords), self._arguments

    def _argument_text(self, value: Any) -> str:
        return getattr(value, "__name__", repr(value)) if callable(value) else repr(value)

    def __repr__(self) -> str:
        named = (f"{name}={self._argument_text(v)}" for name, v in self._keywords.items())
        arguments = [*map(self._argument_text, self._arguments), *named]
        return f"{type(self).__name__}({', '.join(arguments)})"

    def _brief(self) -> str:
        text = printable(repr(self))
        return text if len(text) <= _BRIEF else text[:_BRIEF] + " ..."

    def _facts(self) -> str:
        raise NotImplementedError

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(self._brief())

    def _repr_html_(self) -> str:
        rows = f"<code>{html.escape(self._brief())}</code>", html.escape(self._facts())
        cells = "".join(f'<tr><td style="text-align: left">{row}</td></tr>' for row in rows)
        return f'<table class="tex2jax_ignore mathjax_ignore">{cells}</table>'
