"""Proofs and counterexamples for claims about probabilities."""

from msexact.proofs.proving import prove
from msexact.proofs.verdicts import Verdict

__all__ = ["Verdict", "prove"]
