"""The options that steer a search, and what Ctrl-C leaves of one."""

import argparse
import logging
from collections.abc import Callable
from typing import Any

import netdesign as nd
from netdesign.cli.shell import number
from netdesign.optimising.steering import METHODS


def share(text: str) -> float:
    try:
        value = float(f"{text[:-1]}e-2" if text.endswith("%") else text)
    except ValueError:
        value = -1
    if not 0 <= value < float("inf"):
        raise argparse.ArgumentTypeError(f"{text!r} is not a share of 0 or more, such as 0.02")
    return value


def add_steering(parser: argparse.ArgumentParser) -> Callable[..., Any]:
    """Gives a function that adds to the same group. `--seed` is among the outputs."""
    add = parser.add_argument_group("search").add_argument
    add(
        "--gap",
        type=share,
        default=0,
        metavar="SHARE",
        help="stop this near the bound: 0.01 or 1%%",
    )
    add("--effort", type=number, metavar="N", help="stop after about N seconds of one core's work")
    add("--start", metavar="FILE", help="a design to start from, as --write gives")
    add("--method", choices=METHODS, default="auto", help="one relaxation, or no proof")
    add("--verbose", action="store_true", help="tell each improvement on standard error")
    return add


def steering_of(graph: Any, args: argparse.Namespace) -> dict[str, Any]:
    """The arguments of a search, `gap` aside."""
    if args.verbose:
        logging.basicConfig(format="netdesign: %(message)s")
        logging.getLogger("netdesign").setLevel(logging.INFO)
    options = {n: getattr(args, n) for n in ("effort", "method", "threads", "memory", "timeout")}
    start = None if args.start is None else _links_of(graph, nd.read(args.start))
    return options | {"seed": args.seed or 0, "start": start}


def _links_of(graph: Any, design: Any) -> list[Any]:
    """A file knows its sites by their text, and of parallel links perhaps only how many."""
    nodes = {str(node): node for node in graph}
    links: list[Any] = []
    for u, v in dict.fromkeys(design.edges()):
        ends = nodes.get(str(u), u), nodes.get(str(v), v)
        if graph.is_multigraph() and graph.has_edge(*ends):
            own = list(design[u][v]) if design.is_multigraph() else [None]
            keys = sorted(graph[ends[0]][ends[1]], key=lambda key: key not in own)
            links += [(*ends, key) for key in keys[: len(own)]]
        else:
            links.append(ends)
    return links


def searched(search: Callable[[], nd.Design]) -> tuple[nd.Design, bool]:
    """The search's design, and whether Ctrl-C cut it short."""
    try:
        return search(), False
    except nd.Interrupted as interrupt:
        if interrupt.design is None:
            raise
        return interrupt.design, True
