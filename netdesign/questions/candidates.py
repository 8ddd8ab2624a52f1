"""The default candidates, and the warning for problems that they were probably not meant for."""

import re
from typing import Any

import networkx as nx

from netdesign import constraints as c
from netdesign.constraints.base import terms
from netdesign.constraints.stated import stated
from netdesign.model.network import warn

DEFAULT_CANDIDATES = c.SpanningConnected()


def warn_of_shapes(constraint: c.Constraint, graph: Any, call: str | None, every: bool) -> None:
    """Warn if the default candidates cut down a shape that need not connect every node, or make
    a search pay for nodes that no constraint names. `every` design of those is the paper's own
    problem, and draws no warning."""
    graph = graph if isinstance(graph, nx.Graph) else None
    shape = _loose_shape(constraint, graph)
    if shape is None and not every and graph is not None:
        shape = _on_few_sites(constraint, graph)
    if shape is None:
        return
    text = " & ".join(map(repr, terms(constraint)))
    text = re.sub(rf"\b(?=({'|'.join(c.__all__)})\()", "nd.", text)
    meant = "candidates=nd.AnySubgraph()"
    if call is not None:
        meant = f"nd.{call.format(text)[:-1]}, {meant})"
    connect = "strongly connect" if graph is not None and graph.is_directed() else "connect"
    warn(
        f"{type(shape).__name__} need not {connect} every node, but the default candidates do, so "
        f"only such designs are found. You probably meant {meant}. To keep this answer without "
        "the warning, pass candidates=nd.SpanningConnected()."
    )


def _loose_shape(constraint: c.Constraint, graph: Any) -> c.Constraint | None:
    members = constraint._conjuncts()
    if any(member._spans(graph) for member in members):
        return None
    for member in members:
        if member._spans(graph) is False:
            return member
        for choice in member._alternatives():
            if choice is not member and (shape := _loose_shape(choice, graph)) is not None:
                return shape
    return None


def _on_few_sites(constraint: c.Constraint, graph: Any) -> c.Constraint | None:
    """A member that joins sites, if some node is named by none."""
    parts = list(stated(constraint))
    if constraint._role().everyone or any(part._spans(graph) for part in parts):
        return None
    if set(constraint._sites()).issuperset(graph):
        return None
    for part in parts:
        if (role := part._role()).pairs or role.homing is not None:
            return part
        for choice in part._alternatives():
            if choice is not part and (found := _on_few_sites(choice, graph)) is not None:
                return found
    return None
