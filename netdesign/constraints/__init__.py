"""The constraints that a design can be asked to meet."""

from netdesign.constraints.base import AnySubgraph, Constraint
from netdesign.constraints.connectivity import (
    Connected,
    EdgeConnected,
    SpanningConnected,
    VertexConnected,
)
from netdesign.constraints.crossings import NoCrossings
from netdesign.constraints.failures import Survives
from netdesign.constraints.homing import Homed
from netdesign.constraints.links import AtLeast, AtMost, Budget, Degree, Forbid, Require
from netdesign.constraints.paths import Cycle, Path
from netdesign.constraints.regions import Bipartite, Component, Induced, Partition
from netdesign.constraints.routes import BoundedRings, Distance, Hops
from netdesign.constraints.traffic import Carries
from netdesign.constraints.trees import Forest, SpanningTree, SteinerTree

__all__ = [
    "AnySubgraph",
    "AtLeast",
    "AtMost",
    "Bipartite",
    "BoundedRings",
    "Budget",
    "Carries",
    "Component",
    "Connected",
    "Constraint",
    "Cycle",
    "Degree",
    "Distance",
    "EdgeConnected",
    "Forbid",
    "Forest",
    "Homed",
    "Hops",
    "Induced",
    "NoCrossings",
    "Partition",
    "Path",
    "Require",
    "SpanningConnected",
    "SpanningTree",
    "SteinerTree",
    "Survives",
    "VertexConnected",
]
