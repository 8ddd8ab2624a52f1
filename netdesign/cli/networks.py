"""Open the network that a command names, and find its nodes and links from typed names."""

import argparse
import csv
import os
import sys
import unicodedata
from collections.abc import Sequence
from typing import Any

import networkx as nx

from netdesign.cli.shell import complain, number, path
from netdesign.errors import counted, listing, suggestion
from netdesign.io import datasets
from netdesign.io.proposals import candidate_links
from netdesign.model.geometry import position
from netdesign.model.network import Link, Network, Node
from netdesign.model.pairs import links_with
from netdesign.model.weights import Weight, link_values
from zdd_core import Error, InputError

_COLLECTIONS = {"sndlib": datasets.sndlib, "zoo": datasets.zoo}
_READ_OPTIONS = "format directed merge header sheet decimal encoding nodes snap split crs layer"
_USUAL_WEIGHTS = ("weight", "length", "cost")


def add_network(parser: argparse.ArgumentParser, *, proposing: bool = False) -> None:
    """The command for `proposing` links has no other use for --to and --within."""
    name = "SITES" if proposing else "NETWORK"
    parser.add_argument("network", type=path, metavar=name, help="a file, sndlib:NAME or zoo:NAME")
    add = parser.add_argument_group("proposing links (as is done for sites alone)").add_argument
    add("--nearest", type=_count, metavar="N", help="to each site's N nearest, or all (default: 4)")
    hubs = ["--to"] * proposing + ["--link-to"]
    add(*hubs, dest="link_to", nargs="+", metavar="NAME", help="also from each site to these")
    longest = ["--within"] * proposing + ["--longest"]
    add(*longest, dest="longest", type=number, metavar="KM", help="leave out longer links")
    add("--detour", type=number, metavar="FACTOR", help="a link's length over its distance")
    add("--cost-per-km", type=_price, metavar="PRICE", help="such as 40000, or €40000")
    group = parser.add_argument_group("reading a file")
    add = group.add_argument
    add(
        "--nodes",
        type=path,
        metavar="FILE",
        help="a table of sites, or a sheet of the same workbook",
    )
    add("--no-nodes", dest="nodes", action="store_false", default=None, help="read no such sheet")
    add("--directed", action="store_true", default=None, help="links are arcs")
    add("--undirected", dest="directed", action="store_false", default=None, help="they are not")
    add("--merge", action="store_true", help="keep one link for each pair of nodes")
    add("--source", metavar="COLUMN", help="a table's first end column, by name or from 0")
    add("--target", metavar="COLUMN", help="and its second")
    add("--header", action="store_true", default=None, help="row 1 names the columns")
    add("--no-header", dest="header", action="store_false", default=None, help="row 1 is a link")
    add("--sheet", help="a workbook's sheet")
    add("--decimal", metavar="MARK", help="'.' or ','")
    add("--encoding", help="such as cp1250")
    add("--snap", type=float, default=1, metavar="METRES", help="ends this near are one node")
    add("--split", action="store_true", help="cut a map's lines where they share a vertex")
    add("--crs", metavar="SYSTEM", help="of a map's or a table's x and y, such as EPSG:25832")
    add("--layer", action="append", metavar="NAME", help="a layer or KML folder; may be repeated")
    add("--format", help="default: told from the content")


def _count(text: str) -> int:
    if text != "all" and not text.isdecimal():
        raise argparse.ArgumentTypeError(f"{text!r} is neither a whole number nor 'all'")
    return sys.maxsize if text == "all" else int(text)


def _price(text: str) -> tuple[float, str]:
    """The amount, and the currency's sign if it has one."""
    sign = "".join(mark for mark in text if unicodedata.category(mark) == "Sc")[:1]
    return number(text.strip(sign)), sign


def open_network(args: argparse.Namespace, *, proposing: bool = False) -> Any:
    """The graph, with proposed links if it has only sites or an option asks for them. `args.draft`
    then tells how its file was read, or is None for a built-in one. `args.proposal` says
    what was proposed, if anything."""
    graph, args.proposal = _read(args), None
    price, sign = args.cost_per_km or (None, "")
    options = {"nearest": args.nearest, "within": args.longest, "detour": args.detour}
    options.update(to=args.link_to and typed_nodes(graph, args.link_to), cost_per_km=price)
    options = {name: value for name, value in options.items() if value is not None}
    alone = not graph.size() and any(position(data) for _, data in graph.nodes(data=True))
    if not (proposing or alone or options):
        return graph
    linked = candidate_links(graph, **options)
    if sign:
        units = linked.graph["units"] = {"cost": sign, **linked.graph.get("units", {})}
        if units["cost"] != sign:
            raise InputError(f"--cost-per-km is in {sign}, but the file's costs in {units['cost']}")
    if not proposing:
        links = counted(linked.size() - graph.size(), "link")
        args.proposal = (
            f"{os.path.basename(args.network)} has {'only sites' if alone else 'its own links'}. "
            f"This run proposed {links} between neighbours{'' if alone else ' as well'}, as "
            "netdesign links does, and its results hold among those candidates."
        )
        complain(args.proposal)
    return linked


def _read(args: argparse.Namespace) -> Any:
    from netdesign.io.readers.formats import Options, read_with

    collection, colon, name = args.network.partition(":")
    if colon and collection in _COLLECTIONS:
        if args.nodes:
            raise InputError(f"--nodes goes with a file, not with {args.network}")
        graph, args.draft = _COLLECTIONS[collection](name), None
        return graph.to_directed() if args.directed else graph
    source, target = (int(c) if c and c.isdecimal() else c for c in (args.source, args.target))
    given = {option: getattr(args, option) for option in _READ_OPTIONS.split()}
    graph, args.draft = read_with(args.network, Options(source=source, target=target, **given))
    graph.graph.setdefault("name", os.path.basename(args.network))
    return graph


def usable_weights(network: Network) -> list[str]:
    """The attributes that are a finite number on every link."""
    usable = []
    for name in network.link_data[0] if network.links else ():
        try:
            if isinstance(name, str) and link_values(network, name):
                usable.append(name)
        except Error:
            continue
    return usable


def _exists(data: dict[str, Any], args: argparse.Namespace) -> bool:
    """Whether `--existing` marks a link with these attributes."""
    column = getattr(args, "existing", None)
    if column is None:
        return False
    mark = data.get(column, data.get(column.lower()))
    return bool(links_with(nx.Graph([(0, 1, {column: mark})]), column))


def _gap(name: str, args: argparse.Namespace) -> str | None:
    """Where the file gives the attribute, but not as a number on every link: the first such row."""
    draft = getattr(args, "draft", None)
    if draft is None or not any(name in data for _, data in draft.records()):
        return None
    for tail, head, data, line, _ in draft.links:
        value = data.get(name)
        if (not isinstance(value, int | float) or value - value != 0) and not _exists(data, args):
            where = args.network if line is None else f"{args.network}, line {line}"
            fault = "missing" if value is None else f"{value!r:.40}, not a number,"
            return f"{where}: {name!r} is {fault} on {draft.labels[tail], draft.labels[head]}"
    return None


def _named_weight(network: Network, args: argparse.Namespace) -> Weight:
    if args.weight in ("1", "links") and not any(args.weight in d for d in network.link_data):
        return 1
    try:
        link_values(network, args.weight)
    except InputError:
        if gap := _gap(args.weight, args) or _gap(args.weight.lower(), args):
            raise InputError(gap) from None
        raise
    return str(args.weight)


def chosen_weight(graph: Any, args: argparse.Namespace, *, prefer_cost: bool = False) -> Weight:
    """The weight that `--weight` names, or else the first usual one that every link has. Where
    there was a choice, standard error says so."""
    from netdesign.io.readers.columns import is_price

    network = Network(graph, quiet=True)
    if args.weight is not None:
        return _named_weight(network, args)
    present = dict.fromkeys(n for data in network.link_data for n in data if isinstance(n, str))
    prices = [name for name in present if name != "cost" and is_price(name)]
    order = list(_USUAL_WEIGHTS)
    if prefer_cost:
        order = ["cost", *prices, "weight", "length"]
    elif getattr(getattr(args, "draft", None), "derived_length", False):
        order = ["weight", "cost", "length"]  # the table's own columns come first
    usable = usable_weights(network)
    chosen = next((name for name in order if name in usable), None)
    passed = order[: order.index(chosen)] if chosen else order + prices
    gaps = [gap for name in passed if (gap := _gap(name, args))]
    if gaps and (prefer_cost or (chosen is None and getattr(args, "budget", None) is not None)):
        raise InputError(f"{gaps[0]}. Mend that, or give --weight: a name, or 1 to count links")
    usual = dict.fromkeys(order + prices)
    others = [name for name in (usual if chosen else usable) if name in usable and name != chosen]
    remarks = [f"--weight could also take {listing(others)}"] if others else []
    for name in usual:
        if name in present and name not in usable:
            remarks.append(_gap(name, args) or f"some links have no {name!r}")
    if remarks or (chosen is None and getattr(args, "budget", None) is not None):
        choice = f"the weight is {chosen!r}" if chosen else "each link counts as 1"
        complain("; ".join([choice, *remarks]))
    return chosen or 1


def _split(text: str) -> list[str]:
    return [
        name.strip()
        for name in next(csv.reader([text.replace("\n", " ")], skipinitialspace=True), [])
    ]


def _node(names: dict[str, Node], name: str) -> Node:
    if name not in names:
        raise InputError(f"unknown node {name!r}{suggestion(name, names)}")
    return names[name]


def typed_nodes(graph: Any, words: Sequence[str]) -> list[Node]:
    """Each word is a node's name, or several with commas between them."""
    names = {str(node): node for node in graph}
    typed = [name for word in words for name in ([word] if word in names else _split(word))]
    return [_node(names, name) for name in typed]


def typed_links(graph: Any, mentions: Sequence[Sequence[str]]) -> list[Link]:
    """Each mention is the words after one option: "U,V" or "U,V,KEY" for each link, or U V."""
    names = {str(node): node for node in graph}
    links = []
    for words in mentions:
        for parts in [list(words)] if words[0] in names else map(_split, words):
            if len(parts) not in (2, 3):
                raise InputError(f"a link is U,V or U,V,KEY, not {','.join(parts)!r}")
            ends = _node(names, parts[0]), _node(names, parts[1])
            keys = {str(key): key for key in graph.get_edge_data(*ends, default=())}
            links.append((*ends, *(keys.get(key, key) for key in parts[2:])))
    return links
