"""Rational points to try first, and the simplest counterexample near one that was found."""

import itertools
import math
import random
from collections.abc import Callable, Iterator

from flint import fmpq

from msexact.proofs.search.polynomials import Blocks, Point

_GRIDS = (1, 2, 3, 4, 5, 10)
_SCALES = (10, 100, 1000, 10**6, 10**12)
_PRIME = 10007


def generic_points(blocks: Blocks) -> Iterator[Point]:
    """Seeded points inside the simplices, on no special surface."""
    rng = random.Random(0)
    while True:
        yield _drawn(blocks, _PRIME, rng)


def trial_points(blocks: Blocks, count: int) -> Iterator[Point]:
    """About `count` points: coarse grids, then generic points, then points near the corners."""
    rng, each = random.Random(0), max(count // 12, 1)
    for steps in _GRIDS:
        if math.prod(math.comb(steps + len(block), steps) for block in blocks) <= 2 * each:
            grids = [_grid(len(block), steps) for block in blocks]
            yield from (sum(parts, ()) for parts in itertools.product(*grids))
        else:
            # Identical components first.
            for seed in range(each // 2 + 1):
                yield sum((_drawn([block], steps, random.Random(seed)) for block in blocks), ())
            yield from (_drawn(blocks, steps, rng) for _ in range(each // 2))
    yield from itertools.islice(generic_points(blocks), each + 2)
    for scale in _SCALES:
        for turn in range(each):
            point: list[fmpq] = []
            for block in blocks:
                weights = [rng.randint(1, 3) for _ in range(len(block) + 1)]
                # Reliable and unreliable components first; then any corner.
                weights[-1 - turn if turn < 2 else rng.randrange(len(weights))] = scale
                point += [fmpq(weight, sum(weights)) for weight in weights[:-1]]
            yield tuple(point)


def _grid(size: int, steps: int) -> list[Point]:
    choices = itertools.combinations_with_replacement(range(steps + 1), size)
    return [_gaps(list(marks), steps) for marks in choices]


def _drawn(blocks: Blocks, steps: int, rng: random.Random) -> Point:
    marks = (sorted(rng.randint(0, steps) for _ in block) for block in blocks)
    return tuple(gap for own in marks for gap in _gaps(own, steps))


def _gaps(marks: list[int], steps: int) -> Point:
    return tuple(fmpq(high - low, steps) for low, high in itertools.pairwise([0, *marks]))


def simplified(point: Point, blocks: Blocks, fails: Callable[[Point], bool]) -> Iterator[Point]:
    """Ever simpler points at which the claim still fails."""

    def serves(candidate: Point) -> bool:
        return all(sum(candidate[i] for i in block) <= 1 for block in blocks) and fails(candidate)

    height = max(x.q for x in point)
    grids = itertools.chain(range(1, 11), (10**k for k in itertools.count(2)))
    for steps in itertools.takewhile(lambda steps: steps < height, grids):
        rounded = tuple(fmpq((x * steps).round(), steps) for x in point)
        if serves(rounded):
            point = rounded
            yield point
            break
    for i in range(len(point)):
        before, after = point[:i], point[i + 1 :]
        value = _simplest(point[i], lambda x: serves((*before, x, *after)))  # noqa: B023
        point = (*before, value, *after)
        yield point


def _simplest(value: fmpq, serves: Callable[[fmpq], bool]) -> fmpq:
    """The first fraction that serves on the way down the Stern-Brocot tree to `value`.

    If those that serve form an interval, none in it has a smaller denominator.
    """
    for simple in fmpq(0), fmpq(1), fmpq(1, 2):
        if simple == value or serves(simple):
            return simple
    (a, b), (c, d), rest = (1, 0), (0, 1), value
    while True:
        whole = int((1 / rest).floor())
        rest = 1 / rest - whole
        if not rest or serves(fmpq(a + whole * c, b + whole * d)):
            break
        (a, b), (c, d) = (c, d), (a + whole * c, b + whole * d)
    low = 0
    while whole - low > 1:
        middle = (low + whole) // 2
        low, whole = (
            (low, middle) if serves(fmpq(a + middle * c, b + middle * d)) else (middle, whole)
        )
    return fmpq(a + whole * c, b + whole * d)
