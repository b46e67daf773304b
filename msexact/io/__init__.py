"""Tables of probabilities from CSV, TSV and xlsx files."""

from msexact.io.reader import read_probabilities

__all__ = ["read_probabilities"]
