"""Problems that a poor link order, a long search for one, or a needless constraint would spoil.

python -m bench.awkward Kdl.gml

The file is the Topology Zoo's Kdl, or any other large sparse network.
"""

import argparse
import math
import random
from functools import partial
from pathlib import Path
from typing import Any

import networkx as nx

import netdesign as nd
from bench.harness import header, isolated, show, timed
from netdesign.bench.cells import peak_mb

GRID = nx.convert_node_labels_to_integers(nx.grid_2d_graph(10, 10), first_label=1)
SHUFFLES = 5


def unreliability(file: Path) -> tuple[float, Any, float]:
    """The slowest of the file's own listing and some shuffled and renamed ones."""
    graphs = [nd.read(file)]
    for rng in map(random.Random, range(SHUFFLES)):
        links = list(graphs[0].edges())
        name = dict(zip(graphs[0], rng.sample(range(10**6), len(graphs[0])), strict=True))
        graphs.append(nx.MultiGraph((name[u], name[v]) for u, v in rng.sample(links, len(links))))
    runs = [timed(partial(nd.unreliability, g, nd.SpanningConnected(), 0.999)) for g in graphs]
    if not all(math.isclose(value, runs[0][1]) for _, value in runs):
        raise SystemExit(f"the answers differ: {runs}")
    return max(runs)[0], f"{runs[0][1]:.12g}", peak_mb()


def kings_tours() -> tuple[float, Any, float]:
    torus = nx.strong_product(nx.cycle_graph(5), nx.cycle_graph(5))
    solve = partial(nd.solve, torus, nd.Cycle(), candidates=nd.SpanningConnected())
    return *timed(lambda: solve().count()), peak_mb()


def matchings() -> tuple[float, Any, float]:
    solve, rule = nd.solve, nd.Degree(0, 1)
    return *timed(lambda: solve(GRID, candidates=rule).count()), peak_mb()


def their_matchings() -> tuple[float, Any, float]:
    from graphillion import GraphSet

    def count() -> Any:
        GraphSet.set_universe(sorted(GRID.edges), traversal="as-is")  # by rows, its best
        return GraphSet.matchings().len()

    return *timed(count), peak_mb()


def main() -> None:
    parser = argparse.ArgumentParser(description="Time some problems that hang on the planner.")
    parser.add_argument("network", type=Path, help="a large sparse network's file")
    file = parser.parse_args().network
    header("Problem", "Seconds", "Answer", "Peak MB")
    for name, *task in (
        (f"{file.stem}'s unreliability, worst of {1 + SHUFFLES} listings", unreliability, file),
        ("Spanning cycles of the 5×5 king's torus", kings_tours),
        ("Matchings of the 10×10 grid", matchings),
        ("The same by Graphillion", their_matchings),
    ):
        show(name, *isolated(*task) or ("stopped", "", ""))


if __name__ == "__main__":
    main()
