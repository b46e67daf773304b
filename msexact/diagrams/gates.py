"""The diagram of a circuit of And, Or and Xor gates, by way of a binary decision diagram."""

import functools
import math
import operator
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from msexact.arithmetic.layers import FAILS, WORKS, Array
from msexact.diagrams.builder import OPEN, build
from msexact.diagrams.diagram import Diagram
from msexact.diagrams.ordering import good_order
from msexact.diagrams.store import NodeStore, Operation, OverBudget
from msexact.foundation.limits import INSTEAD

_FIRST_BUDGET = 50_000


class Gate(NamedTuple):
    operation: Operation
    """`operator.and_`, `operator.or_` or `operator.xor`."""
    inputs: tuple[int, ...]


@dataclass(frozen=True)
class Circuit:
    """Signals 0 and 1 are the constants. Then come the n components, and then the gates."""

    n: int
    gates: Sequence[Gate]
    """Each follows its inputs, and the last is the output."""

    def value(self, x: Sequence[int]) -> int:
        signals = [0, 1, *x]
        for operation, inputs in self.gates:
            signals.append(functools.reduce(operation, map(signals.__getitem__, inputs)))
        return signals[-1]

    @functools.cached_property
    def supports(self) -> list[frozenset[int]]:
        """The places that each signal depends on."""
        supports = [frozenset[int]()] * 2 + [frozenset([place]) for place in range(self.n)]
        for _, inputs in self.gates:
            supports.append(frozenset().union(*map(supports.__getitem__, inputs)))
        return supports

    def groups(self) -> list[list[int]]:
        return [sorted(places) for places in dict.fromkeys(self.supports) if len(places) > 1]

    def is_positive(self) -> bool:
        """Whether every component lies under an even number of negations, and under no Xor."""
        signs: list[set[int]] = [set(), set(), *[{1}] * self.n]
        for operation, inputs in self.gates:
            found = set().union(*map(signs.__getitem__, inputs))
            if operation is operator.xor:
                found = {-sign for sign in found} if inputs[1:] == (1,) else {1, -1}
            signs.append(found)
        return -1 not in signs[-1]

    def diagram(self, order: Array | None = None) -> Diagram:
        """Without an order, several race under a growing budget: none suits every circuit."""
        if order is not None:
            return _Decisions(self, order).diagram()
        orders = [np.array(each) for each in dict.fromkeys(self._orders())]
        budget = _FIRST_BUDGET + 10 * self.n
        while True:
            finished = []
            for each in orders:
                try:
                    finished.append(_Decisions(self, each, budget))
                except OverBudget:
                    continue
                budget = min(budget, 2 * finished[-1].entries)
            if finished:
                return min(finished, key=lambda decisions: decisions.size).diagram()
            budget *= 4

    def _orders(self) -> Iterator[tuple[int, ...]]:
        general = good_order(self.n, self.groups())
        steps = general.argsort().tolist()
        middles = [sum(map(steps.__getitem__, s)) / max(len(s), 1) for s in self.supports]
        yield self._depth_first(middles)
        yield self._depth_first([-len(places) for places in self.supports])
        yield tuple(general.tolist())

    def _depth_first(self, priorities: Sequence[float]) -> tuple[int, ...]:
        """The places as a search meets them, which keeps those of each gate together."""
        seen: dict[int, None] = {}
        waiting = [len(priorities) - 1]
        while waiting:
            if (signal := waiting.pop()) not in seen and signal >= self.n + 2:
                inputs = self.gates[signal - self.n - 2].inputs
                waiting += sorted(inputs, key=priorities.__getitem__, reverse=True)
            seen[signal] = None
        return tuple(signal - 2 for signal in seen if 2 <= signal < self.n + 2)


class _Decisions:
    """A circuit's decision diagram in one order, and the machine that spreads it over layers."""

    arity: int = 2
    effort: float = 20

    def __init__(self, circuit: Circuit, order: Array, budget: float = math.inf) -> None:
        store = NodeStore(False, "Building the expression's diagram", INSTEAD, budget)
        signals = [FAILS, WORKS, *(store.node(s, FAILS, WORKS) for s in order.argsort().tolist())]
        for operation, inputs in circuit.gates:
            # From the last component backwards, an input often just adds nodes on top of the rest.
            nodes = sorted(map(signals.__getitem__, inputs), key=store.nodes.__getitem__)[::-1]
            signals.append(functools.reduce(functools.partial(store.apply, operation), nodes))
        self.steps, self.start, self._order = circuit.n, np.array(signals[-1:]), order
        self._nodes, self.entries = np.array(store.nodes), store.entries()
        self.size = len(store.below(signals[-1]))

    def diagram(self) -> Diagram:
        return Diagram(build(self), self._order, (0, 1))

    def schedule(self) -> list[tuple[range, int]]:
        return [(range(self.steps), 1)]

    def step(self, phase: int, states: Array, c: int) -> tuple[Array, Array]:
        states = np.where(self._nodes[states, 0] == phase, self._nodes[states, 1 + c], states)
        return states, np.where(states <= WORKS, states, OPEN)

    def finish(self, states: Array) -> Array:
        return states
