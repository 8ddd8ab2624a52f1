"""Open the network that a command names, and find its nodes and links from typed names."""

import argparse
import csv
import os
from collections.abc import Sequence
from typing import Any

from netdesign.errors import suggestion
from netdesign.io import datasets
from netdesign.io.readers import read
from netdesign.model.network import Link, Network, Node
from netdesign.model.weights import Weight, link_values
from zdd_core import Error, InputError

_COLLECTIONS = {"sndlib": datasets.sndlib, "zoo": datasets.zoo}
_READ_OPTIONS = ("format", "directed", "merge", "header", "sheet", "decimal", "encoding")


def add_network(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("network", metavar="NETWORK", help="a file, sndlib:NAME or zoo:NAME")
    group = parser.add_argument_group("reading a file")
    add = group.add_argument
    add("--directed", action="store_true", default=None, help="links are arcs")
    add("--undirected", dest="directed", action="store_false", default=None, help="they are not")
    add("--merge", action="store_true", help="keep one link for each pair of nodes")
    add("--source", metavar="COLUMN", help="a table's first end column, by name or from 0")
    add("--target", metavar="COLUMN", help="and its second")
    add("--no-header", dest="header", action="store_false", default=None, help="row 1 is a link")
    add("--sheet", help="a workbook's sheet")
    add("--decimal", metavar="MARK", help="'.' or ','")
    add("--encoding", help="such as cp1250")
    add("--format", help="default: told from the content")


def open_network(args: argparse.Namespace) -> Any:
    collection, colon, name = args.network.partition(":")
    if colon and collection in _COLLECTIONS:
        graph = _COLLECTIONS[collection](name)
        return graph.to_directed() if args.directed else graph
    source, target = (int(c) if c and c.isdecimal() else c for c in (args.source, args.target))
    options = {option: getattr(args, option) for option in _READ_OPTIONS}
    graph = read(args.network, source=source, target=target, **options)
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


def chosen_weight(graph: Any, args: argparse.Namespace, *, prefer_cost: bool = False) -> Weight:
    network = Network(graph, quiet=True)
    if args.weight is not None:
        link_values(network, args.weight)
        return args.weight
    usable = usable_weights(network)
    order = ("cost", "weight", "length") if prefer_cost else ("weight", "length", "cost")
    return next((name for name in order if name in usable), 1)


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
