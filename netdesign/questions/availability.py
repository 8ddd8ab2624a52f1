"""The chance that a network does its job when its parts fail."""

from typing import Any

from netdesign.constraints import AnySubgraph, Constraint
from netdesign.model.network import Network
from netdesign.model.weights import Weight, odds
from netdesign.questions.solving import solve
from netdesign.results.design_set import DesignSet

__all__ = ["reliability", "unreliability"]


def reliability(graph: Any, constraint: Constraint, availability: Weight, **options: Any) -> float:
    """The chance that the constraint holds when links fail independently.

    `options` are those of `solve`; `candidates` defaults to any subgraph.

    >>> import networkx as nx, netdesign as nd
    >>> round(nd.reliability(nx.cycle_graph(3), nd.SpanningConnected(), 0.9), 6)
    0.972
    """
    return _working_states(graph, constraint, availability, options).probability(availability)


def unreliability(
    graph: Any, constraint: Constraint, availability: Weight, **options: Any
) -> float:
    """The chance that the constraint fails, to full precision however small it is."""
    states = _working_states(graph, constraint, availability, options)
    return states.failure_probability(availability)


def _working_states(
    graph: Any, constraint: Constraint, availability: Weight, options: dict[str, Any]
) -> DesignSet:
    odds(Network(graph, quiet=True), availability)  # fail before the long work, not after it
    return solve(graph, constraint, **{"candidates": AnySubgraph(), **options})
