"""The options that state a problem, and the constraints that they mean."""

import argparse
from typing import Any, NamedTuple

import netdesign as nd
from netdesign.cli.candidates import NEED_SITES, add_candidates, chosen_candidates
from netdesign.cli.networks import chosen_weight, typed_links, typed_nodes, usable_weights
from netdesign.cli.shell import number, number_or_name, path
from netdesign.errors import listing
from netdesign.model.network import Link, Network, Node, warn
from netdesign.model.pairs import Pair
from netdesign.model.weights import Weight, link_values
from netdesign.questions.requirements import together

_ON_SITES = "hops distance edge_connected vertex_connected homed"


class Problem(NamedTuple):
    """`weight` is what a link costs to build: that of `weight_name`, or 0 if it is `existing`."""

    graph: Any
    constraint: nd.Constraint
    candidates: nd.Constraint
    weight: Weight
    weight_name: Weight
    existing: list[Link] | None


def add_problem(
    parser: argparse.ArgumentParser,
    usual_weights: str,
    unweighted: str = "1",
    shape: str = "spanning",
) -> None:
    group = parser.add_argument_group("sites (default: the file's terminals)")
    add = group.add_mutually_exclusive_group().add_argument
    add("--hubs", type=int, metavar="N", help="the N nodes with the most links")
    add("--terminals", nargs="+", metavar="NAME", help="named nodes, as A,B,C or A B C")
    add("--demands", action="store_true", help="the file's demand pairs")
    group.add_argument(
        "--all-pairs",
        action="store_true",
        help="every two sites, not the first with each other; with no sites, every two nodes",
    )
    add = parser.add_argument_group("service").add_argument
    add("--hops", type=int, metavar="H", help="each pair, or each path of --homed, within H links")
    add("--distance", type=number, metavar="LIMIT", help="likewise within this length")
    add("--distance-by", metavar="NAME", help="the links' attribute for that (default: length)")
    add("--edge-connected", type=int, metavar="K", help="K link-disjoint paths for each pair")
    add("--vertex-connected", type=int, metavar="K", help="K node-disjoint paths for each pair")
    add(
        "--homed",
        type=int,
        metavar="K",
        help="separate paths from each site (with no sites, each node) to K of the hubs of --to",
    )
    add("--to", nargs="+", metavar="NAME", help="those hubs, as A,B or A B")
    add("--choose", type=int, metavar="N", help="only N of them, which the design chooses")
    add("--optional", action="store_true", help="--homed, or a forest, may leave sites out")
    add(
        "--capacity",
        type=number_or_name,
        metavar="NAME",
        help="carry the file's demands within this attribute of the links, or this number",
    )
    add("--demands-file", type=path, metavar="FILE", help="a table or matrix of other demands")
    add("--demands-column", metavar="NAME", help="that table's column of amounts")
    add("--demands-sheet", metavar="NAME", help="its sheet, in a workbook")
    add("--traffic-hops", type=int, metavar="H", help="traffic takes only routes within H links")
    add("--traffic-distance", type=number, metavar="LIMIT", help="likewise within this length")
    for what in ("links", "nodes"):
        text = f"the service, or else the sites' connection, outlasts the loss of any K {what}"
        add(f"--survive-{what}", type=int, metavar="K", help=text)
    add = parser.add_argument_group("links and cost").add_argument
    add(
        "--rings",
        "--bounded-rings",
        type=number,
        metavar="L",
        help="each link on a ring of up to L",
    )
    add("--rings-by", metavar="NAME", help="L is a total of this attribute, not a number of links")
    add("--no-crossings", action="store_true", help="no two links cross on the map")
    for option, text in (("--require", "must have"), ("--forbid", "must not have")):
        add(option, nargs="+", action="append", default=[], metavar="U,V", help=f"links it {text}")
    add("--existing", metavar="COLUMN", help="links marked yes there are required, and cost 0")
    add("--budget", type=float, metavar="LIMIT", help="on the total weight")
    add_candidates(add, shape)
    add(
        "--weight",
        metavar="NAME",
        help=f"default: {usual_weights} if usable, else {unweighted} a link",
    )


def stated_problem(graph: Any, args: argparse.Namespace, *, prefer_cost: bool = False) -> Problem:
    _take_demands(graph, args)
    existing = _existing(graph, args)
    name, weight = _weights(graph, args, existing, prefer_cost)
    sites, pairs = _sites_and_pairs(graph, args)
    service = _service(graph, args, sites, pairs)
    used = any(getattr(args, option) is not None for option in _ON_SITES.split())
    used |= args.demands and args.capacity is not None
    if args.survive_links is not None or args.survive_nodes is not None:
        if not service:
            service, used = [_connection(args, sites, pairs)], True
        service = [nd.Survives(c, args.survive_links, nodes=args.survive_nodes) for c in service]
    constraint = together(service)
    if args.rings is not None:
        constraint &= nd.BoundedRings(args.rings, args.rings_by)
    elif args.rings_by is not None:
        raise nd.InputError("--rings-by needs --rings")
    if args.no_crossings:
        constraint &= nd.NoCrossings()
    if existing:
        constraint &= nd.Require(existing)
    if args.require:
        constraint &= nd.Require(typed_links(graph, args.require))
    if args.forbid:
        constraint &= nd.Forbid(typed_links(graph, args.forbid))
    if args.budget is not None and getattr(args, "value", None) is None:
        constraint &= nd.Budget(args.budget, weight)
    candidates = chosen_candidates(graph, args, sites, used)
    return Problem(graph, constraint, candidates, weight, name, existing)


def _take_demands(graph: Any, args: argparse.Namespace) -> None:
    if args.capacity is None and (args.traffic_hops, args.traffic_distance) != (None, None):
        raise nd.InputError("--traffic-hops and --traffic-distance need --capacity")
    if args.demands_file is None:
        if args.demands_column or args.demands_sheet:
            raise nd.InputError("--demands-column and --demands-sheet need --demands-file")
        return
    if args.capacity is None and not args.demands:
        raise nd.InputError("--demands-file needs --capacity to carry them, or --demands for pairs")
    options = {"column": args.demands_column, "sheet": args.demands_sheet}
    options.update(decimal=args.decimal, encoding=args.encoding)
    graph.graph["demands"] = nd.read_demands(args.demands_file, graph, **options)


def _existing(graph: Any, args: argparse.Namespace) -> list[Link] | None:
    if args.existing is None:
        return None
    if not (links := nd.links_with(graph, args.existing)):
        warn(f"no link exists: none has yes, y, x, true or 1 as its {args.existing!r}")
    return links


def _weights(
    graph: Any, args: argparse.Namespace, existing: list[Link] | None, prefer_cost: bool
) -> tuple[Weight, Weight]:
    """The chosen weight, and the same with the existing links at 0. Those need no value."""
    if args.weight == 0:
        return 0, 0
    if not existing:
        name = chosen_weight(graph, args, prefer_cost=prefer_cost)
        return name, name
    unbuilt = graph.copy()
    unbuilt.remove_edges_from(existing)
    name = chosen_weight(unbuilt, args, prefer_cost=prefer_cost)
    network = Network(unbuilt, quiet=True)
    costs = dict(zip(network.links, link_values(network, name), strict=True))
    return name, costs | dict.fromkeys(existing, 0)


def _demands(graph: Any, args: argparse.Namespace, advice: str) -> list[Any]:
    demands = graph.graph.get("demands")
    if not isinstance(demands, list) or not demands:
        raise nd.InputError(f"{args.network} has no demands; {advice}")
    if not all(isinstance(demand, tuple | list) and len(demand) > 1 for demand in demands):
        raise nd.InputError(f"the demands of {args.network} are not (source, target, value)")
    return demands


def _sites_and_pairs(graph: Any, args: argparse.Namespace) -> tuple[list[Node], list[Pair]]:
    if args.demands:
        demands = _demands(graph, args, "use --hubs or --terminals")
        pairs = [(demand[0], demand[1]) for demand in demands if demand[0] != demand[1]]
        if any(isinstance(end, list) for pair in pairs for end in pair):
            raise nd.InputError("--demands needs pairs of nodes, but a demand has a choice of ends")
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
        return sites, nd.all_pairs(sites or graph, ordered=graph.is_directed())
    return sites, nd.star(sites[0], sites[1:]) if sites else []


def _service(
    graph: Any, args: argparse.Namespace, sites: list[Node], pairs: list[Pair]
) -> list[nd.Constraint]:
    """What is asked for the sites and their traffic, which is also what must survive failures."""

    def paired(option: str) -> list[Pair]:
        if not pairs:
            raise nd.InputError(
                f"{option} needs two sites or more: {NEED_SITES}, or pair all with --all-pairs"
            )
        return pairs

    if (args.homed is None) != (args.to is None):
        raise nd.InputError("--homed and --to go together, as in --homed 2 --to A,B")
    if args.homed is None and args.choose is not None:
        raise nd.InputError("--choose needs --homed and --to")
    length = _length(graph, args)
    rules: list[nd.Constraint] = []
    if args.homed is not None:
        hubs = typed_nodes(graph, args.to)
        if sites and set(sites) <= set(hubs) and args.choose is None:
            raise nd.InputError(
                "--homed has no site to home, since each is a hub of --to; "
                "name other sites with --terminals, or none to home every node"
            )
        bounds = {
            "hops": args.hops,
            "limit": args.distance,
            "weight": None if args.distance is None else length,
        }
        choices = {"optional": args.optional, "choose": args.choose}
        rules.append(nd.Homed(sites or graph, hubs, args.homed, **bounds, **choices))
    else:
        if args.hops is not None:
            rules.append(nd.Hops(paired("--hops"), args.hops))
        if args.distance is not None and length is not None:
            rules.append(nd.Distance(paired("--distance"), args.distance, length))
    if args.edge_connected is not None:
        rules.append(nd.EdgeConnected(paired("--edge-connected"), args.edge_connected))
    if args.vertex_connected is not None:
        rules.append(nd.VertexConnected(paired("--vertex-connected"), args.vertex_connected))
    if args.capacity is not None:
        advice = "--capacity takes them from an SNDlib file, or from a table with --demands-file"
        demands = _demands(graph, args, advice)
        short = {"hops": args.traffic_hops, "limit": args.traffic_distance}
        short["weight"] = None if args.traffic_distance is None else length
        rules.append(nd.Carries(demands, args.capacity, **short))
    return rules


def _length(graph: Any, args: argparse.Namespace) -> str | None:
    """The attribute that `--distance` and `--traffic-distance` bound."""
    if args.distance is None and args.traffic_distance is None:
        if args.distance_by is not None:
            raise nd.InputError("--distance-by needs --distance")
        return None
    network = Network(graph, quiet=True)
    if args.distance_by is None and not any("length" in data for data in network.link_data):
        others = f", such as {listing(names)}" if (names := usable_weights(network)) else ""
        raise nd.InputError(
            f"the links have no 'length' for --distance: name one with --distance-by{others}"
        )
    return args.distance_by or "length"


def _connection(args: argparse.Namespace, sites: list[Node], pairs: list[Pair]) -> nd.Constraint:
    if args.demands:
        return nd.EdgeConnected(pairs, 1)
    if len(set(sites)) == 1:
        raise nd.InputError(f"to survive a failure takes two sites or more, or none: {NEED_SITES}")
    return nd.Connected(sites) if sites else nd.SpanningConnected()
