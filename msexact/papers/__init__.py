"""The methods of five papers as they are printed."""

from msexact.papers import (
    azouz_beghriche,
    milienos_koutras,
    radwan,
    radwan_alrawashdeh_ghanem,
    taha,
)

__all__ = [
    "azouz_beghriche",
    "milienos_koutras",
    "radwan",
    "radwan_alrawashdeh_ghanem",
    "taha",
]
