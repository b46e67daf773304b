"""Proofs and counterexamples for claims about probabilities."""

from msexact.proofs.checking import check
from msexact.proofs.families import FamilyVerdict, check_family
from msexact.proofs.proving import prove
from msexact.proofs.verdicts import Verdict

__all__ = ["FamilyVerdict", "Verdict", "check", "check_family", "prove"]
