"""The methods of five papers as they are printed, and an audit of their results."""

from msexact.papers import (
    azouz_beghriche,
    milienos_koutras,
    radwan,
    radwan_alrawashdeh_ghanem,
    taha,
)
from msexact.papers.auditing import Audit, audit
from msexact.papers.printed import Printed, PrintedInterval
from msexact.papers.results import printed_results

__all__ = [
    "Audit",
    "Printed",
    "PrintedInterval",
    "audit",
    "azouz_beghriche",
    "milienos_koutras",
    "printed_results",
    "radwan",
    "radwan_alrawashdeh_ghanem",
    "taha",
]
