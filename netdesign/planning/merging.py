"""Shrink the question "are the terminals connected?" by merging series and parallel links.

Every rule is exact, and uses only sums and products of chances, so that a tiny chance of failure
keeps its digits. Links that share a risk are left as they are.
"""

from collections.abc import Iterable

import networkx as nx

from netdesign.model.network import Network
from netdesign.model.risks import SURE, Risks
from netdesign.model.weights import Odds
from zdd_core import checkpoint


def both(first: Odds, second: Odds) -> Odds:
    return first[0] * second[0], min(first[1] + first[0] * second[1], 1.0)


def either(first: Odds, second: Odds) -> Odds:
    return both(first[::-1], second[::-1])[::-1]


class Core:
    """The terminals of the whole network work and are connected just when `outside` happens and
    the `terminals` of the smaller `network` are connected under its `risks`."""

    def __init__(self, network: Network, terminals: Iterable[int], risks: Risks) -> None:
        self.terminals = set(terminals)
        self.outside = SURE
        self._nodes = list(risks.nodes)
        for node in sorted(self.terminals):
            self._require(node)
        grouped = {link: network.ends[link] for links, _ in risks.groups for link in links}
        self._pinned = {node for ends in grouped.values() for node in ends}
        self._near: dict[int, dict[int, Odds]] = {node: {} for node in range(len(network.nodes))}
        for link, (tail, head) in enumerate(network.ends):
            if link not in grouped:
                self._join(tail, head, risks.links[link])
        waiting = list(self._near)
        while waiting and len(self.terminals) > 1:
            checkpoint()
            waiting += self._dissolve(waiting.pop())

        graph: nx.MultiGraph[int] = nx.MultiGraph()
        graph.add_nodes_from(self._near)
        odds = {link: risks.links[link] for link in grouped}
        for link, (tail, head) in grouped.items():
            graph.add_edge(tail, head, link)
        for tail, near in self._near.items():
            for head in near:
                if tail < head:
                    key = len(network.links) + len(odds)
                    graph.add_edge(tail, head, key)
                    odds[key] = near[head]
        self.network = Network(graph)
        number = {link[2]: i for i, link in enumerate(self.network.links)}
        self.risks = Risks(
            [odds[key] for key in number],
            [self._nodes[node] for node in self._near],
            [([number[link] for link in links], chance) for links, chance in risks.groups],
        )

    def _require(self, node: int) -> None:
        self.terminals.add(node)
        self.outside = both(self.outside, self._nodes[node])
        self._nodes[node] = SURE

    def _join(self, tail: int, head: int, odds: Odds) -> None:
        if odds[0]:
            twin = self._near[tail].get(head)
            self._near[tail][head] = self._near[head][tail] = either(twin, odds) if twin else odds

    def _dissolve(self, node: int) -> list[int]:
        """Remove the node if a rule allows, and return its neighbours."""
        near = self._near.get(node)
        if near is None or len(near) > 2 or node in self._pinned:
            return []
        ends, links = list(near), list(near.values())
        if node not in self.terminals:
            if len(ends) == 2:
                self._join(ends[0], ends[1], both(both(links[0], links[1]), self._nodes[node]))
        elif len(ends) == 1:
            self.outside = both(self.outside, links[0])
            self._require(ends[0])
        elif len(ends) == 2 and self.terminals.issuperset(ends):
            # The node needs one of its links, and passes traffic on if it has both.
            (first, first_down), (second, second_down) = links
            held = either(links[0], links[1])
            self.outside = both(self.outside, held)
            only_one = first * second_down + first_down * second
            self._join(ends[0], ends[1], (first * second / held[0], only_one / held[0]))
        else:
            return []
        self.terminals.discard(node)
        del self._near[node]
        for end in ends:
            del self._near[end][node]
        return ends
