"""Node-link JSON, as networkx, D3 and topohub write it."""

import json
import re
from typing import Any

from netdesign.io.readers.draft import MAX_DEPTH, Draft, Fault

_STRUCTURE = re.compile(r'"[^"\\]*(?:\\.[^"\\]*)*"?|[\[\]{}]')


def _load(text: str) -> Any:
    depth = 0
    for match in _STRUCTURE.finditer(text):
        depth += (match[0] in "[{") - (match[0] in "]}")
        if depth > MAX_DEPTH:
            line = text.count("\n", 0, match.start()) + 1
            raise Fault(f"the JSON is nested deeper than the limit of {MAX_DEPTH}", line)
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        raise Fault(f"the JSON is broken or cut off: {error.msg}", error.lineno) from None
    except ValueError as error:
        raise Fault(f"the JSON is broken: {error}") from None


def _name(value: Any, what: str) -> Any:
    if value is None or isinstance(value, dict) or value != value:
        raise Fault(f"{what} is missing, or is not a name")
    return tuple(_name(part, what) for part in value) if isinstance(value, list) else value


def _objects(document: dict[str, Any], key: str) -> list[dict[str, Any]]:
    entries = document.get(key)
    if not isinstance(entries, list) or not all(isinstance(entry, dict) for entry in entries):
        raise Fault(f'node-link JSON needs "{key}": a list of objects')
    return entries


def parse(text: str) -> Draft:
    document = _load(text)
    if not isinstance(document, dict) or ("links" in document) == ("edges" in document):
        raise Fault('node-link JSON is an object with "nodes", and either "links" or "edges"')
    attributes = document.get("graph")
    draft = Draft(
        attributes=attributes if isinstance(attributes, dict) else {},
        directed=document.get("directed") in (True, "true"),
        multi=document.get("multigraph") in (True, "true"),
    )
    if draft.attributes.get("coordinates") == "pixel":
        draft.geographical = False
    nodes = _objects(document, "nodes")
    # Serial numbers are not names; where every node also has a name, it goes by that.
    named = all(
        str(node.get("id", 0)).isdigit() and isinstance(node.get("name", node.get("label")), str)
        for node in nodes
    )
    for place, data in enumerate(nodes):
        node = _name(data.pop("id", place), f"the id of node {place + 1}")
        draft.add_node(node, data, None, data.get("name", data.get("label")) if named else None)
    for place, data in enumerate(
        _objects(document, "links" if "links" in document else "edges"), 1
    ):
        tail, head = (
            _name(data.pop(e, None), f"the {e} of link {place}") for e in ("source", "target")
        )
        key = data.pop("key", None) if draft.multi else None
        draft.add_link(tail, head, data, None, key if key is None else _name(key, "a link's key"))
    demands = draft.attributes.get("demands")
    if isinstance(demands, dict) and all(isinstance(row, dict) for row in demands.values()):
        names = {str(node): label for node, label in draft.labels.items()}
        draft.attributes["demands"] = [
            (names.get(source, source), names.get(target, target), value)
            for source, row in demands.items()
            for target, value in row.items()
        ]
    return draft
