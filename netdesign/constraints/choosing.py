"""What `Homed` means where the design chooses its sites, or its hubs."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import combinations
from typing import TYPE_CHECKING

from netdesign.constraints.base import Check, Constraint
from netdesign.constraints.handlers import Homing, Service
from netdesign.errors import counted
from netdesign.model.frame import Frame
from netdesign.model.network import Network, Node
from zdd_core import Condition, spend

if TYPE_CHECKING:
    from netdesign.constraints.homing import Homed

_SETUP_WORK = 100  # for each link


@dataclass(frozen=True)
class Choosing:
    """More hubs never harm a design, so the rule implies itself with all of them."""

    rule: Homed

    def handler(self, network: Network) -> Homing:
        rule, (sites, hubs) = self.rule, self.rule._numbered(network)
        sites = list(map(network.node_number, rule.sites)) if rule._few else sites
        choose = rule.choose if rule._few else None
        return Homing(hubs, sites, rule.k, rule._bounds(network), rule.optional, choose)

    def _plain(self, sites: Iterable[Node], hubs: Iterable[Node]) -> Homed:
        return self.rule._with(sites=tuple(sites), hubs=tuple(hubs), optional=False, choose=None)

    def violations(self, network: Network) -> Check:
        rule, homing = self.rule, self.handler(network)
        service = Service(network, homing)
        plain = self._plain(rule.sites, rule.hubs)._violations(network)

        def violations(links: frozenset[int]) -> Iterator[Constraint]:
            if rule._few and service.choice(links) is not None:
                return
            if rule.optional:
                for site in service.unserved(links, homing.hubs):
                    yield replace(rule, sites=[network.nodes[site]], choose=None)
            else:
                yield from plain(links)
            if rule._few:
                yield rule

        return violations

    def narrow(self, frame: Frame, within: Condition) -> Condition:
        rule, union = self.rule, Condition.constant(False)
        for hubs in combinations(rule.hubs, rule.choose or 0) if rule._few else [tuple(rule.hubs)]:
            union |= self._narrow_for(hubs, frame, within)
        return union

    def _narrow_for(self, hubs: tuple[Node, ...], frame: Frame, within: Condition) -> Condition:
        sites, number = (
            [site for site in self.rule.sites if site not in hubs],
            frame.network.node_number,
        )
        # The many small diagrams count little work, but each takes long to set up.
        work = _SETUP_WORK * (len(frame.usable) + 50) * len(frame.place_of) ** (self.rule.k > 1)
        if not self.rule.optional:
            spend(work)
            return self._plain(sites, hubs)._narrow(frame, within)
        for site in sorted(sites, key=lambda site: frame.place_of[number(site)]):
            spend(work)
            star = frame.network.incident[number(site)]
            missed = Condition.fixing(dict.fromkeys(frame.open_items(star), False))
            homed = self._plain([site], hubs)._narrow(frame, within)
            within = homed if frame.required_among(star) else homed | (within & missed)
        return within

    def usable(self, network: Network, links: frozenset[int]) -> frozenset[int]:
        """A site that cannot be homed takes its links with it, which may strand others."""
        if self.rule.optional:
            homing = self.handler(network)
            service = Service(network, homing)
            while sites := service.unserved(links, homing.hubs):
                links = links.difference(*(network.incident[site] for site in sites))
        return links

    def why_unusable(self, network: Network, links: frozenset[int], link: int) -> str | None:
        left = self.usable(network, links) | {link}
        for site in (network.nodes[end] for end in network.ends[link]):
            if site in tuple(self.rule.sites):
                alone = self._plain([site], self.rule.hubs)
                if why := alone._obstacle(network, links) or alone._obstacle(network, left):
                    return f"would reach a site that cannot be homed: {why}"
        return None

    def obstacle(self, network: Network, links: frozenset[int]) -> str | None:
        rule = self.rule
        if rule.optional or rule._holds(network, links):
            return None
        hubs = counted(rule.choose or 0, "hub")
        reason = self._plain(rule.sites, rule.hubs)._obstacle(network, links)
        return reason or f"no choice of {hubs} serves every site"

    def as_built(self, network: Network, links: frozenset[int]) -> Constraint:
        """With no hub that it can do without, down to k."""
        rule, homing = self.rule, self.handler(network)
        service, hubs = Service(network, homing), list(homing.hubs)
        if rule._few and (choice := service.choice(links)) is not None:
            spare = [hub for hub in hubs if hub not in choice][: max(0, rule.k - len(choice))]
            hubs = [hub for hub in hubs if hub in choice or hub in spare]
            for hub in list(hubs):
                fewer = [other for other in hubs if other != hub]
                hubs = fewer if len(fewer) >= rule.k and service.serves(links, fewer) else hubs
        reached = {network.nodes[node] for link in links for node in network.ends[link]}
        sites = [site for site in rule.sites if site in reached or not rule.optional]
        return self._plain(sites, [network.nodes[hub] for hub in hubs])
