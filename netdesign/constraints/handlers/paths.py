"""Handlers for disjoint paths, of any length or within bounds, and for short rings."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence, Set
from dataclasses import dataclass, replace
from itertools import combinations
from typing import TYPE_CHECKING, NamedTuple

from netdesign.constraints.handlers.base import Handler
from netdesign.constraints.handlers.landscape import Landscape, sketch_of
from netdesign.model.cuts import HUBS, Cuts, Fans, fans
from netdesign.model.network import Network
from netdesign.model.routes import Bound, disjoint_routes, distances, rows_of
from zdd_core import local

if TYPE_CHECKING:
    from netdesign.constraints.handlers.formulation import Formulation

_FEW = 6  # fans, each of which is then worth a pass over the design
_MANY = 5  # sites, from which one layered tree beats a flow for each
_SMALL, _SPREAD_ROOTS = 100, (4, 2)  # sites; and roots for all pairs of up to so many, or of more
_PATIENCE = 12  # of a local search, in its hunt for disjoint short paths
_EXACT = 1 << 50
_NO_LIMIT = 1 << 60


class Fan(NamedTuple):
    """Each site has paths to the hubs, or with `outward` from them."""

    hubs: Sequence[int]
    sites: Sequence[int]
    outward: bool = False


def _compiled(bound: Bound) -> tuple[Sequence[int] | None, int]:
    """Lengths that floats add exactly, rounded so that no path seems shorter than it is."""
    total = sum(bound.units)
    limit, grain = max(-1, min(bound.limit, total)), min(total, 64 * bound.limit) // _EXACT + 1
    if grain <= 1 and set(bound.units) <= {1}:
        return None, limit
    grain = max(1, grain, min(total, (limit + 1) * len(bound.units)) // _EXACT + 1)
    lengths = [-(-min(unit, limit + 1) // grain) for unit in bound.units]
    return lengths, _NO_LIMIT if limit == total else limit // grain


def _unserved(term: local.Paths, links: frozenset[int]) -> Iterator[int]:
    """The term's demands that the design does not serve, in ever larger batches."""
    first, batch = 0, 1
    while True:
        term.sketch.load(links)  # another check may have come in between
        yield from (found := term.unserved(first, batch))
        if len(found) < batch:
            return
        first, batch = found[-1] + 1, 4 * batch


@dataclass(frozen=True)
class Paths(Handler):
    """Each site of each fan has k paths with no link in common or, `by_vertex`, no inner node;
    with `distinct`, to different hubs. Only a lone fan has several hubs. A `clique` asks the same
    of every two sites or hubs of a lone fan."""

    fans: Sequence[Fan]
    k: int = 1
    by_vertex: bool = False
    distinct: bool = False
    bounds: Sequence[Bound] = ()
    clique: bool = False
    failures: tuple[int, int] = (0, 0)  # of links, and of nodes

    @staticmethod
    def fans_of(needs: Fans) -> list[Fan]:
        return [Fan([root], sites, outward) for (root, outward), sites in needs.items()]

    @classmethod
    def between(
        cls, pairs: Sequence[tuple[int, int]], k: int, by_vertex: bool, bounds: Sequence[Bound]
    ) -> Paths:
        return cls(cls.fans_of(fans(pairs)), k, by_vertex, bounds=bounds)

    @property
    def tight(self) -> bool:
        return not self.bounds and not any(self.failures)

    @property
    def connectivity(self) -> float:
        return self.k + 0.1 * (self.by_vertex and self.k > 1) - 0.05 * bool(self.bounds)

    @property
    def table_size(self) -> int:
        return self.k

    def only_joins(self) -> list[int] | None:
        plain = self.tight and self.k == 1 and len(self.fans) == 1 and len(self.fans[0].hubs) == 1
        return [*self.fans[0].hubs, *self.fans[0].sites] if plain else None

    def surviving(self, links: int, nodes: int) -> Handler | None:
        if any(self.failures) or (nodes and not (self.bounds or self.distinct)):
            return None  # unbounded fans stand for more pairs than they name
        distinct = self.distinct and (self.k > 1 or nodes > 0)
        return replace(self, distinct=distinct, failures=(links, nodes))

    def _demands(self) -> Iterator[tuple[int, Sequence[int]]]:
        """Each source with its targets."""
        for fan in self.fans:
            if self.clique:
                yield from ((v, [u]) for u, v in combinations([*fan.hubs, *fan.sites], 2))
            else:
                yield from (
                    (fan.hubs[0], [site]) if fan.outward else (site, fan.hubs) for site in fan.sites
                )

    # Rows

    def first_rows(self, model: Formulation) -> None:
        """Bounds and failures are left to what they imply, which a search starts with anyway."""
        if self.k and (self.tight or (self.by_vertex and self.k > 1)):
            for fan in self.fans:
                if fan.sites:
                    self._connect(model, fan)

    def _connect(self, model: Formulation, fan: Fan) -> None:
        network, nodes = model.network, {*fan.hubs, *fan.sites}
        by_vertex = self.by_vertex and self.k > 1
        if not network.directed:
            model.note_degrees(set(fan.sites).difference(fan.hubs), self.k)
        if not (network.directed or by_vertex) and model.joins(self.k, nodes):
            return
        if len(fan.hubs) == 1 and not network.directed:
            model.joined.append((self.k, nodes))
        if self.k == 1 and len(self.fans) <= 3 and not (network.directed or model.meshed):
            model.arborescence(fan.hubs, fan.sites)
            return
        model.meshed |= self.k > 1 and 2 * len(nodes) > len(network.nodes)
        if len(fan.hubs) == 1 and not self.distinct:
            model.cuts(Cuts(network, {(fan.hubs[0], fan.outward): [*fan.sites]}, self.k, by_vertex))
        else:
            hubs = [*fan.hubs] * (1 if self.distinct else min(self.k, len(network.links) + 1))
            model.cuts(Cuts(network, {(HUBS, False): [*fan.sites]}, self.k, by_vertex, hubs))

    @property
    def _hops(self) -> int:
        return min((bound.limit for bound in self.bounds if set(bound.units) == {1}), default=0)

    def binding_rows(self, model: Formulation) -> None:
        hops = self._hops
        for fan in self.fans[:_FEW] if hops > 0 and self.k else ():
            if len(fan.sites) < _MANY or (model.network.directed and not fan.outward):
                continue
            if self.clique and model.acyclic:
                model.centred([*fan.hubs, *fan.sites], hops)
            elif self._has_rings(model.network, fan):
                model.arborescence(fan.hubs, fan.sites, portion=(2 * hops - 1, 2 * hops))
            elif not self.clique:
                model.layered(fan.hubs, fan.sites, hops)

    def large_rows(self, model: Formulation) -> None:
        """Levels, but for a tree, which has no spare links to tie them to."""
        if model.acyclic or model.network.directed:
            return self.binding_rows(model)
        for fan in self.fans[:_FEW] if self._hops > 0 and self.k else ():
            if len(fan.sites) >= _MANY:
                for roots, sites, lost in self._cases(model, fan):
                    model.levels(roots, sites, self._hops, lost)

    def _cases(
        self, model: Formulation, fan: Fan
    ) -> Iterator[tuple[list[int], list[int], Set[int]]]:
        """A few telling cases of one path a site: its roots, its sites, and the links lost."""
        network, hubs, sites = model.network, [*fan.hubs], [*fan.sites]
        if self.clique:
            rows, ones = rows_of(network, model.usable), [1] * len(network.links)
            nodes, roots = hubs + sites, list[int]()
            for _ in range(_SPREAD_ROOTS[len(nodes) > _SMALL]):
                away = distances(rows, roots or hubs, ones)
                roots.append(max(nodes, key=lambda node: away.get(node, 0)))
                yield roots[-1:], nodes, frozenset()
        elif 1 < len(hubs) < _FEW and self.distinct and (self.k > 1 or self.failures[1]):
            for hub in hubs:
                lost = frozenset(network.incident[hub] if self.by_vertex else ())
                yield [v for v in hubs if v != hub], [v for v in sites if v not in hubs], lost
        else:
            yield hubs, sites, frozenset()

    def _has_rings(self, network: Network, fan: Fan) -> bool:
        """Whether a design is built of rings through the hubs, each of two short paths. Spare
        paths for failures count too, if every node has them."""
        everyone = len({*fan.hubs, *fan.sites}) == len(network.nodes)
        spare = self.failures[0] or (self.failures[1] and self.distinct)
        return not network.directed and (self.k > 1 or (everyone and bool(spare)))

    def lazy_rows(self, model: Formulation) -> None:
        if not self.bounds:
            return self.first_rows(model)
        for source, targets in self._demands():
            model.routes(source, targets, self.bounds, self.k, self.by_vertex)

    # Terms

    def terms(self, landscape: Landscape) -> bool:
        if any(bound.signed for bound in self.bounds):
            return False
        network, sketch = landscape.network, landscape.sketch
        wanted = [fan for fan in self.fans if fan.sites and self.k]
        paths, few = self.k + self.failures[0], len(wanted) <= _FEW
        for fan in wanted:
            landscape.bound_degrees(fan.sites, paths)
            landscape.bound_degrees(fan.hubs if len(fan.hubs) == 1 else (), paths)
            landscape.roots = landscape.roots or fan.hubs
        if not wanted or self._is_covered(landscape):
            return True
        if paths == 1 and not self.failures[1] and len(self.bounds) < 2 and few:
            lengths, limit = _compiled(self.bounds[0]) if self.bounds else (None, _NO_LIMIT)
            for hubs, sites, outward in wanted:
                landscape.add(
                    local.Span(sketch, [*hubs, *sites], lengths, limit)
                    if self.clique
                    else local.Reach(sketch, hubs, sites, lengths, limit, not outward)
                )
            return True
        spare = paths > 1 or (self.failures[1] and self.distinct)
        if blocks := spare and few and not network.directed:
            by_vertex = self.distinct or (self.by_vertex and self.k > 1)
            for fan in wanted:
                landscape.bound_degrees(fan.sites, 2)
                landscape.add(local.Blocks(sketch, fan.sites, fan.hubs, by_vertex, self.distinct))
        if not (blocks and paths == 2 and not self.bounds and not self.failures[1]):
            landscape.add(self._term(network, sketch, _PATIENCE)[0])
        return True

    def _is_covered(self, landscape: Landscape) -> bool:
        """Whether an earlier term asks as much. If not, later ones learn what this one joins."""
        if landscape.network.directed or len(self.fans[0].hubs) > 1:
            return False
        sets = [{*fan.hubs, *fan.sites} for fan in self.fans]
        plain = self.tight and not (self.by_vertex and self.k > 1)
        known = [nodes for k, nodes in landscape.joined if k >= self.k]
        landscape.joined += [(self.k, nodes) for nodes in sets[:_FEW]]
        return plain and all(any(nodes <= other for other in known) for nodes in sets)

    def _term(
        self, network: Network, sketch: local.Sketch, patience: int
    ) -> tuple[local.Paths, list[tuple[int, Sequence[int]]]]:
        lone = len(self.fans) == 1 and not (
            self.clique or (network.directed and self.fans[0].outward)
        )
        hubs, demands = self.fans[0].hubs if lone else [], list(self._demands())
        if lone and not (self.failures[1] and not self.distinct):
            numbered = [(site, HUBS, -1) for site in self.fans[0].sites]
        else:
            numbered = [(source, targets[0], -1) for source, targets in demands]
        most = max(map(len, network.incident)) + 1
        links, nodes = (min(count, most) for count in self.failures)
        bounds, k = list(map(_compiled, self.bounds)), min(self.k, most)
        options = self.by_vertex, self.distinct, bounds, links, nodes, patience
        return local.Paths(sketch, numbered, hubs, k, *options), demands

    def unserved(
        self, network: Network
    ) -> Callable[[frozenset[int]], Iterator[tuple[int, Sequence[int]]]]:
        """An exact check, with nothing failed: from a design to the (source, targets) that lack
        their paths. Only signed lengths, or those with too many digits, take it into Python."""
        if not (self.k and any(fan.sites for fan in self.fans)):
            return lambda links: iter(())
        signed = any(bound.signed for bound in self.bounds)
        sure = not signed and all(sum(bound.units) < _EXACT for bound in self.bounds)
        sketch, demand = sketch_of(network), (self.k, self.bounds, self.by_vertex)
        term, demands = (replace(self, bounds=()) if signed else self)._term(network, sketch, -1)

        def lacking(links: frozenset[int]) -> Iterator[tuple[int, Sequence[int]]]:
            for place in range(len(demands)) if signed else _unserved(term, links):
                source, targets = demands[place]
                if sure or disjoint_routes(network, links, source, targets, *demand) is None:
                    yield source, targets

        return lacking


@dataclass(frozen=True)
class Rings(Handler):
    """Each link of the design, or only this `link`, lies on a ring within the bound."""

    bound: Bound
    link: int | None = None

    @property
    def tight(self) -> bool:
        return False

    @property
    def connectivity(self) -> float:
        return 1.5

    def binding_rows(self, model: Formulation) -> None:
        """A ring of K links joins only K − 1 new nodes; see Fortz and Labbé (2002)."""
        size, network = self.bound.limit, model.network
        if set(self.bound.units) == {1} and size > 1 and model.joined and not network.directed:
            widest = max((nodes for _, nodes in model.joined), key=len)
            root, *sites = sorted(widest)
            model.arborescence([root], sites, portion=(size - 1, size))

    def lazy_rows(self, model: Formulation) -> None:
        if self.link in model.usable:
            tail, head = model.network.ends[self.link]
            rest = Bound(self.bound.units, self.bound.limit - self.bound.units[self.link])
            model.without({self.link}).routes(head, [tail], [rest], needed_by=self.link)

    def terms(self, landscape: Landscape) -> bool:
        if self.bound.signed:
            return False
        nodes = range(len(landscape.network.nodes) if self.link is None else 0)
        landscape.bound_degrees(nodes, 2, required=False)
        landscape.add(self._term(landscape.network, landscape.sketch))
        return True

    def _term(self, network: Network, sketch: local.Sketch) -> local.Paths:
        links = range(len(network.links)) if self.link is None else [self.link]
        demands = [(network.ends[link][1], network.ends[link][0], link) for link in links]
        return local.Paths(sketch, demands, [], 1, False, False, [_compiled(self.bound)])

    def ringless(self, network: Network) -> Callable[[frozenset[int]], Iterator[int]]:
        """From a design to its links that lie on no such ring."""
        units, limit = self.bound.units, self.bound.limit
        term = None if self.bound.signed else self._term(network, sketch_of(network))
        if term is not None and sum(units) < _EXACT:
            return lambda links: _unserved(term, links)

        def lacks(links: frozenset[int], link: int) -> bool:
            (tail, head), rest = network.ends[link], Bound(units, limit - units[link])
            return disjoint_routes(network, links - {link}, head, [tail], 1, [rest]) is None

        return lambda links: (
            link
            for link in (sorted(links) if term is None else _unserved(term, links))
            if lacks(links, link)
        )
