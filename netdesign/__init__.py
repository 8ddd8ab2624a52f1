"""Find every network that meets a planner's constraints, and ask questions of them all."""

from typing import Any

from netdesign import datasets
from netdesign.constraints import (
    AnySubgraph,
    AtLeast,
    AtMost,
    BoundedRings,
    Budget,
    Connected,
    Constraint,
    Cycle,
    Degree,
    Distance,
    EdgeConnected,
    Forbid,
    Hops,
    Path,
    Require,
    SpanningConnected,
    SpanningTree,
    SteinerTree,
    Survives,
    VertexConnected,
)
from netdesign.design import Design
from netdesign.design_set import DesignSet, load
from netdesign.errors import (
    FileAccessError,
    FileFormatError,
    Infeasible,
    MissingFileError,
    MissingPackageError,
)
from netdesign.explanation import Explanation, explain
from netdesign.families import Families
from netdesign.network import MAX_LINKS
from netdesign.pairs import all_pairs, hubs, star
from netdesign.plotting import plot
from netdesign.readers import read
from netdesign.solving import reliability, solve, unreliability
from netdesign.submodular import Coverage, Maximum
from netdesign.writers import write
from zdd_core import (
    Error,
    InputError,
    InputTypeError,
    LimitError,
    MemoryLimitError,
    SizeLimitError,
    TimeLimitError,
    limits,
)

__version__ = "0.1.0"
__all__ = [
    "AnySubgraph",
    "AtLeast",
    "AtMost",
    "BoundedRings",
    "Budget",
    "Connected",
    "Constraint",
    "Coverage",
    "Cycle",
    "Degree",
    "Design",
    "DesignSet",
    "Distance",
    "EdgeConnected",
    "Error",
    "Explanation",
    "Families",
    "FileAccessError",
    "FileFormatError",
    "Forbid",
    "Hops",
    "Infeasible",
    "InputError",
    "InputTypeError",
    "LimitError",
    "MAX_LINKS",
    "Maximum",
    "MemoryLimitError",
    "MissingFileError",
    "MissingPackageError",
    "Path",
    "Require",
    "SizeLimitError",
    "SpanningConnected",
    "SpanningTree",
    "SteinerTree",
    "Survives",
    "TimeLimitError",
    "VertexConnected",
    "all_pairs",
    "datasets",
    "explain",
    "hubs",
    "limits",
    "load",
    "plot",
    "read",
    "reliability",
    "solve",
    "star",
    "unreliability",
    "write",
]


def __getattr__(name: str) -> Any:
    if name == "cluster":  # on demand, so that the core never needs Dask
        import importlib

        return importlib.import_module("netdesign.cluster")
    raise AttributeError(f"module 'netdesign' has no attribute {name!r}")
