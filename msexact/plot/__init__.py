"""Pictures, with Matplotlib. Each function draws on `ax`, or on new axes, and returns them."""

from msexact.plot.bars import distribution, importance
from msexact.plot.curves import bounds, gap, reliability
from msexact.plot.layout import state

__all__ = ["bounds", "distribution", "gap", "importance", "reliability", "state"]
