"""Ten times the links at one frontier width: a 4×100 grid against 4×1000."""

import networkx as nx

import netdesign as nd
from bench.harness import header, isolated, show, timed

PROBLEMS = {"Spanning connected": None, "BR4": nd.BoundedRings(4)}


def measure(name: str, length: int) -> tuple[float, float]:
    graph = nx.grid_2d_graph(4, length)
    with nd.limits() as session:
        seconds, _ = timed(lambda: nd.solve(graph, PROBLEMS[name], progress=False).count())
        return seconds, session.peak_bytes / 1e6


def main() -> None:
    header("Problem", "4×100 s", "4×1000 s", "Ratio", "4×100 MB", "4×1000 MB", "Ratio")
    for name in PROBLEMS:
        short, long = (min(isolated(measure, name, n) for _ in range(3)) for n in (100, 1000))
        show(name, short[0], long[0], long[0] / short[0], short[1], long[1], long[1] / short[1])


if __name__ == "__main__":
    main()
