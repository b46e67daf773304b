"""The minimal solutions of a monotone diagram, as a zero-suppressed diagram.

Rauzy, "New algorithms for fault trees analysis", 1993. Minato, "Zero-suppressed BDDs for set
manipulation in combinatorial problems", 1993.
"""

import sys
from collections.abc import Iterator

from msexact.arithmetic.layers import TERMINALS
from msexact.diagrams.antichains import Rises
from msexact.diagrams.diagram import Diagram
from msexact.diagrams.monotonicity import canonical_layers
from msexact.foundation.limits import require
from msexact.foundation.progress import Progress

_NOTHING, _EMPTY_SET = 0, 1
_ENTRY_EFFORT = 1500
_ENTRY_BYTES = 200


class _Store:
    """Families of sets of integer items, each stored once.

    A node is (item, the sets without it, the rest of the sets with it). Its children are older,
    and have larger items.
    """

    def __init__(self) -> None:
        self.nodes = [(sys.maxsize, _NOTHING, _NOTHING), (sys.maxsize, _EMPTY_SET, _NOTHING)]
        self._numbers: dict[tuple[int, int, int], int] = {}
        self._differences: dict[int, int] = {}

    def node(self, item: int, without: int, holding: int) -> int:
        if holding == _NOTHING:
            return without
        key = item, without, holding
        number = self._numbers.setdefault(key, len(self.nodes))
        if number == len(self.nodes):
            self.nodes.append(key)
        return number

    def difference(self, first: int, second: int) -> int:
        """The sets of `first` that are not in `second`. A stack stands in for recursion."""
        nodes, known = self.nodes, self._differences
        waiting = [(first, second, False)]
        results: list[int] = []
        while waiting:
            first, second, children_done = waiting.pop()
            if first in (second, _NOTHING):
                results.append(_NOTHING)
            elif second == _NOTHING:
                results.append(first)
            elif (key := first << 32 | second) in known:
                results.append(known[key])
            elif children_done:
                (item, _, holding), other = nodes[first], nodes[second][0]
                if item <= other:
                    holding = results.pop() if item == other else holding
                    results[-1] = self.node(item, results[-1], holding)
                known[key] = results[-1]
                if not len(known) % 2**16:
                    _afford(len(known) + len(nodes))
            else:
                (item, without, holding), (other, lacks, holds) = nodes[first], nodes[second]
                waiting.append((first, second, True))
                if item == other:
                    waiting.append((holding, holds, False))
                waiting.append(
                    (without if item <= other else first, lacks if other <= item else second, False)
                )
        return results[0]

    def below(self, root: int) -> dict[int, tuple[int, int, int]]:
        """The inner nodes that `root` leads to, children first."""
        reached = {root}
        for number in range(root, _EMPTY_SET, -1):
            if number in reached:
                reached.update(self.nodes[number][1:])
        return {number: self.nodes[number] for number in sorted(reached) if number > _EMPTY_SET}


def _afford(entries: int) -> None:
    require("building", entries * _ENTRY_EFFORT, "The minimal sets need over {} operations")
    require("memory", entries * _ENTRY_BYTES, "The minimal sets need over {} bytes")


class MinimalSolutions:
    """The least state vectors that lead a monotone diagram with one root to WORKS.

    The item step * states + s says that the component of that step is in state s > 0.
    """

    def __init__(self, diagram: Diagram) -> None:
        self._places, self._states = diagram.places.tolist(), len(diagram.classes)
        self._steps = {place: step for step, place in enumerate(self._places)}
        store = _Store()
        self._root = self._solved(diagram, store)
        self._nodes = store.below(self._root)
        counts = {_NOTHING: 0, _EMPTY_SET: 1}
        for number, (_, without, holding) in self._nodes.items():
            counts[number] = counts[without] + counts[holding]
        self.count = counts[self._root]
        self.heights = {item % self._states for item, _, _ in self._nodes.values()}

    def _solved(self, diagram: Diagram, store: _Store) -> int:
        layers = canonical_layers(diagram)
        _afford(sum(map(len, layers)))
        solutions = terminals = [_NOTHING, _EMPTY_SET, _NOTHING]
        with Progress("Finding minimal sets", len(layers)) as progress:
            for step in reversed(range(len(layers))):
                after, solutions = solutions, terminals.copy()
                for children in layers[step][TERMINALS:, diagram.classes].tolist():
                    found = after[children[0]]
                    for state in range(self._states - 1, 0, -1):
                        # A least solution that would do with one state less is least there too.
                        new = store.difference(after[children[state]], after[children[state - 1]])
                        found = store.node(step * self._states + state, found, new)
                    solutions.append(found)
                progress.advance()
        # The first layer holds the root alone, unless that is a terminal.
        return solutions[min(int(diagram.reduced.layers.roots[0]), TERMINALS)]

    def __iter__(self) -> Iterator[Rises]:
        chosen: list[tuple[int, int]] = []
        waiting = [(self._root, 0)] if self.count else []
        while waiting:
            number, depth = waiting.pop()
            del chosen[depth:]
            while number != _EMPTY_SET:
                item, without, number = self._nodes[number]
                if without != _NOTHING:
                    waiting.append((without, len(chosen)))
                chosen.append((self._places[item // self._states], item % self._states))
            yield dict(chosen)

    def __contains__(self, rises: Rises) -> bool:
        number = self._root
        for item in sorted(self._steps[place] * self._states + s for place, s in rises.items()):
            while number > _EMPTY_SET and self._nodes[number][0] < item:
                number = self._nodes[number][1]
            if number <= _EMPTY_SET or self._nodes[number][0] != item:
                return False
            number = self._nodes[number][2]
        while number > _EMPTY_SET:
            number = self._nodes[number][1]
        return number == _EMPTY_SET
