"""Local search on a plain graph: a design that changes link by link, and checks that follow it."""

from zdd_core.local.annealing import Annealing
from zdd_core.local.choices import AnyOf
from zdd_core.local.crossings import Lines, Uncrossed
from zdd_core.local.distances import Reach, Span
from zdd_core.local.flows import Flows
from zdd_core.local.paths import Paths
from zdd_core.local.pieces import Blocks, Pieces
from zdd_core.local.sketch import Callback, Sketch, Sums, Term, Without

__all__ = [
    "Annealing",
    "AnyOf",
    "Blocks",
    "Callback",
    "Flows",
    "Lines",
    "Paths",
    "Pieces",
    "Reach",
    "Sketch",
    "Span",
    "Sums",
    "Term",
    "Uncrossed",
    "Without",
]
