"""The kinds of rows that handlers ask for, in a linear program whose first variables are the links
and whose next say which nodes a design reaches.

Rows only ever relax a constraint: what they let through is caught by the exact check.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence, Set
from copy import copy
from functools import cached_property, partial
from itertools import combinations, islice
from typing import Any

import networkx as nx
import numpy as np

from netdesign.constraints.handlers import expanded
from netdesign.constraints.handlers.arborescence import Arborescence, Digraph
from netdesign.constraints.handlers.capacities import CapacityCuts, add_flows, separate_balance
from netdesign.constraints.handlers.flows import Star
from netdesign.constraints.handlers.levels import Levels
from netdesign.constraints.handlers.prizes import OptionalTree
from netdesign.model.cuts import Cuts
from netdesign.model.linear import CUT, KEPT, WHOLE, Array, LinearProgram
from netdesign.model.network import Network
from netdesign.model.routes import Bound, useful_arcs
from zdd_core import spend

MOST_CUTS = 300  # of one kind in one round
_LARGEST_ENTRY = 1 << 24
_MOST_COLUMNS = 120_000  # of one layered graph
_MOST_LEVEL_COLUMNS = 600_000
_FEW_ROOTS = 12
_VIOLATED = 1e-4


class Formulation:
    def __init__(self, program: LinearProgram, network: Network) -> None:
        self.program, self.network, self.lost = program, network, frozenset[int]()
        self.ends = np.array(network.ends, int).reshape(-1, 2)
        self.separators: list[Callable[[Array], None]] = []
        self.trees: list[Arborescence] = []
        self.joined: list[tuple[int, set[int]]] = []  # so many paths join each of these sets
        self.degrees: dict[int, int] = {}  # the fewest links that a design has at these nodes
        self.meshed = False  # most nodes have two paths, so that cuts on a tree's arcs add nothing
        self.acyclic = False  # the design is one tree
        self._plain: tuple[Arborescence, set[int]] | None = None
        self._reached: dict[int, None] = {}

    def without(self, lost: Set[int]) -> Formulation:
        """A view whose rows are for the design without these links."""
        view = copy(self)
        view.lost, view.joined, view.trees, view.acyclic = self.lost | lost, [], [], False
        view.meshed, view._plain, view.degrees = True, None, {}
        vars(view).pop("usable", None)
        return view

    @cached_property
    def usable(self) -> frozenset[int]:
        return frozenset(np.flatnonzero(self.available()).tolist())

    def forget(self) -> None:
        """The variables that are now 0 stay so."""
        self.program.forget()
        vars(self).pop("usable", None)

    def available(self) -> Array:
        """`usable`, as a mask."""
        mask = self.program.possible[: len(self.ends)].copy()
        mask[list(self.lost)] = False
        return mask

    def arcs(self) -> tuple[Array, Array, Array]:
        """Tails, heads and links, both ways round for an undirected link."""
        links = np.flatnonzero(self.available())
        tails, heads = self.ends[links].T
        if self.network.directed:
            return tails, heads, links
        return np.append(tails, heads), np.append(heads, tails), np.append(links, links)

    def joins(self, k: int, nodes: set[int]) -> bool:
        return any(paths >= k and nodes <= known for paths, known in self.joined)

    def separate(self, values: Array) -> bool:
        """Add the cuts that the columns' values violate; say whether there were any."""
        before = self.program.added
        values = np.append(values, np.zeros(self.program.columns - len(values)))
        for separator in self.separators:
            separator(values)
        return self.program.added > before

    def at_least(self, entries: Mapping[int, int], least: int, kind: int = KEPT) -> None:
        """Whole numbers of any size, rounded to small ones so that no solution is lost."""
        links, usable = len(self.network.links), self.usable
        entries = {
            c: entry for c, entry in entries.items() if entry and (c in usable or c >= links)
        }
        # An entry that alone meets the row, or breaks it, need be no larger than that takes.
        lowest = sum(entry for entry in entries.values() if entry < 0)
        if least <= lowest:
            return
        entries = {c: min(entry, least - lowest) for c, entry in entries.items()}
        highest = sum(entry for entry in entries.values() if entry > 0)
        least = min(least, highest + 1)
        entries = {c: max(entry, least - highest - 1) for c, entry in entries.items()}
        grain = max(map(abs, entries.values()), default=0) // _LARGEST_ENTRY + 1
        rounded = [-(-entry // grain) for entry in entries.values()]
        self.program.row(list(entries), rounded, -(-least // grain), kind=kind)
        spend(15 * len(entries))

    # Degrees

    def _star(self, node: int) -> list[int]:
        return [link for link in self.network.incident[node] if link in self.usable]

    def degree(self, node: int, least: int, most: int) -> None:
        self.program.row(self._star(node), 1, least, most)
        self.note_degrees([node], least)

    def note_degrees(self, nodes: Iterable[int], least: int) -> None:
        for node in nodes:
            self.degrees[node] = max(self.degrees.get(node, 0), min(least, len(self.ends) + 1))

    def reached(self, node: int) -> int:
        """The variable that says whether any link of the design ends at the node."""
        column = len(self.network.links) + node
        if node not in self._reached:
            if not self._reached:
                self.separators.append(self._reach)
            self._reached[node], self.program.active[column] = None, True
            star = self.network.incident[node]
            self.program.row([*star, column], [1] * len(star) + [-1], 0)
        return column

    def _reach(self, values: Array) -> None:
        count, known = len(self.network.links), np.zeros(len(self.network.nodes), bool)
        known[list(self._reached)] = True
        over = (values[:count, None] > values[count + self.ends] + _VIOLATED) & known[self.ends]
        for link, end in zip(*np.nonzero(over), strict=True):
            self.program.row([count + self.ends[link, end], link], [1, -1], 0, kind=CUT)

    def passed_or_missed(self, node: int) -> None:
        """The node has two links or none."""
        star = self._star(node)
        if self.lost:
            self.program.row(star, 1, 0, 2)
        else:
            self.program.row([*star, self.reached(node)], [1] * len(star) + [-2], 0, 0)

    # Connectivity

    def cuts(self, cuts: Cuts) -> None:
        most = max(MOST_CUTS, len(self.network.nodes))

        def separate(values: Array) -> None:
            design = np.where(self.available(), values[: len(self.ends)], -1)
            for links, nodes in dict.fromkeys(c[1:] for c in cuts.weak(design.tolist(), most)):
                columns, need = np.fromiter(links, int, len(links)), cuts.k - len(nodes)
                if design[columns].sum() < need - _VIOLATED:
                    self.program.row(columns, 1, min(need, len(links) + 1), kind=CUT)
            spend(2 * len(design))

        self.separators.append(separate)
        if not self.lost:
            separate(np.zeros(self.program.columns))

    def _grow(self, graph: Digraph, **options: Any) -> Arborescence:
        """A tree takes the place of the plain one through the same terminals, if it says more."""
        sites = {vertex % graph.nodes for vertex in (*graph.terminals, *graph.sources)}
        if (
            self._plain
            and self._plain[1] <= sites
            and len(graph.sources) <= len(self._plain[0].graph.sources)
        ):
            self.separators.remove(self._plain[0].separate)
            self.trees.remove(self._plain[0])
            self.program.retire(self._plain[0].columns)
            self._plain = None
        tree = Arborescence(self.program, graph, **options)
        self.separators.append(tree.separate)
        self.trees.append(tree)
        return tree

    def arborescence(
        self, roots: Sequence[int], terminals: Sequence[int], portion: tuple[int, int] = (1, 1)
    ) -> None:
        """That fraction of the links holds a tree that leads from the roots to the terminals."""
        graph = expanded.merged(len(self.network.nodes), self.arcs(), roots, terminals)
        tree = self._grow(graph, portion=-(-WHOLE * portion[0] // portion[1]))
        self._plain = (tree, {*roots, *terminals}) if portion[0] == portion[1] else None

    def priced(self, aside: Set[int]) -> dict[int, float]:
        """The other nodes that have a cost or a prize. After a loss, none counts as reached."""
        costs = [] if self.lost else self.program.costs[len(self.ends) : -1].tolist()
        return {node: cost for node, cost in enumerate(costs) if cost and node not in aside}

    def optional_tree(self, *nodes: Any, **options: Any) -> None:
        """See `OptionalTree`."""
        OptionalTree(self, *nodes, **options)

    def _grow_if_small(self, layers: int, make: Callable[..., Digraph], *given: Any) -> Any:
        arcs = self.arcs()
        if layers * len(arcs[0]) <= _MOST_COLUMNS:
            return self._grow(make(len(self.network.nodes), arcs, *given))

    def layered(self, roots: Sequence[int], terminals: Sequence[int], hops: int) -> None:
        """The tree reaches each terminal within so many hops."""
        self._grow_if_small(hops, expanded.layered, roots, terminals, hops)

    def levels(
        self, roots: Sequence[int], sites: Sequence[int], hops: int, lost: Set[int] = frozenset()
    ) -> None:
        """See `Levels`."""
        if self.program.columns + 3 * hops * len(self.usable) <= _MOST_LEVEL_COLUMNS:
            self.separators.append(Levels(self, roots, sites, hops, lost).separate)

    def centred(self, terminals: Sequence[int], diameter: int) -> None:
        """The design is a tree in which the terminals are within so many hops of each other."""
        self._grow_if_small(diameter // 2 + 1, expanded.centred, terminals, diameter)

    def forest(self, trees: int) -> None:
        """The links hold a spanning forest of so many trees."""
        self._grow_if_small(1, expanded.rootless, trees)

    def rooted(
        self, roots: Sequence[int], terminals: Sequence[int], loads: Sequence[int], most: int
    ) -> None:
        """The loads in each root's tree add up to `most` or less."""
        if len({*roots, *terminals}) == len(loads) and len(roots) <= _FEW_ROOTS:
            self.separators.append(partial(separate_balance, self, roots, loads, most))
        if tree := self._grow_if_small(len(roots), expanded.by_root, roots, terminals):
            layers, nodes = np.divmod(tree.graph.heads[: len(tree.columns)], len(loads))
            for layer, root in enumerate(roots):
                own = zip(tree.columns[layers == layer], nodes[layers == layer], strict=True)
                self.at_least({int(c): -loads[node] for c, node in own}, loads[root] - most)

    def one_piece(self, sites: Sequence[int], acyclic: bool) -> None:
        """Cuts against stray pieces and cycles among the links of value 1."""

        def separate(values: Array) -> None:
            links = np.flatnonzero((values[: len(self.ends)] > 0.999) & self.available())
            for entries, least in self._piece_cuts(links.tolist(), sites, acyclic, values):
                self.at_least(entries, least, CUT)
            spend(300 * len(links))

        self.separators.append(separate)

    def _piece_cuts(
        self, links: list[int], sites: Sequence[int], acyclic: bool, values: Array
    ) -> Iterator[tuple[dict[int, int], int]]:
        """A piece is stray unless it has a site or, with no sites, is the only one."""
        design: Any = nx.MultiGraph([(*self.network.ends[link], link, {}) for link in links])
        pieces = list(nx.connected_components(design))
        samples = [next(iter(design.edges(min(piece), keys=True)))[2] for piece in pieces]

        def with_ends_in(nodes: Set[int], count: int) -> list[int]:
            inside = np.isin(self.ends, list(nodes)).sum(axis=1) == count
            return np.flatnonzero(inside & self.available()).tolist()

        for place, piece in enumerate(pieces):
            stray = piece.isdisjoint(sites) and (sites or place)
            if stray and values[exits := with_ends_in(piece, 1)].sum() < 0.9:
                present = [samples[place]] if sites else [samples[place], samples[0]]
                yield dict.fromkeys(exits, 1) | dict.fromkeys(present, -1), 1 - len(present)
        if acyclic and len(links) > len(design) - len(pieces):
            twins = [
                ends for ends in dict.fromkeys(design.edges()) if len(design[ends[0]][ends[1]]) > 1
            ]
            for nodes in map(set, [*twins, *nx.cycle_basis(nx.Graph(design))]):
                yield dict.fromkeys(with_ends_in(nodes, 2), -1), 1 - len(nodes)

    def closed_triangles(self) -> None:
        """A design that has two sides of a triangle has the third."""
        network = self.network
        between = {frozenset(ends): link for link, ends in enumerate(network.ends)}

        def open_triangles(values: list[float]) -> Iterator[list[int]]:
            for node, star in enumerate(network.incident):
                used = [link for link in star if values[link] > 0 and link not in self.lost]
                spend(20 * len(used) ** 2 + 2 * len(star))
                for one, two in combinations(used, 2):
                    third = between.get(
                        frozenset({*network.ends[one], *network.ends[two]} - {node})
                    )
                    if third is not None and values[one] + values[two] > 1.01 + values[third]:
                        yield [one, two, third]

        def separate(values: Array) -> None:
            for links in islice(open_triangles(values[: len(self.ends)].tolist()), 5 * MOST_CUTS):
                self.program.row(links, [-1, -1, 1], -1, kind=CUT)

        if not self.lost:
            self.separators.append(separate)

    # Traffic

    def capacities(self, sizes: list[int], stars: list[Star], spare: int) -> None:
        """Cuts that the traffic must cross, even after the loss of `spare` links."""
        root, outward, amounts = stars[0]
        terminals = [node for node, amount in amounts.items() if amount]
        tree = None
        if len(stars) == 1 and terminals and not (spare or self.meshed or self.network.directed):
            graph = expanded.merged(len(self.network.nodes), self.arcs(), [root], terminals)
            tree = self._grow(graph, rejoining=True)
            self.joined.append((1, {root, *terminals}))
        self.separators.append(CapacityCuts(self, sizes, stars, spare, tree).separate)

    def flows(self, sizes: list[int], stars: list[Star]) -> None:
        if len(stars) * len(self.usable) <= _MOST_COLUMNS // 4:
            add_flows(self.program, self.network, self.arcs(), sizes, stars)

    def routes(
        self,
        source: int,
        targets: Sequence[int],
        bounds: Sequence[Bound],
        k: int = 1,
        by_vertex: bool = False,
        needed_by: int | None = None,
    ) -> None:
        """A flow of k, or of a link's variable. A bound on hops unrolls the graph into layers; any
        other bound limits the flow's total length."""
        program, network = self.program, self.network
        arcs = useful_arcs(network, self.usable, source, targets, bounds)
        hops = [b.limit for b in bounds if set(b.units) == {1} and b.limit < len(network.nodes)]
        steps = list(expanded.steps(network, arcs, source, targets, min(hops, default=None)))
        columns = program.shares(np.array([link for *_, link in steps], int)).tolist()
        balances: dict[tuple[int, int], dict[int, int]] = defaultdict(dict)
        visits: dict[int, list[int]] = defaultdict(list)
        for column, (start, end, _) in zip(columns, steps, strict=True):
            balances[start][column], balances[end][column] = 1, -1
            visits[end[0]].append(column)
        leaving = list(balances.pop((source, 0), {}))
        if needed_by is None:
            program.row(leaving, 1, *[min(k, len(leaving) + 1)] * 2)
        else:
            program.row([*leaving, needed_by], [1] * len(leaving) + [-1], 0, 0)
        for (node, _), entries in balances.items():
            program.row(list(entries), list(entries.values()), -np.inf if node in targets else 0, 0)
        for node, entering in visits.items() if by_vertex and k > 1 else ():
            if [node] != list(targets):
                program.row(entering, 1, 0, 1)
        for bound in bounds:
            if set(bound.units) != {1}:
                lengths = {c: -bound.units[step[2]] for c, step in zip(columns, steps, strict=True)}
                program.row(list(lengths), *_scaled_up(lengths, -k * bound.limit, needed_by))
        spend(100 * len(self.usable) + 60 * len(steps))


def _scaled_up(entries: Mapping[int, int], least: int, needed_by: int | None) -> tuple[Any, int]:
    """A row on columns that need not be whole, in small numbers, so that no solution is lost."""
    reach = sum(map(abs, entries.values())) + 1
    grain = max(map(abs, entries.values()), default=0) // _LARGEST_ENTRY + 1
    least = max(-reach, min(reach, least if needed_by is None else min(least, 0)))
    return [-(-entry // grain) for entry in entries.values()], least // grain
