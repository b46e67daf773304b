"""Tables whose rows or columns carry names: those of pandas, and those read from a file."""

import re
from collections.abc import Sequence
from typing import Any

from msexact.foundation.errors import InputError, shown
from msexact.probabilities.components import Components

_WORKING = re.compile(r"p|r|up|ok|good|(work|reliab|success|operat|surviv|avail).*")
_FAILED = re.compile(r"q|f|down|bad|(fail|unreliab|unavail|fault).*")


def from_pandas(table: Any, system: Components) -> Any:
    """A DataFrame or a Series as plain rows, in the system's order of components and states."""
    names = list(table.index)
    if table.ndim == 1:
        _refuse_failures(table.name, system)
        values = list(table.to_numpy())
        is_labels = {str(name) for name in names} == set(map(str, system.components))
        if len(values) == system.states and not is_labels and names != list(range(len(names))):
            order = _state_order(names, system)
            if order is not None and (system.states > 2 or system.n != 2):
                return [[values[column] for column in order]]
        return _by_index(names, values, system)
    if table.shape == system._shape and system.states == 2:
        return table.to_numpy()
    if table.shape[1] == 1:
        return from_pandas(table.iloc[:, 0], system)
    if table.shape[1] != system.states:
        raise InputError(
            f"p has the columns {shown(list(table.columns))}, but components have {system.states} "
            "states: give one column a state, and make a column of labels the index."
        )
    order = _state_order(list(table.columns), system) or list(range(system.states))
    table = table.iloc[:, order]
    # Mixed columns would be cast to one float type, which changes the digits that they print.
    if table.dtypes.nunique() > 1:
        columns = (table.iloc[:, column].to_numpy() for column in range(system.states))
        return _by_index(names, list(zip(*columns, strict=True)), system)
    return _by_index(names, table.to_numpy(), system)


def _by_index(names: list[Any], rows: Any, system: Components) -> Any:
    return rows if names == list(range(len(names))) else by_labels(names, rows, system)


def by_labels(names: Sequence[Any], rows: Any, system: Components) -> Any:
    """Rows matched to components by the text of their names.

    Components that are just numbered take rows with other names in their given order.
    """
    spellings = {str(label): label for label in system._places}
    spellings |= {label: label for label in system._places if isinstance(label, str)}
    matched = [name if name in system._places else spellings.get(str(name), name) for name in names]
    unrelated = not any(name in system._places for name in matched)
    if unrelated and (len(names) == 1 or system.components == tuple(range(1, system.n + 1))):
        return rows
    return system._in_order("p", zip(matched, rows, strict=True))


def _state_order(names: list[Any], system: Components) -> list[int] | None:
    """The columns by state, if their names tell."""
    words = [str(name).strip().lower() for name in names]
    if system.states == 2:
        for first, second in (words, words[::-1]):
            if _WORKING.fullmatch(first) and _FAILED.fullmatch(second):
                order = [words.index(second), words.index(first)]
                return order if system._working_state else order[::-1]
    digits = [re.findall(r"\d+", word) for word in words]
    # In (p, q1, q2) the one name without a number is state 0.
    states = [int(found[-1]) if found else 0 for found in digits]
    if len(set(states)) < len(states):
        return None
    return sorted(range(len(states)), key=states.__getitem__)


def _refuse_failures(name: Any, system: Components) -> None:
    if system.states == 2 and _FAILED.fullmatch(str(name).strip().lower()):
        raise InputError(
            f"p is the column {shown(name)}, but one number a component is its probability of "
            "working: pass 1 minus the column, or rename it."
        )
