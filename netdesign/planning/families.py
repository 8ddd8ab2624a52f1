"""The families that the paper's equations are written in, for one graph and one link order."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

from netdesign.constraints import AnySubgraph, Constraint, Cycle, Path
from netdesign.constraints.base import as_constraint
from netdesign.model.network import Link, Network, Node
from netdesign.planning.planner import Plan
from zdd_core import Condition, InputError, InputTypeError, Zdd, intersect, limits


class Blocks:
    """Families of link sets as `Zdd`s whose item i is `order[i]`."""

    def __init__(self, graph: Any, order: Iterable[Any] | None = None) -> None:
        self._network = Network(graph)
        if order is None:
            with limits():
                self._order = Plan(self._network, AnySubgraph()).best_frame().order
        else:
            self._order = self._network.order_of(order)

    @classmethod
    def _over(cls, network: Network, order: Sequence[int]) -> Blocks:
        families = cls.__new__(cls)
        families._network, families._order = network, order
        return families

    @property
    def order(self) -> tuple[Link, ...]:
        """The link that each item stands for."""
        return tuple(self._network.links[link] for link in self._order)

    @property
    def n(self) -> int:
        """The number of items."""
        return len(self._order)

    def item(self, link: Any) -> int:
        """The item that stands for the link.

        Parameters
        ----------
        link : link
            A link of the graph.

        Returns
        -------
        int

        Examples
        --------
        >>> import networkx as nx, netdesign as nd
        >>> nd.Families(nx.path_graph(3), order=[(1, 2), (0, 1)]).item((0, 1))
        1
        """
        return self._items[self._network.link_number(link)]

    def of(self, constraint: Constraint) -> Zdd:
        """All link sets that meet the constraint.

        Parameters
        ----------
        constraint : Constraint
            It is taken alone: the sets need not connect every node.

        Returns
        -------
        Zdd

        Examples
        --------
        >>> import networkx as nx, netdesign as nd
        >>> nd.Families(nx.cycle_graph(3)).of(nd.Connected([0, 1])).count()
        5
        """
        with limits():
            plan = Plan(self._network, as_constraint(constraint, "constraint"))
            return plan.solve_in(self._order)

    def paths(self, u: Node, v: Node) -> Zdd:
        """𝒫(u, v): the simple paths from u to v.

        Parameters
        ----------
        u, v : node
            The ends.

        Returns
        -------
        Zdd

        Examples
        --------
        >>> import networkx as nx, netdesign as nd
        >>> nd.Families(nx.complete_graph(4)).paths(0, 1).count()
        5
        """
        return self.of(Path(u, v))

    def cycles(self) -> Zdd:
        """ℛ: the simple cycles.

        Returns
        -------
        Zdd

        Examples
        --------
        >>> import networkx as nx, netdesign as nd
        >>> nd.Families(nx.complete_graph(4)).cycles().count()
        7
        """
        return self.of(Cycle())

    def at_most(self, b: int) -> Zdd:
        """𝒦(b): the sets of at most b links.

        Parameters
        ----------
        b : int
            The most links.

        Returns
        -------
        Zdd

        Examples
        --------
        >>> import networkx as nx, netdesign as nd
        >>> nd.Families(nx.cycle_graph(3)).at_most(1).count()
        4
        """
        return Zdd.at_most(b, self.n)

    def sets(self, *members: Iterable[Any]) -> Zdd:
        """The family of the given lists of links.

        Parameters
        ----------
        *members : list of links
            One for each member.

        Returns
        -------
        Zdd

        Examples
        --------
        >>> import networkx as nx, netdesign as nd
        >>> nd.Families(nx.cycle_graph(3)).sets([(0, 1)], [(0, 1), (1, 2)]).count()
        2
        """
        return Zdd.from_sets([map(self.item, links) for links in members], self.n)

    def with_vertices(self, family: Zdd) -> Zdd:
        """𝒱[𝒜]: each member together with the vertices that it touches, as extra items.

        Parameters
        ----------
        family : Zdd
            Over the links.

        Returns
        -------
        Zdd
            Over the links and the vertices.

        Examples
        --------
        >>> import networkx as nx, netdesign as nd
        >>> F = nd.Families(nx.path_graph(3))
        >>> F.with_vertices(F.paths(0, 2)).count_by_size()
        {5: 1}
        """
        links, vertices = self._extended_items
        with limits():
            members = Condition.from_zdd(self._matching(family, self.n), links)
            touching = intersect([members, self._vertices_touched])
            return touching.to_zdd(range(len(links) + len(vertices)))

    def vertices(self, nodes: Iterable[Node] | None = None) -> Zdd:
        """The family of one set of vertices, over the items of `with_vertices`.

        Parameters
        ----------
        nodes : list of nodes, optional
            The set. By default, every node.

        Returns
        -------
        Zdd

        Examples
        --------
        >>> import networkx as nx, netdesign as nd
        >>> nd.Families(nx.path_graph(3)).vertices([0, 2]).count_by_size()
        {2: 1}
        """
        links, vertices = self._extended_items
        chosen = vertices
        if nodes is not None:
            chosen = [vertices[self._network.node_number(node)] for node in nodes]
        return Zdd.from_sets([chosen], len(links) + len(vertices))

    def links_only(self, family: Zdd) -> Zdd:
        """A family over the items of `with_vertices`, back over the links alone.

        Parameters
        ----------
        family : Zdd
            Over the links and the vertices.

        Returns
        -------
        Zdd

        Examples
        --------
        >>> import networkx as nx, netdesign as nd
        >>> F = nd.Families(nx.cycle_graph(3))
        >>> F.links_only(F.with_vertices(F.cycles())) == F.cycles()
        True
        """
        links, vertices = self._extended_items
        return self._matching(family, len(links) + len(vertices)).projected(links)

    @staticmethod
    def _matching(family: Zdd, n: int) -> Zdd:
        if not isinstance(family, Zdd):
            raise InputTypeError(f"a Zdd was expected, not {family!r:.80}")
        if family.n != n:
            raise InputError(f"the family is over different items: {family.n}, not {n}")
        return family

    @cached_property
    def _items(self) -> dict[int, int]:
        return {link: item for item, link in enumerate(self._order)}

    @cached_property
    def _extended_items(self) -> tuple[list[int], list[int]]:
        """The items of the links in order, and of the nodes, each right after its last link."""
        places = [(item, -1) for item in range(self.n)] + [
            (max((self._items[link] for link in links), default=self.n), node)
            for node, links in enumerate(self._network.incident)
        ]
        ranks = {place: rank for rank, place in enumerate(sorted(places))}
        items = [ranks[place] for place in places]
        return items[: self.n], items[self.n :]

    @cached_property
    def _vertices_touched(self) -> Condition:
        links, vertices = self._extended_items
        parts = []
        for node in sorted(range(len(vertices)), key=vertices.__getitem__):
            touched = Condition.counting(
                (links[self._items[link]] for link in self._network.incident[node]), least=1
            )
            present = Condition.fixing({vertices[node]: True})
            parts.append((touched & present) | ~(touched | present))
        return intersect(parts)
