"""Families of sets as zero-suppressed decision diagrams, on a compiled, multi-threaded engine.

`Zdd` is a family, with its algebra and queries. `Condition`, `LinkGraph` and `FrontierSpec` build
families, and `limits` bounds the work. The rest are the kernels and helpers that netdesign uses.

Attributes
----------
FORCED : int
    In a `LinkGraph`, the item of a link that is always there.
MAX_HOPS : int
    The greatest bound that `LinkGraph.within_hops` takes.
MAX_ITEMS : int
    The most items of a family.
MAX_NODES : int
    The most nodes of a diagram.
MAX_WIDTH : int
    The most vertices on a frontier.
Number : type
    An int, a float, a Fraction or a Decimal.
"""

from zdd_core import locating  # noqa: F401

# isort: split
from zdd_core import local
from zdd_core.ceiling import Ceiling, cheapest
from zdd_core.checks import MAX_ITEMS, whole_number
from zdd_core.condition import Condition, build, intersect_pairs
from zdd_core.control import checkpoint, limits, parse_memory, polled, spend
from zdd_core.errors import (
    Error,
    InputError,
    InputTypeError,
    LimitError,
    MemoryLimitError,
    RankError,
    SizeLimitError,
    TimeLimitError,
    WorkLimitError,
)
from zdd_core.graph.arcs import Arcs
from zdd_core.graph.beam import Beam, search_orders
from zdd_core.graph.clusters import Clusters
from zdd_core.graph.multiflow import Multiflow
from zdd_core.graph.subsets import steiner_links
from zdd_core.graphs import FORCED, LinkGraph
from zdd_core.intersection import intersect
from zdd_core.layered.frontier import Spec
from zdd_core.publishing import publish
from zdd_core.runtime.session import NODE_LIMIT as MAX_NODES
from zdd_core.runtime.session import Session, active_session, engine_bytes
from zdd_core.sampling import random_ranks
from zdd_core.scripting import FrontierSpec
from zdd_core.specs.hops import MAX_HOPS
from zdd_core.specs.steps import MAX_WIDTH
from zdd_core.weights import Number, exact, scaled
from zdd_core.zdd import Zdd

__all__ = [
    "FORCED",
    "MAX_HOPS",
    "MAX_ITEMS",
    "MAX_NODES",
    "MAX_WIDTH",
    "Arcs",
    "Beam",
    "Ceiling",
    "Clusters",
    "Condition",
    "Error",
    "FrontierSpec",
    "InputError",
    "InputTypeError",
    "LimitError",
    "LinkGraph",
    "MemoryLimitError",
    "Multiflow",
    "Number",
    "RankError",
    "Session",
    "SizeLimitError",
    "Spec",
    "TimeLimitError",
    "WorkLimitError",
    "Zdd",
    "active_session",
    "build",
    "cheapest",
    "checkpoint",
    "engine_bytes",
    "exact",
    "intersect",
    "intersect_pairs",
    "limits",
    "local",
    "parse_memory",
    "polled",
    "publish",
    "random_ranks",
    "scaled",
    "search_orders",
    "spend",
    "steiner_links",
    "whole_number",
]

_SHARED = """
other : Zdd
    A family over the same number of items.
odds : list of (float, float)
    For each item, the chance that it is present and the chance that it is absent.
through : list of int
    Vertices to visit, in any order.
terminals : list of int
    The vertices to join.
"""

publish(__name__, _SHARED)
