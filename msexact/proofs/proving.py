"""`prove`: reads a claim and its domain, searches, and has the result verified."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import sympy

from msexact.foundation.errors import InputError, MsexactError, TooLargeError, integer, shown
from msexact.parsing.reading import exact_expression, parse
from msexact.proofs.certificates import Certificate
from msexact.proofs.domains import identical_rows, summing_to_one, unit_rows, written_rows
from msexact.proofs.search.decision import decide
from msexact.proofs.statements import Statement, in_order, nodes, state, symbols_of
from msexact.proofs.verdicts import Verdict

BUDGET = 3_000_000


def prove(claim: Any, p: Any = None, *, budget: int = BUDGET) -> Verdict:
    """Proves or refutes `claim` for all values that make `p` probabilities."""
    if p is None or (isinstance(p, str) and p == "iid"):
        claim = read_claim(claim, ())
        rows = (unit_rows if p is None else identical_rows)(symbols_of(claim))
        return judge(state(claim, rows, {}), budget)
    rows, eliminated = summing_to_one(written_rows(p))
    symbols = symbols_of(*eliminated, *(entry for row in rows for entry in row))
    return judge(state(read_claim(claim, symbols), rows, eliminated), budget)


def read_claim(claim: Any, symbols: Iterable[Any]) -> Any:
    if isinstance(claim, bool | np.bool_):
        return sympy.true if claim else sympy.false
    read = parse(claim, symbols=symbols) if isinstance(claim, str) else claim
    if not _is_condition(read):
        raise InputError(
            f"claim = {shown(claim)}: give a comparison, such as a <= b or sympy.Eq(a, b)."
        )
    return exact_expression("claim", read) if any(x.is_Float for x in nodes(read)) else read


def _is_condition(claim: Any) -> bool:
    if not isinstance(claim, sympy.logic.boolalg.Boolean) or claim.is_Symbol:
        return False
    if claim.is_Relational:
        return all(isinstance(side, sympy.Expr) for side in claim.args)
    return all(map(_is_condition, claim.args))


def judge(statement: Statement, budget: int, system: Any = None) -> Verdict:
    """The verdict on a statement. It is never "proved" or "refuted" on the search's word alone."""
    budget = integer("budget", budget, 1, 10**18)
    try:
        found = decide(statement, budget)
    except RecursionError:
        raise TooLargeError("The claim nests too deeply. Write it with fewer levels.") from None
    if found is None:
        note = f"neither a proof nor a counterexample within budget={budget:_}; a larger one may do"
        return Verdict(statement, None, None, note, system)
    if isinstance(found, Certificate):
        verdict = Verdict(statement, found, system=system)
    else:
        written = dict(statement.definitions).keys() & set(nodes(statement.claim))
        values = tuple((x, found[x]) for x in in_order({*statement.unknowns, *written}))
        note = "the claim arrived as False; for an equation write sympy.Eq(a, b), not a == b"
        verdict = Verdict(statement, None, values, note * (statement.claim is sympy.false), system)
    if not verdict.verify():
        raise MsexactError(
            f"The search called this claim {verdict.status}, but the verifier rejects its "
            "evidence. This is a bug in msexact: please report the claim."
        )
    return verdict
