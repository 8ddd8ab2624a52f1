"""`netdesign availability`: how often the network, and each of its sites, is down."""

import argparse
import json
from typing import Any

import netdesign as nd
from netdesign.cli.networks import add_network, open_network, typed_links, typed_nodes
from netdesign.cli.shell import Exit, add_limits, number_or_name
from netdesign.errors import counted, listing
from netdesign.io.writers import plain
from netdesign.model.network import Network, Node
from netdesign.model.risks import MINUTES_A_YEAR
from netdesign.model.weights import Weight, link_values
from netdesign.results.wording import cost_text

_EXAMPLES = """examples:
  netdesign availability sndlib:germany50 --availability 0.999 --to Berlin,Frankfurt
  netdesign availability sndlib:polska --cuts 0.002 --repair 12 --node-availability 0.99999
  netdesign availability mine.gml --group 0.9995 Bonn,Kiel Bonn,Ulm --outages --json"""
_ASSUMED = 0.99


def add_command(commands: Any) -> None:
    parser = commands.add_parser(
        "availability",
        help="how often the network and each site is down",
        description="The exact chance that all nodes are connected, and that each reaches a hub.",
        epilog=_EXAMPLES,
    )
    group = parser.add_argument_group("failures (P is a number or an attribute's name)")
    add, one_of = group.add_argument, group.add_mutually_exclusive_group().add_argument
    chance: dict[str, Any] = {"type": number_or_name, "metavar": "P"}
    one_of("--availability", **chance, help=f"of a link; default: availability, else {_ASSUMED}")
    one_of("--cuts", type=float, metavar="RATE", help="or its cuts per km and year")
    add("--repair", type=float, metavar="HOURS", help="the time to mend a cut")
    add("--length", default="length", metavar="NAME", help="the links' km (default: length)")
    add("--node-availability", **chance, help="default: the links' attribute, if nodes have it")
    add(
        "--group",
        nargs="+",
        action="append",
        default=[],
        metavar=("NUMBER", "U,V"),
        help="a shared risk's availability, then the links that it takes down",
    )
    group = parser.add_argument_group("hubs (default: the node with the most links)")
    one_of = group.add_mutually_exclusive_group().add_argument
    one_of("--hubs", default="1", metavar="N", help="the N nodes with the most links, or A,B")
    one_of("--to", "--terminals", nargs="+", metavar="NAME", help="named nodes, as A,B or A B")
    add = parser.add_argument_group("results").add_argument
    add("--outages", action="store_true", help="also the chance of each load that is cut off")
    add("--loads", metavar="NAME", help="the nodes' loads, for --outages (default: 1 each)")
    add("--json", action="store_true", help="print one JSON object")
    add_network(parser)
    add_limits(parser, cluster=False)
    parser.set_defaults(run=_run)


def _hubs(graph: Any, args: argparse.Namespace) -> list[Node]:
    if args.to or not args.hubs.isdecimal():
        return typed_nodes(graph, args.to or [args.hubs])
    if not 1 <= int(args.hubs) <= len(graph):
        raise nd.InputError(f"--hubs must be from 1 to {len(graph)}, not {args.hubs}")
    return nd.hubs(graph, int(args.hubs))


def _carried(name: str, records: list[dict[Any, Any]]) -> bool:
    return any(data.get(key) is not None for data in records for key in (name, name.lower()))


def _link_availability(network: Network, args: argparse.Namespace) -> tuple[Weight, str]:
    """And in words."""
    if (args.cuts is None) != (args.repair is None):
        raise nd.InputError("--cuts and --repair go together")
    if args.cuts is not None:
        lengths = zip(network.links, link_values(network, args.length, "length"), strict=True)
        chances = {link: nd.link_availability(km, args.cuts, args.repair) for link, km in lengths}
        return chances, f"{args.cuts:g} cuts per km and year, mended in {args.repair:g} hours"
    if args.availability is not None:
        return args.availability, repr(args.availability)
    if _carried("availability", network.link_data):
        return "availability", "'availability'"
    return _ASSUMED, f"{_ASSUMED}, assumed; set it with --availability"


def _groups(graph: Any, args: argparse.Namespace) -> list[tuple[Any, float]]:
    groups = []
    for text, *links in args.group:
        chance = number_or_name(text)
        if isinstance(chance, str) or not links:
            raise nd.InputError("--group takes a number and then links, such as 0.999 A,B A,C")
        groups.append((typed_links(graph, [links]), chance))
    return groups


def _rated(down: float) -> dict[str, float]:
    return {
        "availability": 1 - down,
        "unavailability": down,
        "minutes_down_a_year": down * MINUTES_A_YEAR,
    }


def _run(args: argparse.Namespace) -> int:
    graph = open_network(args)
    network, hubs = Network(graph, quiet=True), _hubs(graph, args)
    links, source = _link_availability(network, args)
    nodes, name = args.node_availability, links if isinstance(links, str) else "availability"
    if nodes is None and _carried(name, network.node_data):
        nodes = name
    options = {name: getattr(args, name) for name in ("threads", "memory", "timeout")}
    options.update(nodes=nodes, groups=_groups(graph, args))
    sizes = None
    if args.outages or args.loads:
        sizes = nd.outage_sizes(graph, hubs, links, args.loads or 1, **options)
    whole = _rated(nd.unreliability(graph, nd.SpanningConnected(), links, **options))
    down = nd.site_unavailability(graph, hubs, links, **options)
    sites = [(node, _rated(down[node])) for node in sorted(down, key=lambda node: -down[node])]
    if args.json:
        result = {"links": source, "nodes": nodes, "hubs": hubs, "network": whole}
        result["sites"] = [{"site": node, **rated} for node, rated in sites]
        if sizes is not None:
            result["outages"] = [{"load": load, "chance": chance} for load, chance in sizes.items()]
        print(json.dumps(plain(result)))
        return Exit.SUCCESS
    print(f"Links   {source}")
    print(f"Nodes   {'never fail' if nodes is None else repr(nodes)}")
    if args.group:
        print(f"Groups  {counted(len(args.group), 'shared risk')}")
    print(f"Hubs    {listing(hubs, 20)}")
    _print_table("Network", "Availability", [_row("all nodes connected", whole)])
    _print_table("Site", "Availability", [_row(str(node), rated) for node, rated in sites])
    if sizes is not None:
        rows = [(cost_text(load), f"{p:.6g}", p * MINUTES_A_YEAR) for load, p in sizes.items()]
        _print_table("Load cut off", "Chance", rows, "Minutes a year")
    return Exit.SUCCESS


def _row(name: str, rated: dict[str, float]) -> tuple[str, str, float]:
    return name, f"{rated['availability']:.12f}", rated["minutes_down_a_year"]


def _print_table(
    first: str, second: str, rows: list[tuple[str, str, float]], third: str = "Minutes down a year"
) -> None:
    width = max(20, *(len(row[0]) for row in rows))
    print(f"\n{first:{width}}  {second:>14}  {third:>19}")
    for name, chance, minutes in rows:
        shown = f"{minutes:,.2f}" if minutes >= 1 else f"{minutes:.3g}"
        print(f"{name:{width}}  {chance:>14}  {shown:>19}")
