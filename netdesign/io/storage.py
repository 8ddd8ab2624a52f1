"""The saved-set file; docs/files.md describes the format."""

from __future__ import annotations

import hashlib
import json
import mmap
import os
import struct
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from netdesign.errors import FileFormatError
from netdesign.io import tagging
from netdesign.io.files import PathLike, accessing, write_atomically
from netdesign.model.network import Network, graph_class
from netdesign.model.weights import Weight, link_values
from netdesign.results.design_set import DesignSet
from zdd_core import InputError, LimitError, Zdd, checkpoint, exact, limits

MAGIC = b"\x89NDSET\r\n"
VERSION = 1
_PREAMBLE = struct.Struct("<8sIQQ")  # magic, version, bytes of description, bytes of nodes
_DIGEST_BYTES = 32
_SLICE = 1 << 24


def save(designs: DesignSet, path: PathLike) -> None:
    network, zdd = designs.network, designs.zdd
    order = network.link_numbers(designs.order)
    fields = _describe(network, order, zdd)
    if designs.ceilings:  # earlier releases pass over this key
        fields["ceilings"] = tagging.encode([_ceiling(network, *each) for each in designs.ceilings])
    description = json.dumps(fields, separators=(",", ":")).encode()
    preamble = _PREAMBLE.pack(MAGIC, VERSION, len(description), zdd.buffer.nbytes)

    def pieces() -> Iterator[Any]:
        digest = hashlib.sha256()
        for piece in [memoryview(preamble + description), *_slices(zdd.buffer)]:
            checkpoint()
            digest.update(piece)
            yield piece
        yield digest.digest()

    write_atomically(path, pieces())


def _slices(view: memoryview) -> list[memoryview]:
    return [view[start : start + _SLICE] for start in range(0, len(view), _SLICE)]


def _kept(value: Any, what: str, name: Any) -> Any:
    try:
        return tagging.encode(value)
    except InputError as error:
        raise InputError(
            f"cannot save {what} {name!r:.80}: {error}. Convert it first, or use pickle."
        ) from None


def _ceiling(network: Network, limit: Any, weight: Weight) -> list[Any]:
    """In types that the file can keep."""
    if isinstance(weight, Mapping):
        weight = dict(zip(network.links, map(exact, link_values(network, weight)), strict=True))
    return [exact(limit), weight if isinstance(weight, str | dict) else exact(weight)]


def _describe(network: Network, order: Sequence[int], zdd: Zdd) -> dict[str, Any]:
    return {
        "directed": network.directed,
        "multigraph": network.multi,
        "attributes": _kept(network.attributes, "the graph's attributes", list(network.attributes)),
        "nodes": [
            [_kept(node, "node", node), _kept(data, "the attributes of node", node)]
            for node, data in zip(network.nodes, network.node_data, strict=True)
        ],
        "links": [
            [*ends, _kept(link[2:], "link", link), _kept(data, "the attributes of link", link)]
            for link, ends, data in zip(network.links, network.ends, network.link_data, strict=True)
        ],
        "hubs": network.hubs,
        "order": list(order),
        "root": zdd.root,
        "levels": zdd.levels,
    }


def load(path: PathLike) -> DesignSet:
    """Open a set that `DesignSet.save` wrote. The file is checked, and nothing in it is run.

    Parameters
    ----------
    path : path
        The file.

    Returns
    -------
    DesignSet
        With its graph, but no `constraint`.

    Raises
    ------
    FileFormatError
        If the file is damaged, is no saved set, or comes from a newer format.
    FileAccessError

    Examples
    --------
    >>> import networkx as nx, netdesign as nd
    >>> nd.solve(nx.cycle_graph(4)).save("ring.nds")
    >>> nd.load("ring.nds").count()
    5
    """
    with accessing(path, "read") as name, open(name, "rb") as file, limits():
        try:
            described, size = _check_preamble(file.read(_PREAMBLE.size), os.path.getsize(name))
            # Mapped, so that the nodes are in memory once, not twice.
            content = memoryview(mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ))
            digest = hashlib.sha256()
            for piece in _slices(content[:-_DIGEST_BYTES]):
                checkpoint()
                digest.update(piece)
            if digest.digest() != content[-_DIGEST_BYTES:]:
                raise InputError("the file is damaged: its checksum does not match")
            start = _PREAMBLE.size + described
            return _rebuild(bytes(content[_PREAMBLE.size : start]), content[start : start + size])
        except InputError as error:
            raise FileFormatError(f"{name}: {error}") from None


def _check_preamble(preamble: bytes, actual: int) -> tuple[int, int]:
    if not MAGIC.startswith(preamble[: len(MAGIC)]):
        raise InputError("this is not a saved design set; networks are opened with read()")
    if len(preamble) < _PREAMBLE.size:
        raise InputError(f"the file is cut off: it has only {actual} bytes")
    _, version, described, size = _PREAMBLE.unpack(preamble)
    if version > VERSION:
        raise InputError(
            f"the file has format version {version}, newer than this netdesign reads "
            f"({VERSION}): upgrade netdesign"
        )
    if version < 1:
        raise InputError("the file is damaged: there is no format version 0")
    expected = _PREAMBLE.size + described + size + _DIGEST_BYTES
    if actual != expected:
        fault = "cut off" if actual < expected else "damaged"
        raise InputError(f"the file is {fault}: it has {actual:,} bytes, not {expected:,}")
    return described, size


def _rebuild(description: bytes, arcs: memoryview) -> DesignSet:
    try:
        fields = json.loads(description)
        graph = graph_class(fields["directed"], fields["multigraph"])()
        graph.graph.update(tagging.decode(fields["attributes"]))
        nodes = dict(enumerate(tagging.decode(node) for node, _ in fields["nodes"]))
        for number, (_, data) in enumerate(fields["nodes"]):
            graph.add_node(nodes[number])
            graph.nodes[nodes[number]].update(tagging.decode(data))
        links = {}
        for number, (tail, head, key, data) in enumerate(fields["links"]):
            links[number] = link = (nodes[tail], nodes[head], *tagging.decode(key))
            graph.add_edge(*link)
            graph.edges[link].update(tagging.decode(data))
        network = Network(graph, quiet=True)
        if (len(network.nodes), len(network.links)) != (len(nodes), len(links)):
            raise ValueError("a node or a link is listed twice")
        network.hubs = [network.node_number(nodes[hub]) for hub in fields["hubs"]]
        order = network.order_of([links[number] for number in fields["order"]])
        zdd = Zdd.from_buffer(len(order), fields["root"], fields["levels"], arcs)
        saved = tagging.decode(fields.get("ceilings")) or ()
        ceilings = [(exact(limit), weight) for limit, weight in saved]
        for _, weight in ceilings:
            link_values(network, weight)
        return DesignSet(network, order, zdd, ceilings=ceilings)
    except (LimitError, MemoryError):
        raise
    except Exception as error:  # whatever a file with a right checksum and wrong content causes
        raise InputError(f"the file's content is invalid: {error}") from None
