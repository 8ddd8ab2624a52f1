"""One diagram that tells, for every state of the network, which nodes reach a working hub."""

from collections.abc import Sequence

from netdesign.model.network import Network
from netdesign.model.risks import SURE, Risks
from netdesign.model.weights import Odds
from netdesign.planning.merging import either
from netdesign.planning.ordering import OrderSearch
from zdd_core import FORCED, build, checkpoint
from zdd_core.events import Event, ServedSpec

_SETTLED = (1.0, 1.0)  # an item that the others decide adds no chance of its own


class Serving:
    def __init__(self, network: Network, hubs: set[int], risks: Risks) -> None:
        grouped = {link for links, _ in risks.groups for link in links}
        odds = _bundled(network, risks, grouped)
        absent = {link: False for link, (works, _) in enumerate(odds) if not works}
        steps = [
            (FORCED if odds[link] == SURE and link not in grouped else link, *network.ends[link])
            for link in OrderSearch(network, absent).first()
            if link not in absent
        ]
        checkpoint("finding what reaches a hub")
        fallible = {node for node, chance in enumerate(risks.nodes) if chance != SURE}
        spec = ServedSpec(steps, range(len(network.nodes)), hubs, fallible, network.directed)
        self._served = [spec.served_items[node] for node in range(len(network.nodes))]
        items = spec.link_items
        by_item = {item: odds[link] for link, item in items.items()}
        by_item.update((item, risks.nodes[node]) for node, item in spec.working_items.items())
        chances = [by_item.get(item, _SETTLED) for item in range(spec.item_count)]
        event = Event.of(build([spec])[0], chances)
        self._event = event.under(
            [([items[i] for i in links if i in items], chance) for links, chance in risks.groups]
        )
        checkpoint("summing chances")

    def sites(self) -> list[Odds]:
        """For each node, the chance that it is served and that it is not."""
        splits = self._event.splits()
        # Of the two sums, the smaller has the more accurate digits.
        return [
            (1 - down, down) if down < up else (up, 1 - up)
            for up, down in map(splits.__getitem__, self._served)
        ]

    def outages(self, loads: Sequence[int]) -> dict[int, float]:
        """The chance of each total load that is cut off, smallest first."""
        return self._event.totals(dict(zip(self._served, loads, strict=True)))


def _bundled(network: Network, risks: Risks, grouped: set[int]) -> list[Odds]:
    """The links' odds, with the first of some parallel links standing for them all."""
    odds = list(risks.links)
    firsts: dict[tuple[int, ...], int] = {}
    for link, ends in enumerate(network.ends):
        if link not in grouped:
            first = firsts.setdefault(ends if network.directed else tuple(sorted(ends)), link)
            if first != link:
                odds[first], odds[link] = either(odds[first], odds[link]), SURE[::-1]
    return odds
