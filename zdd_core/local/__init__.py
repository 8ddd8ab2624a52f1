"""Local search on a plain graph: a design that changes link by link, and checks that follow it.

These are the compiled parts of netdesign's search. A `Sketch` is the design, each `Term` checks one
requirement on it, and `Annealing` moves its links. Use them inside a `limits` block.

Examples
--------
>>> from zdd_core import limits, local
>>> with limits():
...     sketch = local.Sketch(3, [0, 1, 1, 2], False)
...     two_links = local.Sums(sketch, [([0, 1], [1, 1], 2)])
...     sketch.load([0])
...     two_links.holds()
False
"""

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
