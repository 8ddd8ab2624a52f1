"""Prove the cheapest Steiner tree of each instance of the PACE 2018 contest in a folder.

python -m bench.steiner FOLDER

Costs are checked against the folder's optima.csv (columns file and optimum), if it has one.
"""

import argparse
import csv
import warnings
from functools import partial
from pathlib import Path

import netdesign as nd
from bench.harness import header, show, timed


def main() -> None:
    parser = argparse.ArgumentParser(description="Solve the contest's Steiner tree instances.")
    parser.add_argument("folder", type=Path)
    parser.add_argument("--timeout", type=float, default=20, help="seconds an instance (20)")
    args = parser.parse_args()
    table, files, proved = args.folder / "optima.csv", sorted(args.folder.glob("*.gr*")), 0
    rows = csv.DictReader(table.read_text("utf-8").splitlines() if table.exists() else [])
    optima = {row["file"]: int(row["optimum"]) for row in rows}
    warnings.simplefilter("ignore")
    header("Instance", "Links", "Cost", "Bound", "Seconds")
    for file in files:
        graph = nd.read(file)
        tree = nd.SteinerTree(graph.graph["terminals"])
        search = partial(nd.cheapest, graph, None, "weight", candidates=tree, progress=False)
        with nd.limits(timeout=args.timeout, memory="4GB"):
            seconds, best = timed(search)
        if not best.bound <= optima.get(file.name, best.cost) <= best.cost:
            raise SystemExit(f"{file.name}: the optimum {optima[file.name]} is out of our range")
        proved += best.optimal
        show(file.name, graph.size(), best.cost, best.bound, seconds)
    print(f"\n{proved} of {len(files)} proved in {args.timeout:g} s each")


if __name__ == "__main__":
    main()
