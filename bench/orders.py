"""The link order's width on each network of a folder, and the time that it took to find.

python -m bench.orders FOLDER
"""

import argparse
import math
from pathlib import Path

import netdesign as nd
from bench.harness import header, show, timed
from netdesign.planning.ordering import OrderSearch, frontier_widths


def measure(file: Path) -> tuple[int, int, int, float, float]:
    network = nd.Network(nd.read(file), quiet=True)
    search = OrderSearch(network, {})
    with nd.limits():
        seconds, sweep = timed(search.first)
    mean = math.log(max(1, search.cost(sweep) // max(1, len(sweep))), 3)
    widest = max(frontier_widths(network, sweep), default=0)
    return len(network.nodes), len(network.links), widest, mean, seconds


def main() -> None:
    parser = argparse.ArgumentParser(description="Measure the link orders of some networks.")
    parser.add_argument("folder", type=Path, help="network files; .csv files are passed over")
    files = sorted(file for file in parser.parse_args().folder.iterdir() if file.suffix != ".csv")
    header("Network", "Nodes", "Links", "Width", "log₃ of the mean 3^width", "Seconds")
    for file in files:
        show(file.name.partition(".")[0], *measure(file))


if __name__ == "__main__":
    main()
