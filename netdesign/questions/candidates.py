"""The default candidates, and the warning for shapes that they were probably not meant for."""

import re
from typing import Any

import networkx as nx

from netdesign import constraints as c
from netdesign.constraints.base import Either, conjuncts
from netdesign.constraints.regions import Component
from netdesign.model.network import warn

DEFAULT_CANDIDATES = c.SpanningConnected()


def warn_of_shapes(constraint: c.Constraint, graph: Any, call: str | None) -> None:
    """Warn if the default candidates cut down a shape that need not connect every node."""
    graph = graph if isinstance(graph, nx.Graph) else None
    shape = _loose_shape(constraint, graph)
    if shape is None:
        return
    stated = " & ".join(map(repr, conjuncts(constraint)))
    stated = re.sub(rf"\b(?=({'|'.join(c.__all__)})\()", "nd.", stated)
    meant = "candidates=nd.AnySubgraph()"
    if call is not None:
        meant = f"nd.{call.format(stated)[:-1]}, {meant})"
    connect = "strongly connect" if _directed(graph, False) else "connect"
    warn(
        f"{type(shape).__name__} need not {connect} every node, but the default candidates do, so "
        f"only such designs are found. You probably meant {meant}. To keep this answer without "
        "the warning, pass candidates=nd.SpanningConnected()."
    )


def _loose_shape(constraint: c.Constraint, graph: Any) -> c.Constraint | None:
    members = conjuncts(constraint)
    if any(_spans(member, graph) for member in members):
        return None
    for member in members:
        if isinstance(member, Either):
            shapes = (_loose_shape(choice, graph) for choice in member.members)
            if (shape := next((s for s in shapes if s is not None), None)) is not None:
                return shape
        elif _is_shape(member):
            return member
    return None


def _is_shape(member: c.Constraint) -> bool:
    if isinstance(member, c.Degree):  # a matching
        return member.nodes is None and member.max is not None and member.max < 2
    trees = c.SpanningTree | c.SteinerTree | c.Forest | c.Connected | Component
    return isinstance(member, trees | c.Path | c.Cycle | c.Partition | c.Induced | c.Bipartite)


def _spans(member: c.Constraint, graph: Any) -> bool:
    """Whether it asks for all that the default does. Without a graph, a root suggests arcs."""
    if isinstance(member, c.SpanningTree):
        return member.root is None or not _directed(graph, True)
    if isinstance(member, c.Forest):
        return member.spanning and len(list(member.roots)) == 1 and not _directed(graph, False)
    if isinstance(member, c.Partition):
        return member.k == 1
    if isinstance(member, c.Path) and _directed(graph, False):
        return False
    if isinstance(member, c.SteinerTree | c.Connected | Component | c.Path | c.Cycle):
        return graph is not None and set(member._sites()).issuperset(graph)
    return isinstance(member, c.SpanningConnected)


def _directed(graph: Any, default: bool) -> bool:
    return default if graph is None else graph.is_directed()
