"""Symbolic results as accurate numerical functions."""

from msexact.numeric.function import lambdify

__all__ = ["lambdify"]
