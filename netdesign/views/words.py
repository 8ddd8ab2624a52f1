"""Constraints in plain words, for a reader who has never seen the library."""

import inspect
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any

from netdesign import constraints as c
from netdesign.constraints.base import All, Either, Not
from netdesign.errors import counted
from netdesign.model.network import Network, Node
from netdesign.model.pairs import Pair
from netdesign.views.amounts import Measure, plain
from netdesign.views.names import link_name, series

_MOST_GROUPS = 4


def sentence(network: Network, constraint: c.Constraint) -> str:
    """
    >>> import networkx as nx, netdesign as nd
    >>> ring = nx.cycle_graph(25)
    >>> sentence(Network(ring), nd.Hops(nd.all_pairs(ring), 12))
    'Every two sites are joined by a route of at most 12 links.'
    """
    text = clause(network, constraint)
    return f"{text[0].upper()}{text[1:]}."


def clause(network: Network, constraint: c.Constraint) -> str:
    """It never begins with a name, which a capital would change."""
    words = _Words(network)
    for kind in type(constraint).__mro__:
        if kind.__module__.partition(".")[0] == "netdesign" and hasattr(words, kind.__name__):
            return getattr(words, kind.__name__)(constraint)
    return f"the design meets a rule of the planner's own{_described(type(constraint))}"


def _described(rule: Any) -> str:
    """The first line of a user's docstring, or else its name in words."""
    name = getattr(rule, "__name__", "<>")
    text = (rule.__doc__ or "") if inspect.isroutine(rule) or inspect.isclass(rule) else ""
    if not text.strip() or text.startswith(f"{name}("):  # a dataclass writes its signature there
        text = "" if "<" in name else re.sub(r"_|(?<=[a-z])(?=[A-Z])", " ", name).lower()
    return f": “{text.strip().splitlines()[0].rstrip('.')}”" if text.strip() else ""


def _between(least: Any, most: Any, amount: Any = plain) -> str:
    if most is None:
        return f"at least {amount(least)}"
    if least is None:
        return f"at most {amount(most)}"
    return f"exactly {amount(most)}" if least == most else f"from {amount(least)} to {amount(most)}"


class _Words:
    """One method for each kind of constraint, under its name."""

    def __init__(self, network: Network) -> None:
        self._network = network

    # Logic

    def AnySubgraph(self, rule: c.AnySubgraph) -> str:
        return "any choice of links will do"

    def All(self, rule: All) -> str:
        return self._numbered("all of these hold", rule.members)

    def Either(self, rule: Either) -> str:
        return self._numbered("at least one of these holds", rule.members)

    def Not(self, rule: Not) -> str:
        return f"it is not the case that {clause(self._network, rule.member)}"

    # Links

    def Require(self, rule: c.Require) -> str:
        return f"the design keeps {self._links(rule.links)}"

    def Forbid(self, rule: c.Forbid) -> str:
        return f"the design does without {self._links(rule.links)}"

    def AtMost(self, rule: c.AtMost) -> str:
        return self._quota("at most", rule)

    def AtLeast(self, rule: c.AtLeast) -> str:
        if rule.links is not None and len(self._network.link_numbers(rule.links)) == rule.k:
            return f"the design includes {self._links(rule.links)}"
        return self._quota("at least", rule)

    def Degree(self, rule: Any) -> str:
        sites = "every site" if rule.nodes is None else self._each(rule.nodes)
        least = rule.min or (0 if not rule.max else None)
        way = {"in": " coming in", "out": " going out"}.get(rule.direction, "")
        noun = "link" if (rule.min if rule.max is None else rule.max) == 1 else "links"
        return f"{sites} has {_between(least, rule.max)} {noun}{way}"

    def Budget(self, rule: Any) -> str:
        measure = Measure(self._network, rule.weight)
        total = _between(rule.least, rule.limit, measure)
        if measure.counts_links:
            return f"the design has {total}"
        return f"the total {measure.name} is {total}"

    # Connection

    def SpanningConnected(self, rule: c.SpanningConnected) -> str:
        directed = self._network.directed
        return "every site can reach every other" if directed else "every site is connected"

    def Connected(self, rule: c.Connected) -> str:
        return f"{self._each(rule.terminals)} can reach the others"

    def Hops(self, rule: c.Hops) -> str:
        return f"{self._joined(rule.pairs)} by a route of at most {counted(rule.h, 'link')}"

    def Distance(self, rule: c.Distance) -> str:
        return f"{self._joined(rule.pairs)} by a route{self._short(rule)}"

    def EdgeConnected(self, rule: c.EdgeConnected) -> str:
        return f"{self._joined(rule.pairs)} by {self._routes(rule, 'share no link')}"

    def VertexConnected(self, rule: c.VertexConnected) -> str:
        return f"{self._joined(rule.pairs)} by {self._routes(rule, 'share only their ends')}"

    def Homed(self, rule: Any) -> str:
        sites = self._each([site for site in rule.sites if site not in rule.hubs], rule.hubs)
        sites = "every site but the hubs" if sites == "every other site" else sites
        if rule.k == 1:
            hubs = series(rule.hubs, word="or")
            return f"{sites} has a route{self._short(rule)} to a hub ({hubs})"
        routes = self._routes(rule, "share only that site")
        return f"{sites} reaches {rule.k} different hubs ({series(rule.hubs)}) by {routes}"

    def BoundedRings(self, rule: c.BoundedRings) -> str:
        return f"every link lies on a ring of at most {counted(rule.l, 'link')}"

    def Survives(self, rule: Any) -> str:
        def any_of(number: int, noun: str) -> str:
            return f"any one {noun}" if number == 1 else f"any {number:,} {noun}s"

        losses = [any_of(n, noun) for noun in ("link", "site") if (n := _failing(rule, noun))]
        if rule.groups is not None:
            groups = [series(self._link_names(group), 4) for group in rule.groups]
            losses.append(self._one_of("links", groups))
        if rule.sites is not None:
            losses.append(self._one_of("sites", [series(group, 4) for group in rule.sites]))
        inner = clause(self._network, rule.constraint)
        excused = _failing(rule, "site") or rule.sites
        tail = " (failed sites aside)" if excused else ""
        return f"even after the loss of {series(losses)}, {inner}{tail}" if losses else inner

    # Traffic and tests

    def Carries(self, rule: Any) -> str:
        demands = list(rule.demands)
        total = Measure(self._network, rule.capacity, "capacity", counting=False)
        limit = f"its {total.name}"
        if isinstance(rule.capacity, int | float):
            limit = f"a capacity of {plain(rule.capacity)}"
        amount = f"{plain(sum(demand[2] for demand in demands))} {total.unit}".rstrip()
        return (
            f"all the traffic ({counted(len(demands), 'demand')}, {amount} in all) can be carried "
            f"at once, with no link over {limit}"
        )

    def Passes(self, rule: Any) -> str:
        return f"the design passes the planner's own test{_described(rule.test)}"

    # Shapes

    def SpanningTree(self, rule: Any) -> str:
        root = rule.root
        start = "" if root is None else f" from {root}"
        return f"the design is one tree, with no rings, that reaches every site{start}"

    def SteinerTree(self, rule: c.SteinerTree) -> str:
        return f"the design is one tree, with no rings, that reaches {self._each(rule.terminals)}"

    def Forest(self, rule: Any) -> str:
        load = self._load("tree", rule.loads, None, rule.most)
        roots = series(rule.roots, word="or")
        sites = "every site" if rule.spanning else "every site that the design reaches"
        return f"{sites} is fed from exactly one source ({roots}), with no rings{load}"

    def Partition(self, rule: Any) -> str:
        load = self._load("area", rule.loads, rule.least, rule.most)
        areas = "connected areas" if rule.k is None else counted(rule.k, "connected area")
        return f"the sites form {areas}, with every link inside an area{load}"

    def Induced(self, rule: Any) -> str:
        return "the design is connected, and has every link between the sites that it reaches"

    def Bipartite(self, rule: Any) -> str:
        return "no ring has an odd number of links"

    def Path(self, rule: Any) -> str:
        ends = [f" {word} {v}" for word, v in (("from", rule.s), ("to", rule.t)) if v is not None]
        return f"the design is a single route{''.join(ends)}{self._through(rule)}"

    def Cycle(self, rule: Any) -> str:
        return f"the design is a single ring{self._through(rule)}"

    # Parts of sentences

    def _numbered(self, lead: str, members: tuple[c.Constraint, ...]) -> str:
        parts = [clause(self._network, member) for member in members]
        if len(parts) < 2:
            return parts[0] if parts else self.AnySubgraph(c.AnySubgraph())
        nested = [f"[{part}]" if "(1) " in part else part for part in parts]
        return f"{lead}: " + "; ".join(f"({n}) {part}" for n, part in enumerate(nested, 1))

    def _link_names(self, links: Iterable[Any]) -> list[str]:
        return [link_name(self._network, link) for link in self._network.link_numbers(links)]

    def _links(self, links: Iterable[Any]) -> str:
        names = self._link_names(links)
        if len(names) < 2:
            return f"the link {names[0]}" if names else "an empty list of links"
        return f"these {len(names):,} links: {series(names, 8)}"

    def _quota(self, bound: str, rule: Any) -> str:
        among = counted(rule.k, "link")
        if rule.links is not None:
            among = f"{rule.k:,} of {self._links(rule.links)}"
        return f"the design has {bound} {among}"

    def _each(self, sites: Iterable[Node], aside: Iterable[Node] = ()) -> str:
        """The sites as a singular subject; those `aside` were just named, or are about to be."""
        named, excused = list(sites), set(aside)
        missing = set(self._network.nodes).difference(named)
        if not missing:
            return "every site"
        if len(named) < 2:
            return f"the site {named[0]}" if named else "each of no sites"
        if missing <= excused:
            return "every other site"
        if 3 * len(missing - excused) < len(named):
            rest = [node for node in self._network.nodes if node in missing - excused]
            return f"every {'other ' if missing & excused else ''}site but {series(rest)}"
        return f"each of {series(named)}"

    def _joined(self, pairs: Iterable[Pair]) -> str:
        """Who is joined to whom, as few words as the pattern of the pairs allows."""
        directed = self._network.directed
        partners: dict[Node, dict[Node, None]] = defaultdict(dict)
        for source, target in pairs:
            partners[source][target] = None
            if not directed:
                partners[target][source] = None
        sites = list(dict.fromkeys(v for site, others in partners.items() for v in (site, *others)))
        if len(sites) > 2 and all(len(partners.get(v, ())) == len(sites) - 1 for v in sites):
            among = "sites" if len(sites) == len(self._network.nodes) else f"of {series(sites)}"
            return f"every two {among} are joined{' both ways' if directed else ''}"
        groups = list(islice(_stars(partners, directed), _MOST_GROUPS + 1))
        if not 0 < len(groups) <= _MOST_GROUPS:
            distinct = {pair if directed else frozenset(pair): pair for pair in pairs}
            names = series((f"{u} to {v}" for u, v in distinct.values()), 8)
            return (
                f"each of {counted(len(distinct), 'pair')} of sites ({names or 'none'}) is joined"
            )
        phrases = [
            f"{self._each(sources)}{'' if place else ' is joined'} to "
            + (f"{targets[0]}" if len(targets) == 1 else self._others(targets, sources))
            for place, (sources, targets) in enumerate(groups)
        ]
        return ", and ".join(phrases) + ("," if phrases[1:] else "")

    def _others(self, targets: list[Node], sources: list[Node]) -> str:
        if len(targets) == len(self._network.nodes):
            return "every other site"
        if set(targets) == set(sources):
            return "the others"
        if sources[1:] and sources[0] not in targets:  # the sources are not joined to each other
            return self._each(targets, sources).replace(
                "every other site", "every remaining site", 1
            )
        return self._each(targets, sources)

    def _short(self, rule: Any) -> str:
        limits = []
        if getattr(rule, "hops", None) is not None:
            limits.append(counted(rule.hops, "link"))
        if getattr(rule, "limit", None) is not None:
            measure = Measure(self._network, rule.weight, "weight")
            bare = not measure.unit and not measure.counts_links
            limits.append(measure(rule.limit) + (f" in {measure.name}" if bare else ""))
        return f" of at most {series(limits)}" if limits else ""

    def _routes(self, rule: Any, apart: str) -> str:
        short = self._short(rule)
        if rule.k == 1:
            return f"a route{short}"
        return f"{rule.k} routes that {apart}" + (f", each{short}" if short else "")

    def _one_of(self, kind: str, groups: list[str]) -> str:
        more = f"; and {len(groups) - 4:,} more" if groups[4:] else ""
        listed = "; ".join(groups[:4]) or "none"
        return f"any one group of {kind} that fail together ({listed}{more})"

    def _load(self, part: str, loads: Any, least: Any, most: Any) -> str:
        if least is None and most is None:
            return ""
        if isinstance(loads, int | float) and loads == 1:
            return f", and each {part} has {_between(least, most)} sites"
        measure = Measure(self._network, loads, "load", counting=False)
        return f", and each {part}'s total {measure.name} is {_between(least, most, measure)}"

    def _through(self, rule: Any) -> str:
        sites = list(getattr(rule, "through", ()))
        return f" through {self._each(sites)}" if sites else ""


def _failing(rule: Any, noun: str) -> int | None:
    return getattr(rule, "links" if noun == "link" else "nodes", None)


def _stars(
    partners: dict[Node, dict[Node, None]], directed: bool
) -> Iterator[tuple[list[Node], list[Node]]]:
    """Use up the pairs in blocks, largest first: some sites, and the partners of each."""
    while any(partners.values()):
        busiest = max(partners, key=lambda site: len(partners[site]))
        targets = list(partners[busiest])
        sources = [v for v in partners if partners[v].keys() == partners[busiest].keys()]
        reach = {busiest, *targets}
        mutual = [v for v in partners if {v, *partners[v]} == reach]
        if len(mutual) > len(sources) and targets[1:]:
            sources, targets = mutual, [busiest, *targets]
        yield sources, targets
        for source in sources:
            for target in partners.pop(source):
                if not directed and target in partners:
                    del partners[target][source]
