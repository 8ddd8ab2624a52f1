"""GraphML, read here rather than by networkx so that every fault has a line number."""

import json
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from netdesign.io.readers.draft import Draft
from netdesign.io.readers.fault import Fault, number
from netdesign.io.readers.markup import Element, typed


def _typed(key: Element, element: Element) -> Any:
    return typed(key.attributes.get("attr.type", "string"), element.text, _name(key), element.line)


def _edges(parent: Element, default: bool) -> Iterator[tuple[Element, bool]]:
    """Each edge, and whether it is directed: a nested graph has a default of its own."""
    if parent.tag == "graph" and "edgedefault" in parent.attributes:
        default = parent.attribute("edgedefault").lower() == "directed"
    for child in parent.children:
        if child.tag == "edge":
            yield child, child.attributes.get("directed", str(default)).lower() in ("true", "1")
        if child.tag != "data":
            yield from _edges(child, default)


def _name(key: Element) -> str:
    return key.attributes.get("attr.name") or key.attribute("id")


def parse(root: Element) -> Draft:
    keys = {key.attribute("id"): key for key in root.each("key")}
    defaults = [(key, default) for key in keys.values() for default in key.each("default")]

    def data_of(element: Element) -> dict[str, Any]:
        data = {
            _name(key): _typed(key, default)
            for key, default in defaults
            if default.text and key.attributes.get("for", "all") in (element.tag, "all")
        }
        for entry in element.each("data"):
            key = keys.get(entry.attribute("key"))
            if key is None:
                raise Fault(f"no <key> defines {entry.attribute('key')!r}", entry.line)
            if entry.text and not entry.children:
                data[_name(key)] = _typed(key, entry)
            for label in (*entry.below("NodeLabel"), *entry.below("EdgeLabel")):  # yEd
                if label.text:
                    data.setdefault("label", label.text)
            for place in entry.below("Geometry"):
                data["x"] = number(place.attribute("x"), "x", place.line)
                data["y"] = -number(place.attribute("y"), "y", place.line)
        return data

    graph = root.child("graph")
    if len(root.each("graph")) > 1:
        raise Fault("the file holds more than one graph", root.each("graph")[1].line)
    for hyperedge in graph.below("hyperedge"):
        raise Fault("hyperedges are not links", hyperedge.line)
    draft, groups = Draft(["GraphML"], attributes=data_of(graph)), set()
    for node in graph.below("node"):
        data = data_of(node)
        label = data.pop("label", data.get("name"))
        draft.add_node(node.attribute("id"), data, node.line, None if label is None else str(label))
        if node.each("graph"):
            groups.add(node.attribute("id"))
    draft.directed, one_way = graph.attributes.get("edgedefault") == "directed", []
    for edge, directed in _edges(graph, False):
        data, ends = data_of(edge), [edge.attribute("source"), edge.attribute("target")]
        if "id" in edge.attributes:
            data.setdefault("id", edge.attribute("id"))
        # yEd calls every graph directed; what its user sees is the arrows.
        if directed and (arrows := next(edge.below("Arrows"), None)):
            back, forth = (arrows.attributes.get(e, "none") != "none" for e in ("source", "target"))
            directed, ends = back != forth, ends[::-1] if back and not forth else ends
        one_way.append(directed)
        draft.add_link(ends[0], ends[1], data, edge.line)
    draft.orient(one_way)
    draft.drop_groups(groups)
    with suppress(KeyError, TypeError, ValueError, RecursionError):  # as a design is written
        draft.attributes["units"] = dict(json.loads(draft.attributes["units"]))
    if "crs" in draft.attributes:  # OSMnx
        draft.geographical = "4326" in str(draft.attributes["crs"]) or None
        draft.add_units({"length": "m"} if any("osmid" in d for _, d in draft.records()) else {})
    return draft
