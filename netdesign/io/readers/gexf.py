"""GEXF of any version, read here rather than by networkx so that every fault has a line number."""

from typing import Any

from netdesign.io.readers.draft import Draft
from netdesign.io.readers.fault import Fault, number
from netdesign.io.readers.markup import Element, typed


def parse(root: Element) -> Draft:
    graph = root.child("graph")
    declared = {
        (group.attributes.get("class", "node"), entry.attribute("id")): entry
        for group in graph.each("attributes")
        for entry in group.each("attribute")
    }
    defaults = [(kind, key, d) for (kind, _), key in declared.items() for d in key.each("default")]

    def data_of(element: Element) -> dict[str, Any]:
        given = [(key, d.text, d.line) for kind, key, d in defaults if kind == element.tag]
        for value in (v for group in element.each("attvalues") for v in group.each("attvalue")):
            name = value.attributes.get("for") or value.attribute("id")
            if (element.tag, name) not in declared:
                raise Fault(f"no <attribute> defines {name!r}", value.line)
            given.append((declared[element.tag, name], value.attribute("value"), value.line))
        data = {}
        for key, text, line in given:
            title = key.attributes.get("title") or key.attribute("id")
            if text and title != "networkx_key":
                data[title] = typed(key.attributes.get("type", "string"), text, title, line)
        return data

    draft, groups = Draft(["GEXF"]), set()
    for node in graph.below("node"):
        data = data_of(node)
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
        draft.add_link(*ends, data | data_of(edge), edge.line)
    draft.orient(one_way)
    draft.drop_groups(groups)
    return draft
