"""Many systems by many probabilities, on one machine or on a cluster."""

from msexact.studies.parameter_study import study

__all__ = ["study"]
