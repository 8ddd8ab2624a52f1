"""One design: a set of links of a graph."""

from __future__ import annotations

import math
import os
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any

from netdesign.constraints import Constraint
from netdesign.constraints.serving import needs_of, traffic_rules
from netdesign.constraints.sized import with_traffic
from netdesign.constraints.stated import stated
from netdesign.errors import counted, listing
from netdesign.model.network import Link, Network, Node
from netdesign.model.pairs import Pair
from netdesign.model.weights import Weight
from netdesign.results.history import Improvement
from netdesign.results.routing import Route, Routing, needed_routes, traffic_rule, worst_loads
from netdesign.results.wording import cost_text
from zdd_core import InputError, limits


class Design:
    """One network: a choice of a graph's links, as `netdesign.cheapest` gives it.

    It acts as a collection of its links, in `len(design)`, `link in design` and loops. Designs with
    the same links are equal. In a notebook it displays itself as a map. An attribute that does not
    apply is None.

    Attributes
    ----------
    cost : number
        Its total of `weight`, and of any `node_weight`.
    bound : number
        It is proved that no design costs less than this.
    optimal : bool
        Whether it is proved the best.
    constraint : Constraint
        What it meets, candidates included.
    weight, node_weight : Weight
        What it was priced by.
    history : list of Improvement
        Each better design and bound that the search found; empty if there was no search.
    value : number
        What its sites are worth, if `most_valuable` found it. No design is then worth more than
        `bound`.
    costliest : bool
        Whether `DesignSet.costliest` found it. No design then costs more than `bound`.
    tolls : list of int
        If `dimension` found it with a `routing` cost: that cost by link number, scaled to whole
        numbers.

    Examples
    --------
    >>> import networkx as nx, netdesign as nd
    >>> best = nd.cheapest(nx.path_graph("abc"), weight=10)
    >>> best.links, best.cost, best.optimal
    ((('a', 'b'), ('b', 'c')), 20, True)
    """

    constraint: Constraint | None = None
    weight: Weight | None = None
    node_weight: Weight | None = None  # if given, `cost` and `bound` include it
    bound: Any = None
    optimal: bool | None = None
    history: Sequence[Improvement] = ()
    value: Any = None  # from `most_valuable`, whose `optimal` and `bound` speak of this
    costliest = False  # if true, `optimal` and `bound` speak of the greatest cost
    tolls: Sequence[int] | None = None  # by link, in proportion to what its traffic costs

    def __init__(self, network: Network, numbers: Iterable[int], cost: Any = None) -> None:
        self._network = network
        self._numbers = sorted(numbers)
        self.cost = cost

    @property
    def network(self) -> Network:
        """The graph that it was chosen from, as a `Network`."""
        return self._network

    @property
    def numbers(self) -> tuple[int, ...]:
        """The links' numbers in `network`."""
        return tuple(self._numbers)

    @cached_property
    def links(self) -> tuple[Link, ...]:
        """Its links, in the graph's own order."""
        return tuple(map(self._network.links.__getitem__, self._numbers))

    @property
    def gap(self) -> float | None:
        """The share of its cost that a better design might still save; None with no `bound`.

        From `most_valuable`, it is the share of its `value` that one might add.
        """
        if self.bound is None or self.optimal:
            return None if self.bound is None else 0.0
        if self.value is not None:
            room = self.bound - self.value
            return float(room / abs(self.value)) if self.value else math.inf if room else 0.0
        return float((self.cost - self.bound) / abs(self.cost)) if self.cost else math.inf

    @cached_property
    def _as_built(self) -> Constraint | None:
        links = frozenset(self._numbers)
        with limits():
            return (
                None if self.constraint is None else self.constraint._as_built(self._network, links)
            )

    @property
    def hubs(self) -> tuple[Node, ...]:
        """The hubs and roots of its constraint. Under `Homed(choose=)`, those that it uses."""
        roles = (part._role() for part in stated(self._as_built))
        return tuple(dict.fromkeys(node for role in roles for node in role.roots))

    def graph(self) -> Any:
        """The design as a graph of its own.

        Returns
        -------
        networkx graph
            A new one, with every node, the design's links, and their attributes.

        Examples
        --------
        >>> import networkx as nx, netdesign as nd
        >>> nx.is_tree(nd.cheapest(nx.wheel_graph(5)).graph())
        True
        """
        return self._network.graph(self._numbers)

    def loads(
        self, demands: Any = None, capacity: Weight | None = None, *, worst: bool = False
    ) -> dict[Link, float]:
        """The traffic on each of its links, under the routing of `routes`.

        Parameters
        ----------
        demands, capacity : optional
            As for `Carries`. They default to those of the `Carries` in `constraint`.
        worst : bool
            Give each link's highest load over the failures that its constraint survives, and over
            all its `Carries`. After a failure that hits it, all the traffic is routed afresh.

        Returns
        -------
        dict
            From each link to its load.

        Raises
        ------
        Infeasible
            If the traffic cannot fit.

        Examples
        --------
        >>> import networkx as nx, netdesign as nd
        >>> safe = nd.Survives(nd.Carries([(0, 1, 4), (0, 2, 1)], 5))
        >>> best = nd.cheapest(nx.cycle_graph(3), safe)
        >>> best.loads()[1, 2], best.loads(worst=True)[1, 2]
        (0, 4)
        """
        if not (worst and self.constraint is not None and traffic_rules(self.constraint)):
            return self._routing(demands, capacity).loads()
        rule = with_traffic(self.constraint, demands, capacity)
        return worst_loads(self._network, self._numbers, rule, self.tolls)

    def routes(
        self, demands: Any = None, capacity: Weight | None = None
    ) -> dict[Pair, list[Route]]:
        """The routes by which the design serves each pair, while nothing has failed.

        Under `Carries` these are the traffic's routes. They cross as few links as the capacities
        allow, or pay the least `routing` cost of `dimension`.

        Otherwise they are the routes that meet `Homed`, `Hops`, `Distance`, `EdgeConnected` or
        `VertexConnected`. They are the shortest in total, by `length` or else by hops, unless a
        bound rules that out.

        Parameters
        ----------
        demands, capacity : optional
            As for `Carries`. They default to those of the `Carries` in `constraint`.

        Returns
        -------
        dict
            For each `(source, target)`, or `(site, hub)` under `Homed`, a list of routes with their
            `nodes`, `links` and `amount`. The amount is 1 where there is no traffic.

        Raises
        ------
        Infeasible
            If the traffic cannot fit.
        InputError
            If the constraint asks for no routes, or has several different `Carries`.

        Examples
        --------
        >>> import networkx as nx, netdesign as nd
        >>> best = nd.cheapest(nx.cycle_graph(3), candidates=nd.Carries([(0, 1, 8)], 5))
        >>> [(route.nodes, route.amount) for route in best.routes()[0, 1]]
        [((0, 1), 5), ((0, 2, 1), 3)]
        >>> best = nd.cheapest(nx.path_graph("asb"), nd.Homed(["s"], ["a", "b"], 2))
        >>> sorted(best.routes())
        [('s', 'a'), ('s', 'b')]
        """
        if demands is None and capacity is None and not traffic_rules(self.constraint):
            if needs := list(needs_of(self._network, self._as_built)):
                return needed_routes(self._network, self._numbers, needs)
            if any(needs_of(self._network, self.constraint)):
                return {}  # it reaches no site that needs a route
            raise InputError(
                "the design's constraint has no Carries, and no pair for Homed, Hops, Distance, "
                "EdgeConnected or VertexConnected to route: give demands and capacity"
            )
        return self._routing(demands, capacity).routes()

    def _routing(self, demands: Any, capacity: Weight | None) -> Routing:
        rule = traffic_rule(self.constraint, demands, capacity)
        return Routing(self._network, self._numbers, rule, self.tolls)

    def plot(self, ax: Any = None, **options: Any) -> Any:
        """Draw the design in blue over the faint candidate links. Links of a `Require` are black.

        Parameters
        ----------
        ax
        **options
            Any of those below.

        Other Parameters
        ----------------
        title : str
            By default, its size and cost.
        hubs, labels
            As for `netdesign.plot`.
        values : dict
            Colour its links by these numbers, such as its `loads`.
        routes : list
            Or colour the links of these routes, such as `design.routes()[u, v]`.
        label, log, cmap
            For those colours, as for `DesignSet.plot`.

        Returns
        -------
        matplotlib axes

        Raises
        ------
        MissingPackageError

        Examples
        --------
        >>> import networkx as nx, netdesign as nd
        >>> axes = nd.cheapest(nx.wheel_graph(5)).plot(title="Phase 1")
        """
        from netdesign.views.plotting import plot_design

        return plot_design(self, ax, **options)

    def write(
        self,
        path: str | os.PathLike[str],
        format: str | None = None,
        *,
        existing: Iterable[Any] | None = None,
    ) -> None:
        """Write the design as a table, a graph, a map or a workbook, as `netdesign.write` does.

        Parameters
        ----------
        path : path
            Its ending gives the format: .csv, .graphml, .json, .geojson, .kml, .gpkg or .xlsx.
        format : str, optional
            One of those, such as "csv", whatever the ending.
        existing : list of links, optional
            The links to mark as existing. By default, those of a `Require`.

        Raises
        ------
        FileAccessError, MissingPackageError

        Examples
        --------
        >>> import networkx as nx, netdesign as nd
        >>> nd.cheapest(nx.wheel_graph(5)).write("plan.csv")
        """
        from netdesign.io.writers import write

        write(self, path, format, existing=existing)

    def report(self, path: str | os.PathLike[str], weight: Any = None, **options: Any) -> None:
        """Write one self-contained HTML page that recommends this design.

        Parameters
        ----------
        path : path
            The file to write.
        weight : Weight, optional
            Each link's cost. By default, the design's own `weight`.
        **options
            Those of `DesignSet.report`.

        Raises
        ------
        FileAccessError

        Examples
        --------
        >>> import networkx as nx, netdesign as nd
        >>> nd.cheapest(nx.wheel_graph(5)).report("plan.html", availability=0.999)
        """
        from netdesign.views.report import write_report

        write_report(self, path, weight, **options)

    def __iter__(self) -> Iterator[Link]:
        return iter(self.links)

    def __len__(self) -> int:
        return len(self._numbers)

    def __bool__(self) -> bool:
        return True  # even with no links, it is a design

    def __contains__(self, link: Any) -> bool:
        return not set(self._numbers).isdisjoint(self._network.matching(link))

    @cached_property
    def _identity(self) -> frozenset[Any]:
        if self._network.directed:
            return frozenset(self.links)
        return frozenset((frozenset(link[:2]), link[2:]) for link in self.links)

    def __eq__(self, other: object) -> bool:
        return self._identity == other._identity if isinstance(other, Design) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._identity)

    def __repr__(self) -> str:
        links = f": {listing(self.links, 6)}" if self.links else ""
        return f"<Design of {design_title(self)}{links}>"

    def _repr_html_(self) -> str:
        from netdesign.views.display import design_html

        return design_html(self)


def as_built(design: Design) -> Constraint | None:
    """Its constraint, with the sites and hubs that it has chosen."""
    return design._as_built


def weighs_nodes(design: Design) -> bool:
    """Whether it was chosen for its nodes too, so that its bound is none on its links' cost."""
    return design.value is not None or design.node_weight is not None


def design_title(design: Design) -> str:
    cost = "" if design.cost is None else f", cost {cost_text(design.cost)}"
    value = "" if design.value is None else f", value {cost_text(design.value)}"
    return counted(len(design), "link") + cost + value
