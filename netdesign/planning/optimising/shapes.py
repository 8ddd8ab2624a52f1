"""Rows for trees, paths and cycles."""

from collections.abc import Iterator, Sequence, Set
from typing import Any

import networkx as nx

from netdesign.constraints import Cycle, Path
from netdesign.model.network import Network
from netdesign.model.program import Program
from netdesign.planning.optimising.parity import Row


def add_degrees(program: Program, network: Network, route: Path | Cycle, links: Set[int]) -> None:
    """A node is passed or left out, and an end has one link."""
    sites = set(map(network.node_number, route._sites()))
    ends = route._ends(network) if isinstance(route, Path) else ()
    for node, incident in enumerate(network.incident):
        entries: dict[int, float] = dict.fromkeys(links & set(incident), 1)
        if node in ends or None in ends:
            program.row(entries, node in sites, 1 if node in ends else 2)
        else:
            program.whole.append(passed := program.column())
            program.row({**entries, passed: -2}, 0, 0)
            program.row({passed: 1}, node in sites)
        if network.directed:
            leaving = {link: 1 if network.ends[link][0] == node else -1 for link in entries}
            starts, stops = (end in (node, None) for end in ends or (-1, -1))
            program.row(leaving, -stops, starts)
    program.row(dict.fromkeys(links, 1), 1)


def piece_cuts(
    network: Network, links: Set[int], sites: Sequence[int], acyclic: bool, values: list[float]
) -> Iterator[Row]:
    """Cuts against the stray pieces and the cycles among the links of value 1, which negative
    costs invite. A piece is stray unless it has a site or, with no sites, is the only one."""
    design: Any = nx.MultiGraph()
    design.add_edges_from((*network.ends[link], link) for link in links if values[link] > 0.999)
    pieces = list(nx.connected_components(design))
    samples = [next(iter(design.edges(min(piece), keys=True)))[2] for piece in pieces]
    for place, piece in enumerate(pieces):
        if piece.isdisjoint(sites) and (sites or place):
            exits = [i for i in links if len(piece.intersection(network.ends[i])) == 1]
            if sum(map(values.__getitem__, exits)) < 0.9:
                present = [samples[place]] if sites else [samples[place], samples[0]]
                yield dict.fromkeys(exits, 1) | dict.fromkeys(present, -1), 1 - len(present)
    if acyclic:
        twins = [ends for ends in set(design.edges()) if design.number_of_edges(*ends) > 1]
        for nodes in map(set, [*twins, *nx.cycle_basis(nx.Graph(design))]):
            inside = [link for link in links if nodes.issuperset(network.ends[link])]
            yield dict.fromkeys(inside, -1), 1 - len(nodes)
