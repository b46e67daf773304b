"""Minimal cut and path sets."""

from typing import Any

MinimalSets = Any
cut_sets: Any = None
path_sets: Any = None
