"""Constraints in plain words, for a reader who has never seen the library."""

import inspect
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import islice
from typing import Any

from netdesign.constraints import Constraint
from netdesign.errors import counted
from netdesign.model.network import Network, Node
from netdesign.model.pairs import Clique, Pair, clique_of
from netdesign.views.amounts import Measure, plain
from netdesign.views.names import link_name, series

_MOST_GROUPS = 4


def sentence(network: Network, constraint: Constraint) -> str:
    """
    >>> import networkx as nx, netdesign as nd
    >>> ring = nx.cycle_graph(25)
    >>> sentence(Network(ring), nd.Hops(nd.all_pairs(ring), 12))
    'Every two sites are joined by a route of at most 12 links.'
    """
    text = clause(network, constraint)
    if constraint._title:  # noqa: SLF001
        return text
    return f"{text[0].upper()}{text[1:]}."


def clause(network: Network, constraint: Constraint) -> str:
    """The name that the constraint was given, or else words that can follow others."""
    return Phrases(network).clause(constraint)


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


class Phrases:
    """The parts of sentences, which each constraint's `_words` puts together."""

    described, between = staticmethod(_described), staticmethod(_between)
    plain, series = staticmethod(plain), staticmethod(series)

    def __init__(self, network: Network) -> None:
        self.network, self.measure = network, partial(Measure, network)

    def clause(self, constraint: Constraint) -> str:
        return constraint._title or constraint._words(self)  # noqa: SLF001

    def numbered(self, lead: str, members: Sequence[Constraint]) -> str:
        parts = [self.clause(member) for member in members]
        if len(parts) < 2:
            return parts[0]
        nested = [f"[{part}]" if "(1) " in part else part for part in parts]
        return f"{lead}: " + "; ".join(f"({n}) {part}" for n, part in enumerate(nested, 1))

    def link_names(self, links: Iterable[Any]) -> list[str]:
        return [link_name(self.network, link) for link in self.network.link_numbers(links)]

    def links(self, links: Iterable[Any]) -> str:
        names = self.link_names(links)
        if len(names) < 2:
            return f"the link {names[0]}" if names else "an empty list of links"
        return f"these {len(names):,} links: {series(names, 8)}"

    def each(self, sites: Iterable[Node], aside: Iterable[Node] = ()) -> str:
        """The sites as a singular subject; those `aside` were just named, or are about to be."""
        named, excused = list(sites), set(aside)
        missing = set(self.network.nodes).difference(named)
        if not missing:
            return "every site"
        if len(named) < 2:
            return f"the site {named[0]}" if named else "each of no sites"
        if missing <= excused:
            return "every other site"
        if 3 * len(missing - excused) < len(named):
            rest = [node for node in self.network.nodes if node in missing - excused]
            return f"every {'other ' if missing & excused else ''}site but {series(rest)}"
        return f"each of {series(named)}"

    def joined(self, pairs: Iterable[Pair]) -> str:
        """Who is joined to whom, as few words as the pattern of the pairs allows."""
        directed = self.network.directed
        if (sites := clique_of(pairs, directed)) and len(sites) > 2:
            among = "sites" if len(sites) == len(self.network.nodes) else f"of {series(sites)}"
            return f"every two {among} are joined{' both ways' if directed else ''}"
        if isinstance(pairs, Clique):
            return f"each of {series(pairs.nodes)} is joined to those after it"
        partners: dict[Node, dict[Node, None]] = defaultdict(dict)
        for source, target in pairs:
            partners[source][target] = None
            if not directed:
                partners[target][source] = None
        groups = list(islice(_stars(partners, directed), _MOST_GROUPS + 1))
        if not 0 < len(groups) <= _MOST_GROUPS:
            distinct = {pair if directed else frozenset(pair): pair for pair in pairs}
            names = series((f"{u} to {v}" for u, v in distinct.values()), 8)
            return (
                f"each of {counted(len(distinct), 'pair')} of sites ({names or 'none'}) is joined"
            )
        phrases = [
            f"{self.each(sources)}{'' if place else ' is joined'} to "
            + (f"{targets[0]}" if len(targets) == 1 else self._others(targets, sources))
            for place, (sources, targets) in enumerate(groups)
        ]
        return ", and ".join(phrases) + ("," if phrases[1:] else "")

    def _others(self, targets: list[Node], sources: list[Node]) -> str:
        if len(targets) == len(self.network.nodes):
            return "every other site"
        if set(targets) == set(sources):
            return "the others"
        if sources[1:] and sources[0] not in targets:  # the sources are not joined to each other
            return self.each(targets, sources).replace(
                "every other site", "every remaining site", 1
            )
        return self.each(targets, sources)

    def short(self, hops: int | None, limit: Any = None, weight: Any = None) -> str:
        limits = [] if hops is None else [counted(hops, "link")]
        if limit is not None:
            measure = self.measure(weight, "weight")
            bare = not measure.unit and not measure.counts_links
            limits.append(measure(limit) + (f" in {measure.name}" if bare else ""))
        return f" of at most {series(limits)}" if limits else ""

    def one_group(self, kind: str, groups: Iterable[Iterable[object]]) -> str:
        names = [series(group, 4) for group in groups]
        more = f"; and {len(names) - 4:,} more" if names[4:] else ""
        listed = "; ".join(names[:4]) or "none"
        return f"any one group of {kind} that fail together ({listed}{more})"

    def load(self, part: str, loads: Any, least: Any, most: Any) -> str:
        if least is None and most is None:
            return ""
        if isinstance(loads, int | float) and loads == 1:
            return f", and each {part} has {_between(least, most)} sites"
        measure = self.measure(loads, "load", counting=False)
        return f", and each {part}'s total {measure.name} is {_between(least, most, measure)}"

    def through(self, sites: Sequence[Node]) -> str:
        return f" through {self.each(sites)}" if sites else ""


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
