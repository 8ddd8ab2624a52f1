"""Node-link JSON, as networkx, D3 and topohub write it."""

from typing import Any

from netdesign.io.readers.documents import objects
from netdesign.io.readers.draft import Draft
from netdesign.io.readers.fault import Fault, flag


def _name(value: Any, what: str) -> Any:
    if value is None or isinstance(value, dict) or value != value:
        raise Fault(f"{what} is missing, or is not a name")
    return tuple(_name(part, what) for part in value) if isinstance(value, list) else value


def _end(value: Any, what: str) -> Any:
    """D3 puts the node itself in place of its id, once it has laid the graph out."""
    return _name(value.get("id", value.get("index")) if isinstance(value, dict) else value, what)


def parse(document: dict[str, Any]) -> Draft:
    if ("links" in document) == ("edges" in document):
        raise Fault('node-link JSON is an object with "nodes", and either "links" or "edges"')
    attributes = document.get("graph")
    draft = Draft(
        ["node-link JSON"],
        attributes=attributes if isinstance(attributes, dict) else {},
        directed=flag(document.get("directed"), "directed"),
        multi=flag(document.get("multigraph"), "multigraph"),
    )
    if (system := draft.attributes.get("coordinates")) in ("pixel", "geographical"):
        draft.geographical = system == "geographical"
    nodes = objects(document, "nodes")
    # Serial numbers are not names; where every node also has a name, it goes by that.
    named = all(
        str(node.get("id", 0)).isdigit() and isinstance(node.get("name", node.get("label")), str)
        for node in nodes
    )
    for place, data in enumerate(nodes):
        node = _name(data.pop("id", place), f"the id of node {place + 1}")
        draft.add_node(node, data, None, data.get("name", data.get("label")) if named else None)
    for place, data in enumerate(objects(document, "links" if "links" in document else "edges"), 1):
        ends = ("from", "to") if "from" in data and "source" not in data else ("source", "target")
        tail, head = (_end(data.pop(e, None), f"the {e} of link {place}") for e in ends)
        key = data.pop("key", None) if draft.multi else None
        draft.add_link(tail, head, data, None, key if key is None else _name(key, "a link's key"))
    draft.find_ends({str(node): node for node in draft.nodes})
    if len(by_label := {str(label): node for node, label in draft.labels.items()}) == len(nodes):
        draft.find_ends(by_label)
    if not any(str(node).isdigit() for node in draft.nodes):  # D3 counts the nodes from 0
        draft.find_ends({str(place): node for place, node in enumerate(draft.nodes)})
    demands = draft.attributes.get("demands")
    if isinstance(demands, dict) and all(isinstance(row, dict) for row in demands.values()):
        names = {str(node): label for node, label in draft.labels.items()}
        draft.attributes["demands"] = [
            (names.get(source, source), names.get(target, target), value)
            for source, row in demands.items()
            for target, value in row.items()
        ]
    return draft
