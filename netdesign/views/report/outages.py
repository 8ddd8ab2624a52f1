"""The parts of a report on how often the design is down."""

import warnings
from collections.abc import Iterable
from typing import Any

import networkx as nx

from netdesign.constraints import AnySubgraph, Constraint
from netdesign.constraints.base import as_constraint
from netdesign.constraints.serving import shared_risks
from netdesign.errors import counted
from netdesign.model.risks import Groups, Risks
from netdesign.model.weights import Odds, Weight, link_values
from netdesign.questions.availability import site_unavailability, tradeoff, unreliability
from netdesign.questions.requirements import together
from netdesign.questions.service import homing_of, service_of
from netdesign.results.design import Design
from netdesign.views.amounts import minutes, uptime
from netdesign.views.names import series
from netdesign.views.report.case import TOO_HARD, Case
from netdesign.views.report.front import front_parts
from netdesign.views.report.markup import note, paragraph, section, table
from netdesign.views.words import clause
from zdd_core import LimitError

_WEAKEST = 10
_NO_FIGURES = "How often the network is down is not shown, since no availabilities are given."


class Outages:
    """With no `availability`, the links' attribute of that name. No figure is made up."""

    def __init__(
        self,
        case: Case,
        availability: Weight | None,
        nodes: Weight | None,
        groups: Groups | None,
        service: Constraint | None,
    ) -> None:
        self._case = case
        if availability is None and any("availability" in data for data in case.network.link_data):
            availability = "availability"
        given = not (availability is None and nodes is None and groups is None)
        self._rated_links = availability is not None
        self._availability = 1 if availability is None else availability
        self._groups = list(groups) if isinstance(groups, Iterable) else groups
        self._risks = Risks.of(case.network, self._availability, nodes, self._groups)
        self._nodes = 1 if nodes is None else nodes  # `Risks` has given its warning once
        self._failures: dict[tuple[Design, Constraint], float | None] = {}
        self._service = service_of(case.design, case.built)
        if service is not None:
            self._service = as_constraint(service, "service")
        self._unknown = self._left_out() if given else _NO_FIGURES

    def _left_out(self) -> str:
        """Why a figure would flatter the design, if it would."""
        case, rated = self._case, [set(links) for links, _ in self._risks.groups]
        risks = {frozenset(links) for links in shared_risks(case.network, case.constraint)}
        unrated = sum(not any(risk <= group for group in rated) for risk in risks if risk)
        if not unrated:
            return ""
        return (
            "How often the network is down is not shown, since no availability is given for "
            f"{counted(unrated, 'shared risk')} that it must survive (the option “groups”)."
        )

    def headline(self) -> list[tuple[str, str, str]]:
        if self._unknown:
            return []
        failure = self._failure(self._case.design)
        if failure is None:
            return [("Down a year", "Not known", "too hard to work out within the limits")]
        return [("Down a year", f"{minutes(failure)} minutes", f"{uptime(failure)} available")]

    def meaning(self) -> str:
        if self._unknown:
            return self._unknown
        risks = self._risks
        basis = "With no figure given for them, links never fail on their own"
        if self._rated_links:
            basis = f"Each link is up {_spread(risks.links)} of the time"
        sites = "sites never fail"
        if any(failure for _, failure in risks.nodes):
            sites = f"each site {'' if self._rated_links else 'is up '}{_spread(risks.nodes)}"
        shared = ""
        if risks.groups:
            shared = (
                f" Links also fail together, in {counted(len(risks.groups), 'group')} with an "
                f"availability of {_spread(odds for _, odds in risks.groups)}."
            )
        return (
            f"The network counts as up while {clause(self._case.network, self._service)}. "
            f"{basis}, and {sites}.{shared} Failures are {'otherwise ' * bool(shared)}independent."
        )

    def off_the_hubs(self) -> str:
        """A network that has split may still bring every site to one of its hubs."""
        service = homing_of(self._case.built)
        if service is None or service == self._service:
            return ""
        failure = self._failure(self._case.design, service)
        if failure is None or self.headline()[0][1] == f"{minutes(failure)} minutes":
            return ""
        return (
            f"If it is enough that {clause(self._case.network, service)}, the network is down "
            f"{minutes(failure)} minutes a year."
        )

    def brief(self, design: Design) -> str:
        failure = self._failure(design)
        return "" if failure is None else f"Down {minutes(failure)} minutes a year."

    def weakest_sites(self) -> str:
        case = self._case
        graph = case.design.graph()
        if self._unknown or not graph.size():
            return ""
        hubs = case.anchors or [max(case.hubs or graph, key=graph.degree)]
        fed = graph.is_directed() and len(_reaching(graph.reverse(), hubs)) > len(
            _reaching(graph, hubs)
        )
        graph = graph.reverse() if fed else graph  # as in a grid, arcs lead away from the hubs
        served = _reaching(graph, hubs)
        try:
            with case.limited():
                failures = site_unavailability(graph, hubs, **self._options(case.design, fed))
        except LimitError:
            return section("sites", "The weakest sites", paragraph(TOO_HARD))
        sites = [site for site in graph if site in served and site not in hubs]
        weakest = sorted(sites, key=lambda site: -failures[site])[:_WEAKEST]
        if not weakest:
            return ""
        source = f"every hub ({series(hubs)})" if hubs[1:] else f"{hubs[0]}"
        return section(
            "sites",
            "The weakest sites",
            paragraph(
                f"A site is down while it has failed or is cut off from {source}"
                + ("." if case.anchors else ", which stands for the core since it has most links.")
            ),
            table(
                "weakest",
                {
                    "Site": list(map(str, weakest)),
                    "Minutes down a year": [minutes(failures[site]) for site in weakest],
                    "Availability": [uptime(failures[site]) for site in weakest],
                },
            ),
            note("No other site is down for longer." if sites[_WEAKEST:] else ""),
        )

    def front(self) -> str:
        case = self._case
        if case.constraint is None:
            parts = [paragraph("This cannot be worked out, since the constraints are unknown.")]
        elif self._unknown:
            parts = [paragraph(self._unknown)]
        else:
            try:
                with warnings.catch_warnings(), case.limited(timed=False):
                    warnings.filterwarnings("ignore", ".*not proved exact")  # the page says so
                    front = tradeoff(
                        case.network.graph(),
                        together(case.requirements),
                        case.weight,
                        self._availability,
                        service=self._service,
                        nodes=self._nodes,
                        groups=self._groups,
                        candidates=AnySubgraph(),
                        timeout=case.seconds(1),
                    )
                parts = front_parts(case, front)
            except LimitError:
                parts = [paragraph(TOO_HARD)]
        return section("front", "What more availability costs", *parts)

    def _options(self, design: Design, backwards: bool = False) -> dict[str, Any]:
        """The risks as they bear on the design's own graph, or on its reverse."""
        network = self._case.network
        names = {
            number: (link[1], link[0], *link[2:]) if backwards else link
            for number, link in zip(design.numbers, design.links, strict=True)
        }
        given = link_values(network, self._availability)
        return {
            "availability": {link: given[number] for number, link in names.items()},
            "nodes": self._nodes,
            "groups": [
                ([names[number] for number in links if number in names], up)
                for (links, _), (_, up) in zip(self._risks.groups, self._groups or (), strict=True)
            ],
        }

    def _failure(self, design: Design, service: Constraint | None = None) -> float | None:
        if self._unknown:
            return None
        service = self._service if service is None else service
        if (design, service) not in self._failures:
            try:
                with self._case.limited():
                    failure = unreliability(design.graph(), service, **self._options(design))
            except LimitError:
                failure = None
            self._failures[design, service] = failure
        return self._failures[design, service]


def _spread(odds: Iterable[Odds]) -> str:
    failures = sorted({failure for _, failure in odds}) or [0]
    best, worst = uptime(failures[0]), uptime(failures[-1])
    return best if best == worst else f"between {worst} and {best}"


def _reaching(graph: Any, hubs: list[Any]) -> set[Any]:
    return set(hubs).union(*(nx.ancestors(graph, hub) for hub in hubs))
