"""What follows from a system's diagrams: closed forms in n, signatures, importance, lifetimes."""

from msexact.measures.asymptotics import asymptotic_form
from msexact.measures.closed_forms import generating_function, recurrence
from msexact.measures.expectation import expected_state
from msexact.measures.importances import importance
from msexact.measures.lifetimes import hazard, mttf, reliability_function
from msexact.measures.signatures import (
    maximal_signature,
    minimal_signature,
    signature,
    survival_signature,
)

__all__ = [
    "asymptotic_form",
    "expected_state",
    "generating_function",
    "hazard",
    "importance",
    "maximal_signature",
    "minimal_signature",
    "mttf",
    "recurrence",
    "reliability_function",
    "signature",
    "survival_signature",
]
