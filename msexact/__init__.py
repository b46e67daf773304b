"""Exact and symbolic reliability of multi-state systems."""

from msexact import bounds, papers, plot
from msexact.forms.closed_form import ClosedForm
from msexact.foundation.errors import InputError, MsexactError, TooLargeError
from msexact.foundation.limits import limits
from msexact.io import read_probabilities
from msexact.measures import (
    asymptotic_form,
    expected_state,
    generating_function,
    hazard,
    importance,
    maximal_signature,
    minimal_signature,
    mttf,
    recurrence,
    reliability_function,
    signature,
    survival_signature,
)
from msexact.numeric import lambdify
from msexact.parsing import parse
from msexact.proofs import FamilyVerdict, Verdict, check, check_family, prove
from msexact.studies import study
from msexact.systems import (
    AtLeast,
    Automaton,
    Boolean,
    Consecutive,
    CutSets,
    Decided,
    FailureModes,
    KOutOfN,
    Lattice,
    Network,
    Parallel,
    PathSets,
    Series,
    SlidingWindow,
    Structure,
    System,
)

__version__ = "0.1.0"
__all__ = [
    "AtLeast",
    "Automaton",
    "Boolean",
    "ClosedForm",
    "Consecutive",
    "CutSets",
    "Decided",
    "FailureModes",
    "FamilyVerdict",
    "InputError",
    "KOutOfN",
    "Lattice",
    "MsexactError",
    "Network",
    "Parallel",
    "PathSets",
    "Series",
    "SlidingWindow",
    "Structure",
    "System",
    "TooLargeError",
    "Verdict",
    "asymptotic_form",
    "bounds",
    "check",
    "check_family",
    "expected_state",
    "generating_function",
    "hazard",
    "importance",
    "lambdify",
    "limits",
    "maximal_signature",
    "minimal_signature",
    "mttf",
    "papers",
    "parse",
    "plot",
    "prove",
    "read_probabilities",
    "recurrence",
    "reliability_function",
    "signature",
    "study",
    "survival_signature",
]
