"""The constraints that a design can be asked to meet."""

from netdesign.constraints.base import AnySubgraph, Constraint
from netdesign.constraints.connectivity import (
    Connected,
    EdgeConnected,
    SpanningConnected,
    VertexConnected,
)
from netdesign.constraints.failures import Survives
from netdesign.constraints.links import AtLeast, AtMost, Budget, Degree, Forbid, Require
from netdesign.constraints.paths import Cycle, Path
from netdesign.constraints.routes import BoundedRings, Distance, Hops
from netdesign.constraints.trees import SpanningTree, SteinerTree

__all__ = [
    "AnySubgraph",
    "AtLeast",
    "AtMost",
    "BoundedRings",
    "Budget",
    "Connected",
    "Constraint",
    "Cycle",
    "Degree",
    "Distance",
    "EdgeConnected",
    "Forbid",
    "Hops",
    "Path",
    "Require",
    "SpanningConnected",
    "SpanningTree",
    "SteinerTree",
    "Survives",
    "VertexConnected",
]
