"""The workloads as Markov chains for Storm (exact rationals, or polynomials in q)."""

import tempfile
from collections.abc import Iterable
from fractions import Fraction
from pathlib import Path
from typing import Any

import stormpy
from workloads import Blocks, Q, Windows

Model = tuple[list[str], str]
"""The lines of a PRISM module, and the condition of failure."""


def solve(workload: Windows | Blocks) -> list[Fraction]:
    if isinstance(workload, Blocks):
        models = [_blocks(workload)]
    else:
        one_window = _trials if len(workload.rows) == 1 else _needs
        encode = _sliding if workload.r < workload.n else one_window
        models = [encode(workload, level) for level in range(1, len(workload.k) + 1)]
    results = (_checked(model, f" = {Q}", stormpy.Rational) for model in models)
    return [Fraction(str(result).partition(" [")[0]) for result in results]


def polynomial(workload: Blocks) -> Any:
    return _checked(_blocks(workload), "", stormpy.RationalFunction)


def _checked(model: Model, value_of_q: str, kind: Any) -> Any:
    lines, failure = model
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "model.pm")
        head = ["dtmc", f"const double q{value_of_q};", "module system_"]
        path.write_text("\n".join([*head, *lines, "endmodule"]))
        program = stormpy.parse_prism_program(str(path))
    properties = stormpy.parse_properties(f"P=? [F ({failure})]", program)
    chain = stormpy.build_model[kind](program, properties)
    result = stormpy.model_checking(chain, properties[0], only_initial_states=True)
    return result[chain.initial_states[0]]


def _variable(name: str, most: int, start: int = 0) -> str:
    return f"{name} : [0..{most}] init {start};"


def _command(guard: str, branches: Iterable[tuple[Any, dict[str, Any]]]) -> str:
    def assignments(changes: dict[str, Any]) -> str:
        return " & ".join(f"({name}' = {value})" for name, value in changes.items())

    return f"[] {guard} -> {' + '.join(f'{p} : {assignments(c)}' for p, c in branches)};"


def _still_needed(prefix: str, levels: range, state: int) -> str:
    """The running maximum of the needs, after a component in this state."""
    return f"max(0, {', '.join(f'{prefix}{l} - {int(state < l)}' for l in levels)})"


def _trials(windows: Windows, level: int) -> Model:
    n, k, row = windows.n, windows.k, windows.rows[0]
    lines = [_variable("state", len(k)), _variable("trial", n), _variable("placed", k[-1])]
    for state, threshold in enumerate(k):
        chance, here = row[state] / sum(row[state:]), f"state = {state} & placed < {k[-1]}"
        miss = {"trial": "trial + 1"}
        branches = [(chance, miss | {"placed": "placed + 1"}), (1 - chance, miss)]
        lines.append(_command(f"{here} & trial < {n}", branches))
        enough = f"{here} & trial = {n} & placed >= {threshold * (state + 1 >= level)}"
        lines.append(_command(enough, [(1, {"state": state + 1, "trial": "placed"})]))
    return lines, f"placed = {k[-1]}"


def _needs(windows: Windows, level: int) -> Model:
    levels, top = range(level, len(windows.k) + 1), f"need{len(windows.k)}"
    lines = [_variable("read", windows.n)]
    lines += [_variable(f"need{l}", windows.k[l - 1], windows.k[l - 1]) for l in levels]
    for place in range(windows.n):
        branches = [
            (
                p,
                {"read": place + 1}
                | {f"need{l}": _still_needed("need", range(level, l + 1), state) for l in levels},
            )
            for state, p in _classes(windows.row(place), level)
        ]
        lines.append(
            _command(f"read = {place} & {top} > 0 & {top} <= {windows.n - place}", branches)
        )
    return lines, f"{top} = 0"


def _classes(row: tuple[Fraction, ...], level: int) -> Iterable[tuple[int, Fraction]]:
    return enumerate([sum(row[:level]), *row[level:]], level - 1)


def _sliding(windows: Windows, level: int) -> Model:
    levels, firsts = range(level, len(windows.k) + 1), range(windows.n - windows.r + 1)
    closed = windows.r + 1
    failure = " | ".join(f"w{first}_{levels[-1]} = 0" for first in firsts)
    lines = [_variable("read", windows.n)]
    lines += [_variable(f"w{w}_{l}", closed, windows.k[l - 1]) for w in firsts for l in levels]

    def changes(place: int, state: int) -> dict[str, Any]:
        result: dict[str, Any] = {"read": place + 1}
        for first in firsts:
            if 0 <= (unread := first + windows.r - 1 - place) < windows.r:
                hopeless = f"{_still_needed(f'w{first}_', levels, state)} > {unread}"
                for l in levels:
                    need = _still_needed(f"w{first}_", range(level, l + 1), state)
                    result[f"w{first}_{l}"] = f"({hopeless}) ? {closed} : {need}"
        return result

    for place in range(windows.n):
        branches = [(p, changes(place, state)) for state, p in _classes(windows.row(place), level)]
        lines.append(_command(f"read = {place} & !({failure})", branches))
    return lines, failure


def _blocks(blocks: Blocks) -> Model:
    """The state holds the run of failed cells in this line, and the height of each strip."""
    if blocks.cells == 1:
        onward, failure = {"line": "line + 1"}, f"run = {blocks.tall}"
        branches = [("q", onward | {"run": "run + 1"}), ("(1 - q)", onward | {"run": "0"})]
        step = _command(f"line < {blocks.lines} & run < {blocks.tall}", branches)
        return [_variable("line", blocks.lines), _variable("run", blocks.tall), step], failure
    strips, full = range(blocks.cells - blocks.wide + 1), blocks.wide - 1
    failure = " | ".join(f"height{strip} = {blocks.tall}" for strip in strips)
    lines = [_variable("line", blocks.lines)]
    lines += [_variable("cell", blocks.cells), _variable("run", blocks.wide)]
    lines += [_variable(f"height{strip}", blocks.tall) for strip in strips]
    for cell in range(blocks.cells):
        last = cell == blocks.cells - 1
        onward = {"cell": 0, "line": "line + 1"} if last else {"cell": cell + 1}
        cleared = {f"height{strip}": 0 for strip in strips if strip <= cell <= strip + full}
        failed = onward | {"run": 0 if last else f"min(run + 1, {full})"}
        if cell >= full:
            failed[f"height{cell - full}"] = f"run = {full} ? height{cell - full} + 1 : 0"
        branches = [("q", failed), ("(1 - q)", onward | {"run": 0} | cleared)]
        lines.append(_command(f"cell = {cell} & line < {blocks.lines} & !({failure})", branches))
    return lines, failure
