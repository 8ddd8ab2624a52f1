"""From a diagram over links to the event that it holds when nodes and groups fail as well."""

from collections.abc import Iterable, Sequence
from typing import Any

from netdesign.constraints import Constraint
from netdesign.model.network import Network
from netdesign.model.risks import SURE, Risks
from zdd_core import Condition, InputError
from zdd_core.events import Event


def named_nodes(network: Network, constraint: Constraint | None) -> set[int]:
    """The nodes that must themselves work. With no constraint known, the network's hubs."""
    if constraint is None:
        return set(network.hubs)
    if constraint._role().everyone:
        return set(range(len(network.nodes)))
    return set(map(network.node_number, constraint._sites()))


class Exposure:
    """A condition whose item i is link `order[i]`, exposed to the risks. A failed node takes its
    links with it, and a `named` one the whole event."""

    def __init__(
        self,
        network: Network,
        order: Sequence[int],
        condition: Condition,
        named: set[int],
        risks: Risks,
    ) -> None:
        self._network, self._order, self._condition = network, order, condition
        self._named, self._risks = named, risks

    def event(self) -> Event:
        """Each link keeps its item's number as its name."""
        nodes = [node for node, odds in enumerate(self._risks.nodes) if odds != SURE]
        return self._event(nodes)

    def importance(self, with_nodes: bool) -> dict[Any, float]:
        """By link, then by node, then by ("group", its place in the list)."""
        network, count = self._network, len(self._order)
        nodes = range(len(network.nodes) if with_nodes else 0)
        slopes = self._event(nodes).slopes()
        by_link = {link: slopes[item] for item, link in enumerate(self._order)}
        values: dict[Any, float] = {link: by_link[i] for i, link in enumerate(network.links)}
        groups = [("group", place) for place in range(len(self._risks.groups))]
        for name, key in enumerate([*network.nodes[: len(nodes)], *groups], count):
            if key in values:
                raise InputError(f"{key!r} names both a node and a link or group; rename the node")
            values[key] = slopes[name]
        return values

    def _event(self, nodes: Iterable[int]) -> Event:
        risks, incident = self._risks, self._network.incident
        item_of = {link: item for item, link in enumerate(self._order)}
        shared = [(None if v in self._named else incident[v], risks.nodes[v]) for v in nodes]
        return Event.of(self._condition, [risks.links[link] for link in self._order]).under(
            [
                (None if links is None else [item_of[link] for link in links], odds)
                for links, odds in [*shared, *risks.groups]
            ]
        )
