"""The order of the search: simple points first, then cases, then floors as intervals."""

import functools
import math
from typing import Any

import sympy

from msexact.display.large import rational
from msexact.foundation.errors import InputError
from msexact.foundation.progress import Progress
from msexact.proofs.certificates import Argument, Certificate, Chart
from msexact.proofs.search.budget import Budget
from msexact.proofs.search.cases import Search
from msexact.proofs.search.charts import chart_of
from msexact.proofs.search.evaluation import Evaluation
from msexact.proofs.search.intervals import Root
from msexact.proofs.search.points import simplified, trial_points
from msexact.proofs.search.polynomials import Point
from msexact.proofs.search.problems import Node, Problem
from msexact.proofs.statements import Statement, nodes

_FEW_CASES = 400
_LONE_FLOORS = 3
_TRIALS = 240
_TRIAL_TERMS = 300_000
_SIMPLIFYING_TERMS = 10_000_000

Values = dict[Any, Any]


def decide(statement: Statement, units: float) -> Certificate | Values | None:
    """A certificate, or the values at a counterexample, or None within `units` of work."""
    chart = chart_of(statement)
    problems = [Problem(statement, chart, part) for part in statement.parts]
    tried = [_tried(problem) for problem in problems]
    for problem, outcomes in zip(problems, tried, strict=True):
        if False in outcomes:
            return _counterexample(problem, outcomes[False])
    arguments = []
    with Progress("Proving", units * len(problems)) as progress:
        for part, problem, outcomes in zip(statement.parts, problems, tried, strict=True):
            fresh = functools.partial(Budget, units, len(problem.coordinates), progress.advance)
            found = _settle(statement, chart, part, problem, fresh())
            if isinstance(found, tuple):
                return _counterexample(problem, found)
            if found and True not in outcomes:
                _refuse_if_empty(problem, fresh())
            arguments.append(found)
    proved = tuple(filter(None, arguments))
    return Certificate(chart, proved) if len(proved) == len(arguments) else None


def _outcome(problem: Problem, point: Point) -> bool | None:
    return Evaluation(problem, point=point).outcome()


def _tried(problem: Problem) -> dict[bool | None, Point]:
    """The first trial point with each outcome, up to a counterexample."""
    outcomes: dict[bool | None, Point] = {}
    count = min(_TRIALS, _TRIAL_TERMS // problem.size, 24 * len(problem.coordinates))
    for point in dict.fromkeys(trial_points(problem.blocks, count)):
        outcomes.setdefault(_outcome(problem, point), point)
        if False in outcomes or (True in outcomes and _is_identity(problem.claim)):
            break
    return outcomes


def _is_identity(claim: Node) -> bool:
    return claim.head == "==" and bool(claim.parts[0] == claim.parts[1])


def _settle(
    statement: Statement, chart: Chart, part: Any, problem: Problem, budget: Budget
) -> Argument | Point | None:
    everything = nodes(part, *chart.entries)
    floors = tuple(node for node in everything if isinstance(node, sympy.floor | sympy.ceiling))
    if not floors and (len(problem.coordinates) <= 1 or _is_identity(problem.claim)):
        budget.left = math.inf
    search = Search(problem, budget)
    if floors:
        search.run(0.6, _FEW_CASES)
    # A floor with very many values is better taken as any number within 1 of its argument.
    choices = dict.fromkeys([floors, *((floor,) for floor in floors[:_LONE_FLOORS])])
    for relaxed in choices if floors and search.steps is None and search.point is None else ():
        loose = Search(Problem(statement, chart, part, relaxed), budget)
        loose.run(0.3 / len(choices))
        if loose.steps is not None:
            return Argument(tuple(loose.steps), relaxed)
        if loose.point and _outcome(problem, point := loose.point[: problem.ring.nvars()]) is False:
            return point
    search.run()
    if search.steps is not None:
        return Argument(tuple(search.steps))
    return search.point or search.irrational


def _refuse_if_empty(problem: Problem, budget: Budget) -> None:
    """A claim is "proved" along with its opposite if it speaks of no point at all."""
    problem.claim = Node("Not", (problem.claim,))
    search = Search(problem, budget)
    search.run(0.1)
    if search.steps is not None:
        raise InputError(
            "The claim is defined at no point where p is a distribution: "
            "check the entries of p, and the denominators."
        )


def _counterexample(problem: Problem, point: Point) -> Values:
    budget = Budget(_SIMPLIFYING_TERMS, len(point), lambda units: None)

    def fails(candidate: Point) -> bool:
        budget.spend(problem.size + 100)
        return _outcome(problem, candidate) is False

    if not any(isinstance(x, Root) for x in point):
        with budget.attempt(1):
            for simpler in simplified(point, problem.blocks, fails):
                point = simpler
    return problem.values(
        [x.as_sympy() if isinstance(x, Root) else rational(int(x.p), int(x.q)) for x in point]
    )
