"""The handler for traffic."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from netdesign.constraints.handlers.base import Handler
from netdesign.constraints.handlers.landscape import Landscape
from netdesign.model.cuts import fans
from netdesign.model.flows import Traffic
from zdd_core import local

if TYPE_CHECKING:
    from netdesign.constraints.handlers.formulation import Formulation

Star = tuple[int, bool, dict[int, int]]  # a node, whether traffic leaves it, and the other ends'
_TERM_BITS, _ROW_BITS = 56, 26


@dataclass(frozen=True)
class Flows(Handler):
    traffic: Traffic
    failures: tuple[int, int] = (0, 0)  # of links, and of nodes

    @property
    def tight(self) -> bool:
        return False

    @property
    def connectivity(self) -> float:
        return 1.5

    def surviving(self, links: int, nodes: int) -> Handler | None:
        simple = links + nodes < 2 and not any(self.failures)
        return replace(self, failures=(links, nodes)) if simple and self._plain else None

    @property
    def _plain(self) -> bool:
        """Whether each demand joins two nodes by any routes. Rows leave out what is more."""
        return not self.traffic.bounds and self.traffic.demands == self.traffic.commodities

    def _rounded(self, bits: int, safe: int) -> tuple[list[int], list[Star]]:
        """Capacities and demands of so many bits. `safe` is 1 to lose no design, and -1 to gain
        none."""
        traffic = self.traffic
        grain = (traffic.total >> bits) + 1
        amounts: dict[tuple[int, int], int] = {}
        partners = [0] * len(traffic.network.nodes)
        for source, wanted in traffic.demands.items():
            for target in wanted:
                partners[source] += 1
                partners[target] += 1
        for source, wanted in traffic.demands.items():
            for target, amount in wanted.items():
                turned = not traffic.network.directed and partners[target] > partners[source]
                pair = (target, source) if turned else (source, target)
                amounts[pair] = safe * (safe * amount // grain)
        stars = [
            (root, out, {v: amounts[(root, v) if out else (v, root)] for v in others})
            for (root, out), others in fans(list(amounts)).items()
        ]
        sizes = [-safe * (-safe * min(size, traffic.total) // grain) for size in traffic.capacities]
        return sizes, stars

    def first_rows(self, model: Formulation) -> None:
        if self.traffic.demands:
            model.capacities(*self._rounded(_ROW_BITS, 1), spare=self.failures[0])

    def binding_rows(self, model: Formulation) -> None:
        if self.traffic.demands:
            model.flows(*self._rounded(_ROW_BITS, 1))

    def terms(self, landscape: Landscape) -> bool:
        if not self._plain:
            return False
        sizes, stars = self._rounded(_TERM_BITS, -1)
        if len(stars) > 1:  # its routing is greedy, so it may fail where nothing else would
            trial = Landscape(landscape.network)
            trial.add(local.Flows(trial.sketch, sizes, stars, *map(bool, self.failures)))
            if not trial.holds(self.traffic.usable):
                return False
        ends = {node for root, _, others in stars for node in (root, *others)}
        landscape.bound_degrees(ends, 1 + self.failures[0])
        landscape.roots = landscape.roots or [root for root, _, _ in stars[:1]]
        landscape.add(local.Flows(landscape.sketch, sizes, stars, *map(bool, self.failures)))
        return True
