"""Binomial moments from connected clusters of events.

Events that share no component are independent, so Z = 1 + S_1 z + S_2 z^2 + ... is a product over
separate families, and log Z a sum. Give each set of events what its own log Z has beyond the
shares of its subsets. Only connected sets get anything, and a set of j events nothing below z^j.
"""

import itertools
import math
from collections.abc import Iterable, Sequence
from typing import Any

from msexact.bounds.chances import Chances
from msexact.bounds.events import Event, Events, Windows
from msexact.bounds.frontier import STATE_OPERATIONS, STEP_OPERATIONS
from msexact.bounds.joint import Joint
from msexact.foundation.limits import INSTEAD, require
from msexact.foundation.progress import Progress

Cluster = tuple[Any, ...]
_MANY_SYMBOLS = 6


class _Numbered:
    """Each cluster stands for itself. Its members are the numbers of its events."""

    def __init__(self, events: Events) -> None:
        self._events = events
        self._made: dict[int, Event] = {}

    def singles(self) -> list[Cluster]:
        return [(number,) for number in range(self._events.count)]

    def near(self, member: Any) -> Iterable[Any]:
        return self._events.overlapping(member)

    def shape(self, members: Sequence[Any]) -> Cluster:
        return tuple(sorted(members))

    def copies(self, shape: Cluster) -> int:
        return 1

    def event(self, member: Any) -> Event:
        if member not in self._made:
            self._made[member] = self._events[member]
        return self._made[member]


class _Offsets(_Numbered):
    """With identical components, a cluster stands for all its shifts. Members are first cells."""

    def __init__(self, windows: Windows) -> None:
        super().__init__(windows)
        self._windows, grid = windows, windows.grid
        self._axes = (grid.first_lines, grid.lines_wrap), (grid.first_cells, grid.cells_wrap)

    def singles(self) -> list[Cluster]:
        return [((0, 0),)]

    def near(self, member: Any) -> Iterable[Any]:
        return self._windows.around(*member)

    def _shifts(self, members: Sequence[Any]) -> list[Cluster]:
        """Pushed against the edge; on an axis that wraps, with each member at 0 in turn."""
        axes = []
        for own, (length, wraps) in zip(zip(*members, strict=True), self._axes, strict=True):
            starts = set(own) if wraps else [min(own)]
            axes.append([[(x - s) % length if wraps else x - s for x in own] for s in starts])
        return [tuple(sorted(zip(*pair, strict=True))) for pair in itertools.product(*axes)]

    def shape(self, members: Sequence[Any]) -> Cluster:
        return min(self._shifts(members))

    def copies(self, shape: Cluster) -> int:
        pairs = zip(zip(*shape, strict=True), self._axes, strict=True)
        room = (length if wraps else max(length - max(own), 0) for own, (length, wraps) in pairs)
        # Some shifts round a ring carry a regular shape to itself.
        return math.prod(room) // self._shifts(shape).count(shape)

    def event(self, member: Any) -> Event:
        return super().event(member[0] * self._axes[1][0] + member[1])


def _by_offsets(events: Events, chances: Chances) -> bool:
    return isinstance(events, Windows) and chances.identical


def operations(events: Events, chances: Chances, order: int) -> float:
    """Roughly the cost of `by_clusters`, without listing a cluster."""
    event = max((events[number] for number in events.sample()), key=lambda e: len(e.places))
    size, arity, by_offsets = len(event.places), len(event.counts) + 1, _by_offsets(events, chances)
    count = 1.0 if by_offsets else float(events.count)
    total = count * (20_000 + size * (500 if event.is_cut else 10_000))
    degree = events.degree() if order > 1 else 0
    nodes = 1 if event.is_cut or not degree else max(map(len, event.tables[1]))
    for members in range(2, order + 1):
        count *= degree * (0.5 if members == 2 else 0.7)
        count = min(count, math.comb(events.count - by_offsets, members - by_offsets))
        states = min(nodes ** (members - 1), nodes**2 * arity ** (members - 3)) / 4
        joint = (
            500 * members if event.is_cut else STEP_OPERATIONS + STATE_OPERATIONS * arity * states
        )
        total += count * (2**members * (5000 + 1500 * order) + size * joint)
        if total > 1e30 or not count:
            break
    return total * (1 if chances.rows.rational else 10)


def suits(chances: Chances) -> bool:
    """In many symbols, the powers in log Z have far more terms than the moments."""
    return chances.rows.rational or len(chances.rows.generators) <= _MANY_SYMBOLS


def by_clusters(events: Events, chances: Chances, order: int) -> list[Any]:
    """S_1 to S_order."""
    cost = operations(events, chances, order)
    require("work", cost, "These moments need about {} operations", INSTEAD)
    space = _Numbered(events)
    if isinstance(events, Windows) and _by_offsets(events, chances):
        space = _Offsets(events)
    sizes = [space.singles()]
    while len(sizes) < order:
        sizes.append(_grown(space, sizes[-1]))
    joint, zero = Joint(chances), chances.one * 0
    probability: dict[Cluster, Any] = {}
    shares: dict[Cluster, list[Any]] = {}
    total = [zero] * (order + 1)
    with Progress("Summing over clusters", sum(map(len, sizes))) as progress:
        for cluster in itertools.chain(*sizes):
            series, inner = [chances.one] + [zero] * order, []
            for size in range(1, len(cluster) + 1):
                for subset in map(space.shape, itertools.combinations(cluster, size)):
                    if subset not in probability:
                        probability[subset] = joint(*map(space.event, subset))
                    series[size] += probability[subset]
                    inner += [shares[subset]] if subset in shares else []
            share, copies = _logarithm(series, chances), space.copies(cluster)
            for power in range(order + 1):
                if power < len(cluster):
                    share[power] = zero
                else:
                    share[power] -= sum((other[power] for other in inner), zero)
                    total[power] = chances.checked(total[power] + copies * share[power])
            if len(cluster) < order:
                shares[cluster] = share
            else:
                del probability[cluster]
            progress.advance()
    return _exponential(total, chances)[1:]


def _grown(space: _Numbered, clusters: list[Cluster]) -> list[Cluster]:
    """The connected clusters with one more member."""
    found: set[Cluster] = set()
    for cluster in clusters:
        near = set().union(*map(space.near, cluster)).difference(cluster)
        found.update(space.shape((*cluster, member)) for member in near)
        require("memory", 300 * len(found), "The clusters need over {} bytes", INSTEAD)
    return sorted(filter(space.copies, found))


def _logarithm(series: list[Any], chances: Chances) -> list[Any]:
    """From Z' = Z (log Z)', for a series that starts with 1."""
    log = [series[0] * 0]
    for n in range(1, len(series)):
        earlier = sum((j * chances.times(log[j], series[n - j]) for j in range(1, n)), log[0])
        log.append(series[n] - earlier / n)
    return log


def _exponential(log: list[Any], chances: Chances) -> list[Any]:
    series = [chances.one]
    for n in range(1, len(log)):
        terms = (j * chances.times(log[j], series[n - j]) for j in range(1, n + 1))
        series.append(chances.total(terms) / n)
    return series
