"""GraphML, read here rather than by networkx so that every fault has a line number."""

from typing import Any

from netdesign.io.readers.draft import Draft, Fault, number
from netdesign.io.readers.markup import Element


def _typed(key: Element, element: Element) -> Any:
    kind, text = key.attributes.get("attr.type", "string"), element.text
    if kind == "boolean":
        return text.lower() in ("true", "1")
    if kind not in ("int", "long", "integer", "float", "double"):
        return text
    if text.lower().lstrip("+-") in ("nan", "inf", "infinity"):
        return float(text)
    return number(text, _name(key), element.line)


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
            for label in entry.below("NodeLabel"):  # yEd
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
    draft = Draft(attributes=data_of(graph))
    for node in graph.below("node"):
        data = data_of(node)
        label = data.pop("label", data.get("name"))
        draft.add_node(node.attribute("id"), data, node.line, None if label is None else str(label))
    default = draft.directed = graph.attributes.get("edgedefault") == "directed"
    for place, edge in enumerate(graph.below("edge")):
        directed = edge.attributes.get("directed", str(default)).lower() in ("true", "1")
        if place and directed != draft.directed:
            raise Fault("directed and undirected links are mixed", edge.line)
        draft.directed = directed
        data = data_of(edge)
        if "id" in edge.attributes:
            data.setdefault("id", edge.attribute("id"))
        draft.add_link(edge.attribute("source"), edge.attribute("target"), data, edge.line)
    return draft
