"""Real and synthetic networks to try things on. They come with the `topohub` package, offline.

Nodes go by their names and have `pos`. Each link has a `length`, in km or, where positions are
pixels, in pixels. It also has topohub's own `dist`, which takes every position for degrees.
"""

from __future__ import annotations

import json
from importlib import resources
from typing import Any

import networkx as nx

from netdesign.errors import listing, suggestion
from netdesign.model.geometry import add_lengths
from netdesign.model.naming import unique_names
from zdd_core import InputError, InputTypeError, whole_number

_FOLDERS = {"sndlib": "sndlib", "zoo": "topozoo"}


def names(collection: str = "sndlib") -> list[str]:
    """The names of the built-in networks of one collection.

    Parameters
    ----------
    collection : {"sndlib", "zoo"}
        SNDlib, or the Internet Topology Zoo.

    Returns
    -------
    list of str

    Raises
    ------
    InputError
        If the collection is unknown.

    Examples
    --------
    >>> import netdesign as nd
    >>> "polska" in nd.datasets.names()
    True
    """
    if collection not in _FOLDERS:
        raise InputError(f"unknown collection {collection!r}: use 'sndlib' or 'zoo'")
    return _listed(_FOLDERS[collection])


def available() -> dict[str, list[str]]:
    """The names of all the built-in networks.

    Returns
    -------
    dict
        From each collection to its `names`.

    Examples
    --------
    >>> import netdesign as nd
    >>> list(nd.datasets.available())
    ['sndlib', 'zoo']
    """
    return {collection: names(collection) for collection in _FOLDERS}


def sndlib(name: str) -> Any:
    """One of SNDlib's 26 networks, with its (source, target, value) in `graph["demands"]`.

    topohub keeps one demand for each pair, so where SNDlib lists a pair twice there are fewer:
    ta1 has 326 of 396. `read` gives them all, from SNDlib's own file.

    Parameters
    ----------
    name : str
        One of `names()`.

    Returns
    -------
    networkx graph

    Raises
    ------
    InputError
        If the name is unknown. It suggests the nearest.

    Examples
    --------
    >>> import netdesign as nd
    >>> nd.datasets.sndlib("polska").number_of_edges()
    18
    """
    return _load("sndlib", name, "SNDlib network")


def zoo(name: str) -> Any:
    """A network of the Internet Topology Zoo, as topohub has reduced it.

    Most lack some of the Zoo's nodes or links: Cynet has 4 nodes of 30. `read` gives the whole
    network, from the Zoo's own GML or GraphML file.

    Parameters
    ----------
    name : str
        One of `names("zoo")`.

    Returns
    -------
    networkx graph

    Raises
    ------
    InputError
        If the name is unknown. It suggests the nearest.

    Examples
    --------
    >>> import netdesign as nd
    >>> len(nd.datasets.zoo("Abilene"))
    11
    """
    return _load("topozoo", name, "Topology Zoo network")


def gabriel(nodes: int, index: int = 0) -> Any:
    """One of topohub's ten synthetic long-haul networks with this many nodes.

    Parameters
    ----------
    nodes : int
        The size, such as 25, 50 or 100.
    index : int
        Which of the ten, from 0.

    Returns
    -------
    networkx graph

    Raises
    ------
    InputError
        If there is none of that size. It lists the sizes.

    Examples
    --------
    >>> import netdesign as nd
    >>> len(nd.datasets.gabriel(25))
    25
    """
    sizes = sorted(map(int, _listed("gabriel")))
    if whole_number(nodes, "nodes") not in sizes:
        raise InputError(f"no Gabriel graph has {nodes} nodes; sizes are {listing(sizes, 99)}")
    number = str(whole_number(index, "index"))
    return _load(f"gabriel/{int(nodes)}", number, "Gabriel graph", geographical=False)


def _folder(folder: str) -> Any:
    return resources.files("topohub").joinpath("data").joinpath(folder)


def _listed(folder: str) -> list[str]:
    files = (entry.name for entry in _folder(folder).iterdir())
    return sorted({name.partition(".")[0] for name in files if name[0] not in "._"})


def _load(folder: str, name: str, kind: str, geographical: bool | None = None) -> Any:
    if not isinstance(name, str):
        raise InputTypeError(f"the name of a {kind} must be text, not {name!r}")
    known = _listed(folder)
    if name not in known:
        hint = suggestion(name, known) or f"; there are {listing(known, 26)}"
        raise InputError(f"unknown {kind} {name!r}{hint}")
    data = json.loads(_folder(folder).joinpath(f"{name}.json").read_bytes())
    labels = unique_names({str(v["id"]): str(v.get("name", v["id"])) for v in data["nodes"]})
    graph: Any = nx.MultiGraph(name=name) if data["multigraph"] else nx.Graph(name=name)
    for node in data["nodes"]:
        graph.add_node(labels[str(node["id"])], pos=tuple(node["pos"]))
    for link in data["edges"]:
        graph.add_edge(labels[str(link["source"])], labels[str(link["target"])], dist=link["dist"])
    if demands := data["graph"].get("demands"):
        graph.graph["demands"] = [
            (labels[source], labels[target], value)
            for source, row in demands.items()
            for target, value in row.items()
        ]
    add_lengths(graph, geographical)
    return graph
