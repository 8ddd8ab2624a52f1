"""The options that state a problem, and the constraints that they mean."""

import argparse
from typing import Any

import netdesign as nd
from netdesign.cli.candidates import NEED_SITES, add_candidates, chosen_candidates
from netdesign.cli.networks import typed_links, typed_nodes
from netdesign.model.network import Node
from netdesign.model.pairs import Pair
from netdesign.model.weights import Weight


def add_problem(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("sites (default: the file's terminals)")
    add = group.add_mutually_exclusive_group().add_argument
    add("--hubs", type=int, metavar="N", help="the N nodes with the most links")
    add("--terminals", nargs="+", metavar="NAME", help="named nodes, as A,B,C or A B C")
    add("--demands", action="store_true", help="the file's demand pairs")
    group.add_argument(
        "--all-pairs", action="store_true", help="every two sites, not the first with each other"
    )
    add = parser.add_argument_group("constraints").add_argument
    add("--hops", type=int, metavar="H", help="each pair within H links")
    add("--edge-connected", type=int, metavar="K", help="K link-disjoint paths for each pair")
    add("--vertex-connected", type=int, metavar="K", help="K node-disjoint paths for each pair")
    add("--rings", "--bounded-rings", type=int, metavar="L", help="each link on a ring of up to L")
    for option, text in (("--require", "must have"), ("--forbid", "must not have")):
        add(option, nargs="+", action="append", default=[], metavar="U,V", help=f"links it {text}")
    add("--budget", type=float, metavar="LIMIT", help="on the total weight")
    add_candidates(add)
    add("--weight", metavar="NAME", help="default: weight, length or cost if usable, else 1 a link")


def _sites_and_pairs(graph: Any, args: argparse.Namespace) -> tuple[list[Node], list[Pair]]:
    if args.demands:
        demands = graph.graph.get("demands")
        if not isinstance(demands, list) or not demands:
            raise nd.InputError(f"{args.network} has no demands; use --hubs or --terminals")
        if not all(isinstance(demand, tuple | list) and len(demand) > 1 for demand in demands):
            raise nd.InputError(f"the demands of {args.network} are not (source, target, value)")
        pairs = [(demand[0], demand[1]) for demand in demands if demand[0] != demand[1]]
        return [node for pair in pairs for node in pair], pairs
    if args.hubs is not None:
        if not 1 <= args.hubs <= len(graph):
            raise nd.InputError(f"--hubs must be from 1 to {len(graph)}, not {args.hubs}")
        sites = nd.hubs(graph, args.hubs)
    elif args.terminals:
        sites = typed_nodes(graph, args.terminals)
    else:
        terminals = graph.graph.get("terminals")
        sites = terminals if isinstance(terminals, list) else []
    if args.all_pairs:
        return sites, nd.all_pairs(sites, ordered=graph.is_directed())
    return sites, nd.star(sites[0], sites[1:]) if sites else []


def stated_problem(
    graph: Any, args: argparse.Namespace, weight: Weight
) -> tuple[nd.Constraint, nd.Constraint]:
    """The constraint and the candidates."""
    sites, pairs = _sites_and_pairs(graph, args)
    constraint: nd.Constraint = nd.AnySubgraph()
    for option, kind, bound in (
        ("--hops", nd.Hops, args.hops),
        ("--edge-connected", nd.EdgeConnected, args.edge_connected),
        ("--vertex-connected", nd.VertexConnected, args.vertex_connected),
    ):
        if bound is not None:
            if not pairs:
                raise nd.InputError(f"{option} needs two sites or more: {NEED_SITES}")
            constraint &= kind(pairs, bound)
    if args.rings is not None:
        constraint &= nd.BoundedRings(args.rings)
    if args.require:
        constraint &= nd.Require(typed_links(graph, args.require))
    if args.forbid:
        constraint &= nd.Forbid(typed_links(graph, args.forbid))
    if args.budget is not None:
        constraint &= nd.Budget(args.budget, weight)
    return constraint, chosen_candidates(graph, args, sites)
