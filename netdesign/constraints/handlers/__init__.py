"""The few general conditions that every constraint is lowered to, for the optimiser.

A handler names nodes and links by number. It gives rows to the linear program, which may let too
much through, and terms to the local search, which may err either way: the constraint's own exact
check has the last word.
"""

from netdesign.constraints.handlers.base import Handler, Lost, Opaque
from netdesign.constraints.handlers.crossings import Uncrossed
from netdesign.constraints.handlers.feeders import Feeders
from netdesign.constraints.handlers.flows import Flows
from netdesign.constraints.handlers.homing import Homing, Service
from netdesign.constraints.handlers.paths import Fan, Paths, Rings
from netdesign.constraints.handlers.shapes import Parts, Route, Tree
from netdesign.constraints.handlers.sums import Degrees, Linear

__all__ = [
    "Degrees",
    "Fan",
    "Feeders",
    "Flows",
    "Handler",
    "Homing",
    "Linear",
    "Lost",
    "Opaque",
    "Parts",
    "Paths",
    "Rings",
    "Route",
    "Service",
    "Tree",
    "Uncrossed",
]
