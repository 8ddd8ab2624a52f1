"""The paper's cells beside Graphillion, with our link order and with its own."""

import argparse
import statistics
from typing import Any

from graphillion import GraphSet

import netdesign as nd
from bench.harness import header, isolated, paper_problem, show, timed
from netdesign.bench import paper
from netdesign.bench.cells import terms


def ours(name: str, cell: str) -> tuple[float, int, Any]:
    graph, constraint = paper_problem(name, cell)

    def solve() -> tuple[int, Any]:
        designs = nd.solve(graph, constraint, progress=False)
        return designs.count(), designs.order

    seconds, (count, order) = timed(solve)
    return seconds, count, order


def _hops(designs: Any, hubs: list[str], bound: int) -> Any:
    for site in hubs[1:]:
        designs = designs.supergraphs(GraphSet.paths(hubs[0], site).smaller(bound + 1))
    return designs


def _edge_connected(designs: Any, hubs: list[str], bound: int) -> Any:
    fragile = ~GraphSet({}).supergraphs(GraphSet.steiner_subgraphs(hubs))
    for _ in range(bound - 1):
        fragile |= fragile.add_some_edge()
    return designs - fragile


def _rings(designs: Any, _hubs: list[str], bound: int) -> Any:
    rings = GraphSet.cycles().smaller(bound + 1)
    for link in GraphSet.universe():
        designs = designs.excluding(link) | designs.supergraphs(rings.including(link))
    return designs


def theirs(name: str, cell: str, order: Any) -> tuple[float, int]:
    graph, hubs = nd.datasets.sndlib(name), paper.HUBS[name].split()
    GraphSet.set_universe(list(order or graph.edges), traversal="as-is" if order else "greedy")

    def solve() -> int:
        designs = GraphSet.connected_components(list(graph))
        for kind, bound in sorted(terms(cell)):  # the tighter constraint first
            designs = {"HC": _hops, "EC": _edge_connected, "BR": _rings}[kind](designs, hubs, bound)
        return designs.len()

    return timed(solve)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--graphs", nargs="+", default=list(paper.HUBS))
    parser.add_argument("--cells", nargs="+", default=paper.CELLS)
    parser.add_argument("--cap", type=float, default=400, help="seconds, with our order")
    parser.add_argument("--default-cap", type=float, default=60, help="seconds, with its own")
    args = parser.parse_args()
    header("Network", "Cell", "netdesign s", "Graphillion s", "Ratio", "Graphillion's own order s")
    ratios = []
    for name in args.graphs:
        for cell in args.cells:
            seconds, count, order = isolated(ours, name, cell)
            helped = isolated(theirs, name, cell, order, seconds=args.cap)
            alone = isolated(theirs, name, cell, None, seconds=args.default_cap)
            if any(result[1] != count for result in (helped, alone) if result):
                raise SystemExit(f"{name} {cell}: the counts differ: {count}, {helped}, {alone}")
            rival = helped[0] if helped else args.cap
            if rival > 1:
                ratios.append(rival / seconds)
            more = "" if helped else ">"
            shown = f"{more}{rival:.3g}", f"{more}{rival / seconds:.0f}"
            show(name, cell, seconds, *shown, alone[0] if alone else f">{args.default_cap:g}")
    if ratios:
        print(
            f"\nOver the {len(ratios)} cells where Graphillion needs more than a second, a capped "
            f"run counted at its cap: geometric mean {statistics.geometric_mean(ratios):.0f}, "
            f"least {min(ratios):.1f}. Every finished count agrees."
        )


if __name__ == "__main__":
    main()
