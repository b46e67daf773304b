"""One file a family of systems, and the questions that all of them answer."""

from msexact.systems.automaton import Automaton, Decided
from msexact.systems.boolean import Boolean
from msexact.systems.consecutive import Consecutive
from msexact.systems.failure_modes import FailureModes
from msexact.systems.k_out_of_n import KOutOfN
from msexact.systems.lattice import Lattice
from msexact.systems.network import Network
from msexact.systems.sets import CutSets, PathSets
from msexact.systems.sliding_window import SlidingWindow
from msexact.systems.structure import Structure
from msexact.systems.subsystems import AtLeast, Parallel, Series
from msexact.systems.system import System

__all__ = [
    "AtLeast",
    "Automaton",
    "Boolean",
    "Consecutive",
    "CutSets",
    "Decided",
    "FailureModes",
    "KOutOfN",
    "Lattice",
    "Network",
    "Parallel",
    "PathSets",
    "Series",
    "SlidingWindow",
    "Structure",
    "System",
]
