"""The workloads in relibmss (decision diagrams in Rust, floats only), in its fastest known forms.

The variable that is declared last is the root of a diagram.
"""

from collections.abc import Callable, Sequence
from functools import cache
from itertools import accumulate

import relibmss
from workloads import Blocks, Q, Windows


def solve(workload: Windows | Blocks) -> list[float]:
    if isinstance(workload, Blocks):
        return [block_model(workload)([float(Q)] * workload.n)]
    if workload.r < workload.n:
        return _by_expression(workload)
    return _by_trials(workload) if len(workload.rows) == 1 else _by_needs(workload)


def block_model(blocks: Blocks) -> Callable[[Sequence[float]], float]:
    """F as a function of the components' failure probabilities."""
    manager, names = relibmss.BDD(), [f"c{place}" for place in range(blocks.n)]
    failed = list(map(manager.defvar, names))
    offsets = [
        down * blocks.cells + across for down in range(blocks.tall) for across in range(blocks.wide)
    ]
    event = manager.const(0)
    for line in range(blocks.lines - blocks.tall + 1):
        for cell in range(blocks.cells - blocks.wide + 1):
            corner = line * blocks.cells + cell
            event = event | manager.And([failed[corner + offset] for offset in offsets])
    return lambda q: event.prob(dict(zip(names, q, strict=True)))


def _table(windows: Windows) -> dict[str, list[float]]:
    return {f"c{place}": list(map(float, windows.row(place))) for place in range(windows.n)}


def _by_expression(windows: Windows) -> list[float]:
    manager, table, states = relibmss.MDD(), _table(windows), len(windows.k) + 1
    components = [manager.defvar(name, states) for name in table]

    @cache
    def reached(first: int, l: int) -> object:
        count = manager.const(0)
        for component in components[first : first + windows.r]:
            count = count + (component < l).ifelse(1, 0)
        return count >= windows.k[l - 1]

    results = []
    for level in range(1, states):
        events = [
            manager.And([reached(first, l) for l in range(level, states)])
            for first in range(windows.n - windows.r + 1)
        ]
        results.append(manager.Or(events).prob(table, [1]))
    return results


def _by_needs(windows: Windows) -> list[float]:
    """Nodes made directly, one for each vector of counts that are still needed."""
    manager, table, states = relibmss.MDD(), _table(windows), len(windows.k) + 1
    headers = [manager.defvar(name, states).get_header() for name in reversed(table)]
    fails, works = manager.const(1), manager.const(0)

    @cache
    def successors(needs: tuple[int, ...]) -> list[tuple[int, ...]]:
        lowered = ([n - (state <= l) for l, n in enumerate(needs)] for state in range(states))
        return [tuple(accumulate(each, max, initial=0))[1:] for each in lowered]

    @cache
    def event(left: int, needs: tuple[int, ...]) -> object:
        if not 0 < needs[-1] <= left:
            return works if needs[-1] else fails
        children = [event(left - 1, after).node for after in successors(needs)]
        return manager.create_node(headers[left - 1], children)

    starts = [(0,) * skipped + windows.k[skipped:] for skipped in range(states - 1)]
    return [event(windows.n, needs).prob(table, [1]) for needs in starts]


def _by_trials(windows: Windows) -> list[float]:
    """State by state, each unplaced component is a trial. A variable a component takes minutes."""
    manager, row, n, k = relibmss.BDD(), windows.rows[0], windows.n, windows.k
    pairs = [(state, trial) for state in range(len(k)) for trial in range(n)]
    hit = {pair: manager.defvar("t{}_{}".format(*pair)) for pair in reversed(pairs)}
    chances = [float(row[state] / sum(row[state:])) for state in range(len(k))]
    table = {f"t{state}_{trial}": chances[state] for state, trial in pairs}
    fails, works, most = manager.const(1), manager.const(0), k[-1]

    @cache
    def event(first: int, state: int, trial: int, placed: int) -> object:
        if placed == most:
            return fails
        if trial < n:
            more = event(first, state, trial + 1, placed + 1)
            return hit[state, trial].ifelse(more, event(first, state, trial + 1, placed))
        enough = state < first or placed >= k[state]
        return event(first, state + 1, placed, placed) if enough else works

    return [event(first, 0, 0, 0).prob(table) for first in range(len(k))]
