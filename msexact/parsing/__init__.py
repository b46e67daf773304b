"""Formulas as people type them or paste them from a paper, read without running any code."""

from msexact.parsing.reading import parse

__all__ = ["parse"]
