"""GEXF of any version, read here rather than by networkx so that every fault has a line number."""

from typing import Any

from netdesign.io.readers.draft import Draft
from netdesign.io.readers.fault import Fault, number
from netdesign.io.readers.markup import Element, typed
from netdesign.model.network import warn

_Declared = dict[tuple[str, str], Element]  # by "node" or "edge", and id
_TIMES = {"start", "end", "startopen", "endopen", "timestamp", "timestamps", "intervals"}


def _values(element: Element, declared: _Declared, changing: dict[str, int]) -> dict[str, Any]:
    """An attribute with several values gets the last, and a line in `changing`."""

    def value_of(key: Element, text: str, line: int) -> dict[str, Any]:
        name = key.attribute("id")
        title = name if name == "weight" else key.attributes.get("title") or name
        if not text or title == "networkx_key":
            return {}
        return {title: typed(key.attributes.get("type", "string"), text, title, line)}

    defaults: dict[str, Any] = {}
    for (kind, _), key in declared.items():
        for default in key.each("default") if kind == element.tag else ():
            defaults |= value_of(key, default.text, default.line)
    data: dict[str, Any] = {}
    for entry in (v for group in element.each("attvalues") for v in group.each("attvalue")):
        name = entry.attributes.get("for") or entry.attribute("id")
        if (element.tag, name) not in declared:
            raise Fault(f"no <attribute> defines {name!r}", entry.line)
        found = value_of(declared[element.tag, name], entry.attribute("value"), entry.line)
        for title, value in found.items():
            if title in data and data[title] != value:
                changing.setdefault(title, entry.line)
        data |= found
    return defaults | data


def parse(root: Element) -> Draft:
    graph = root.child("graph")
    weight = Element("attribute", {"id": "weight", "type": "double"}, 0)  # needs no declaring
    declared = {("edge", "weight"): weight} | {
        (group.attributes.get("class", "node"), entry.attribute("id")): entry
        for group in graph.each("attributes")
        for entry in group.each("attribute")
    }
    draft, groups = Draft(["GEXF"]), set()
    changing: dict[str, int] = {}
    for node in graph.below("node"):
        data = _values(node, declared, changing)
        for place in node.each("position"):
            for axis in "xy":
                data.setdefault(axis, number(place.attribute(axis), axis, place.line))
        label = node.attributes.get("label", "").strip()
        draft.add_node(node.attribute("id"), data, node.line, label)
        if node.each("nodes"):
            groups.add(node.attribute("id"))
    default = graph.attributes.get("defaultedgetype", "undirected")
    draft.directed, one_way = default == "directed", []
    for edge in graph.below("edge"):
        data = {
            key: edge.attributes[key] for key in ("id", "label", "kind") if key in edge.attributes
        }
        if "weight" in edge.attributes:
            data["weight"] = typed("double", edge.attribute("weight"), "weight", edge.line)
        one_way.append(edge.attributes.get("type", default) == "directed")
        ends = edge.attribute("source"), edge.attribute("target")
        draft.add_link(*ends, data | _values(edge, declared, changing), edge.line)
    for title, line in changing.items():
        warn(f"line {line}: {title!r} changes with time, and the last value listed is taken")
    if any(edge.each("spells") or _TIMES & edge.attributes.keys() for edge in graph.below("edge")):
        warn("the network changes with time, and the links of all times are read")
    draft.orient(one_way)
    draft.drop_groups(groups)
    draft.weigh_the_rest()
    return draft
