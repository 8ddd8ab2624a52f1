"""Frontier search alone: corner-to-corner paths of the 13×13-vertex grid, in row order."""

import networkx as nx

from bench.harness import header, isolated, show, timed
from netdesign.bench.cells import peak_mb

GRID = nx.convert_node_labels_to_integers(nx.grid_2d_graph(13, 13), first_label=1)
ROWS = sorted(GRID.edges)


def ours(threads: int | None) -> tuple[float, int, float]:
    import netdesign as nd

    options = {"candidates": nd.Path(1, len(GRID)), "order": ROWS, "threads": threads}
    return *timed(lambda: nd.solve(GRID, **options).count()), peak_mb()  # type: ignore[arg-type]


def theirs() -> tuple[float, int, float]:
    from graphillion import GraphSet

    GraphSet.set_universe(ROWS, traversal="as-is")
    return *timed(lambda: GraphSet.paths(1, len(GRID)).len()), peak_mb()


def main() -> None:
    header("Program", "Seconds", "Ratio", "Peak MB")
    rival = isolated(theirs)
    runs = {
        "Graphillion": rival,
        "netdesign": isolated(ours, None),
        "one thread": isolated(ours, 1),
    }
    for name, (seconds, count, peak) in runs.items():
        if count != rival[1]:
            raise SystemExit(f"the counts differ: {count} and {rival[1]}")
        show(name, seconds, rival[0] / seconds, peak)


if __name__ == "__main__":
    main()
