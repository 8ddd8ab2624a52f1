"""`--candidates`: the shape of the designs to choose among."""

import argparse
from collections.abc import Callable
from typing import Any

import netdesign as nd
from netdesign.model.network import Node

NEED_SITES = "name the sites with --hubs, --terminals or --demands"


def add_candidates(add: Callable[..., Any]) -> None:
    add(
        "--candidates",
        choices=["spanning", "connected", "spanning-tree", "steiner-tree", "any"],
        default="spanning",
        help="a design connects every node (default) or just the sites, is a tree, or is anything",
    )


def chosen_candidates(graph: Any, args: argparse.Namespace, sites: list[Node]) -> nd.Constraint:
    if args.candidates in ("connected", "steiner-tree") and not sites:
        raise nd.InputError(f"--candidates {args.candidates} needs sites: {NEED_SITES}")
    return {
        "spanning": nd.SpanningConnected(),
        "connected": nd.Connected(sites),
        "spanning-tree": nd.SpanningTree(),
        "steiner-tree": nd.SteinerTree(sites),
        "any": nd.AnySubgraph(),
    }[args.candidates]
