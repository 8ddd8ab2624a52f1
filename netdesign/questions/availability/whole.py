"""The chance that a constraint holds for what still works."""

from __future__ import annotations

from contextlib import AbstractContextManager
from typing import Any

from netdesign.constraints import AnySubgraph, Connected, Constraint
from netdesign.model.network import Network, warn
from netdesign.model.risks import Groups, Risks
from netdesign.model.weights import Odds, Weight
from netdesign.planning.exposure import Exposure, named_nodes
from netdesign.planning.merging import Core, both
from netdesign.planning.planner import Plan
from netdesign.planning.running import Settings
from netdesign.questions.solving import problem_of, solve
from zdd_core import Condition, Session, checkpoint

_LIMITS = ("threads", "memory", "timeout", "progress")


def reliability(
    graph: Any,
    constraint: Constraint | None,
    availability: Weight,
    *,
    nodes: Weight | None = None,
    groups: Groups | None = None,
    **options: Any,
) -> float:
    """The chance that a constraint holds when links, nodes and groups fail independently.

    Parameters
    ----------
    graph : networkx graph
        The network as built, such as `design.graph()`.
    constraint : Constraint
        What the working links must meet. A node that it names must itself work.
    availability, nodes, groups
    **options
        Those of `solve`, such as `timeout`. `candidates` defaults to any subgraph.

    Returns
    -------
    float

    Raises
    ------
    InputError, LimitError

    Examples
    --------
    >>> import networkx as nx, netdesign as nd
    >>> round(nd.reliability(nx.cycle_graph(3), nd.SpanningConnected(), 0.9), 6)
    0.972
    >>> round(nd.reliability(nx.path_graph(3), nd.Connected([0, 2]), 0.9, nodes={1: 0.5}), 6)
    0.405
    """
    with _running(options):
        return _Question(graph, constraint, availability, nodes, groups, options).chance()[0]


def unreliability(
    graph: Any,
    constraint: Constraint | None,
    availability: Weight,
    *,
    nodes: Weight | None = None,
    groups: Groups | None = None,
    **options: Any,
) -> float:
    """The chance that a constraint fails: 1 − `reliability`, but accurate however small it is.

    Parameters
    ----------
    graph, constraint : networkx graph, Constraint
        As for `reliability`.
    availability, nodes, groups
    **options
        Those of `solve`, such as `timeout`.

    Returns
    -------
    float

    Raises
    ------
    InputError, LimitError

    Examples
    --------
    >>> import networkx as nx, netdesign as nd
    >>> f"{nd.unreliability(nx.cycle_graph(3), nd.SpanningConnected(), 0.999999999):.1e}"
    '3.0e-18'
    """
    with _running(options):
        return _Question(graph, constraint, availability, nodes, groups, options).chance()[1]


def importance(
    graph: Any,
    constraint: Constraint | None,
    availability: Weight,
    *,
    nodes: Weight | None = None,
    groups: Groups | None = None,
    **options: Any,
) -> dict[Any, float]:
    """Which parts matter most: the derivative of `reliability` by each availability.

    This is known as Birnbaum importance.

    Parameters
    ----------
    graph, constraint : networkx graph, Constraint
        As for `reliability`.
    availability, nodes, groups
    **options
        Those of `solve`, such as `timeout`.

    Returns
    -------
    dict
        The keys are the links; with `nodes`, every node; and `("group", i)` for `groups[i]`.

    Raises
    ------
    InputError, LimitError

    Examples
    --------
    >>> import networkx as nx, netdesign as nd
    >>> nd.importance(nx.path_graph(3), nd.Connected([0, 2]), 0.5, nodes={1: 0.5})
    {(0, 1): 0.25, (1, 2): 0.25, 0: 0.125, 1: 0.25, 2: 0.125}
    """
    with _running(options):
        question = _Question(graph, constraint, availability, nodes, groups, options)
        return question.exposure().importance(nodes is not None)


def warn_if_breakable(constraint: Constraint) -> None:
    """The working links are judged as a whole, which is seldom meant for a shape or a cap."""
    if breakable := [part for part in constraint._conjuncts() if not part._monotone]:
        warn(
            f"a further working link can break {breakable[0]!r:.200}, so this is the chance that "
            "the working links meet it exactly, not that some of them do; for a working route "
            "use Connected, Hops or SpanningConnected"
        )


def _running(options: dict[str, Any]) -> AbstractContextManager[Session]:
    """Takes the limits out of the options."""
    return Settings(*(options.pop(name, None) for name in _LIMITS)).running("reading the graph")


class _Question:
    def __init__(
        self,
        graph: Any,
        constraint: Constraint | None,
        availability: Weight,
        nodes: Weight | None,
        groups: Groups | None,
        options: dict[str, Any],
    ) -> None:
        self._problem = problem_of(constraint, options.pop("candidates", AnySubgraph()))
        self._network, self._options = Network(graph), options
        self._risks = Risks.of(self._network, availability, nodes, groups)
        self._problem._check(self._network)
        warn_if_breakable(self._problem)

    def chance(self) -> Odds:
        network, parts = self._network, self._problem._conjuncts()
        plain = len(parts) == 1 and parts[0]._role().plain
        if not plain or network.directed or self._options:
            return self.exposure().event().chance()
        core = Core(network, named_nodes(network, self._problem), self._risks)
        if len(core.terminals) < 2:
            return core.outside
        rest = _exposure(core.network, Connected(sorted(core.terminals)), core.risks, {})
        return both(core.outside, rest.event().chance())

    def exposure(self) -> Exposure:
        return _exposure(self._network, self._problem, self._risks, self._options)


def _exposure(
    network: Network, problem: Constraint, risks: Risks, options: dict[str, Any]
) -> Exposure:
    if options:
        states = solve(network.graph(), problem, candidates=AnySubgraph(), **options)
        order, zdd = network.order_of(states.order), states.zdd
    else:
        order, zdd = Plan(network, problem).solve()
    checkpoint("summing chances")
    return Exposure(network, order, Condition.from_zdd(zdd), named_nodes(network, problem), risks)
