"""SNDlib's native and XML formats, which give the same graph."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from netdesign.io.readers.draft import Draft
from netdesign.io.readers.fault import Fault, number
from netdesign.io.readers.markup import Element
from netdesign.model.network import warn

_SECTION = re.compile(r"([A-Za-z_]+)\s*\((.*)")
# After its name, a node may have coordinates, and then lists of hardware options.
_NODE = re.compile(r"(?: \( (?:([^ ()]+) ([^ ()]+) )?\)(?: \(.*\))?)?")
_PRICES = ("installed_capacity", "installed_cost", "routing_cost", "setup_cost")
_Line = tuple[int, list[str]]


class _Demand(NamedTuple):
    ends: tuple[str, str]
    unit: float
    value: float
    longest: float | None  # in links
    paths: list[list[str]]  # the ids of each one's links
    line: int


def _link_data(
    name: str, prices: list[float], modules: list[tuple[float, float]]
) -> dict[str, Any]:
    """`cost` is the least that makes the link usable, and `capacity` what it then has."""
    installed, _, _, setup = prices
    cheapest = min(modules, key=lambda module: (module[1], -module[0]), default=(0.0, 0.0))
    capacity, price = (installed, 0.0) if installed else cheapest
    stated = dict(zip(_PRICES, prices, strict=True))
    return {"id": name, **stated, "modules": modules, "cost": setup + price, "capacity": capacity}


def _real(text: str, what: str, line: int) -> float:
    value = number(text, what, line)
    if abs(value) > 1e300:
        raise Fault(f"{what} is too large", line)
    return float(value)


def _finished(draft: Draft, demands: list[_Demand]) -> Draft:
    if not draft.links:
        raise Fault("the file has nodes but no links: it is a demand matrix, not a network")
    for demand in demands:
        for end in demand.ends:
            if end not in draft.nodes:
                raise Fault(f"a demand ends at {end!r}, which is not among the nodes", demand.line)
        draft.attributes.setdefault("demands", []).append(
            (*demand.ends, demand.unit * demand.value)
        )
    limits: dict[str, tuple[list[Any], Any]] = {
        "routing_units": ([demand.unit for demand in demands], 1),
        "max_path_lengths": ([demand.longest for demand in demands], None),
        "admissible_paths": ([demand.paths for demand in demands], []),
    }
    kept = {
        name: given for name, (given, usual) in limits.items() if given.count(usual) < len(given)
    }
    draft.attributes.update(kept)
    if kept:
        words = " and ".join(kept).replace("_", " ")
        warn(f"no constraint is made of the demands' {words}, which are kept in graph.graph")
    return draft


def _sections(text: str) -> Iterator[tuple[str, list[_Line]]]:
    """Each section's entries as words. An entry ends with a line on which its brackets close."""
    name, depth, line = None, 0, 0
    entries: list[_Line] = []
    for line, content in enumerate(text.rstrip().split("\n"), 1):
        content = re.sub(r"(^|\s)#.*", "", content).strip()
        if name is None:
            if not content or content.startswith("?"):
                continue
            match = _SECTION.fullmatch(content)
            if match is None:
                raise Fault(f"a section such as NODES ( was expected, not {content!r:.40}", line)
            name, content, depth, entries = match[1].upper(), match[2], 1, []
        if name == "META" and "=" in content:  # free text, with brackets of its own
            continue
        starts_entry = depth == 1
        depth += content.count("(") - content.count(")")
        if name in ("NODES", "LINKS", "DEMANDS", "ADMISSIBLE_PATHS"):
            words = content.replace("(", " ( ").replace(")", " ) ").split()
            words = words[:-1] if depth == 0 else words
            if not starts_entry:
                entries[-1][1].extend(words)
            elif words:
                entries.append((line, words))
        if depth < 0:
            raise Fault("a ) has no matching (", line)
        if depth == 0:
            yield name, entries
            name = None
    if name is not None:
        raise Fault(f"the file is cut off: section {name} is never closed", line)


def _native_demands(sections: dict[str, list[_Line]]) -> Iterator[_Demand]:
    paths = {
        words[0]: [path.split() for path in re.findall(r"\( ([^()]+) \)", " ".join(words[2:]))]
        for _, words in sections.get("ADMISSIBLE_PATHS", [])
    }
    for line, words in sections.get("DEMANDS", []):
        if len(words) != 8 or words[1:5:3] != ["(", ")"]:
            raise Fault("a demand is: id ( source target ) unit value max_path_length", line)
        unit, value = _real(words[5], "a routing unit", line), _real(words[6], "a demand", line)
        longest = None if words[7].upper() == "UNLIMITED" else _real(words[7], "a length", line)
        yield _Demand((words[2], words[3]), unit, value, longest, paths.get(words[0], []), line)


def _by_name(text: str) -> dict[str, list[_Line]]:
    sections: dict[str, list[_Line]] = {}
    for name, entries in _sections(text):
        sections.setdefault(name, []).extend(entries)
    return sections


def demands(text: str) -> list[_Demand]:
    return list(_native_demands(_by_name(text)))


def parse_native(text: str) -> Draft:
    draft, sections = Draft(["SNDlib"]), _by_name(text)
    if "LINKS" not in sections and "DEMANDS" not in sections:
        raise Fault("the file is cut off: it has no LINKS section", text.rstrip().count("\n") + 1)
    for line, words in sections.get("NODES", []):
        match = _NODE.fullmatch("".join(f" {word}" for word in words[1:]))
        if match is None:
            raise Fault("a node is: name ( longitude latitude )", line)
        place = tuple(_real(word, "a coordinate", line) for word in match.groups() if word)
        draft.add_node(words[0], {"pos": place} if place else {}, line)
    for line, words in sections.get("LINKS", []):
        if len(words) < 11 or len(words) % 2 == 0 or [words[i] for i in (1, 4, 9, -1)] != [*"()()"]:
            raise Fault("a link is: id ( source target ), four numbers, ( capacity cost … )", line)
        values = [_real(word, "a capacity or cost", line) for word in words[5:9] + words[10:-1]]
        modules = list(zip(values[4::2], values[5::2], strict=True))
        draft.add_link(words[2], words[3], _link_data(words[0], values[:4], modules), line)
    return _finished(draft, list(_native_demands(sections)))


def _value(parent: Element, *path: str) -> float:
    for tag in path:
        if not parent.each(tag):
            return 0.0
        parent = parent.child(tag)
    return _real(parent.text, f"<{parent.tag}>", parent.line)


def parse_xml(root: Element) -> Draft:
    def pair(parent: Element, first: str, second: str) -> tuple[float, float]:
        return _value(parent.child(first)), _value(parent.child(second))

    structure = root.child("networkStructure")
    nodes = structure.child("nodes")
    pixels = nodes.attributes.get("coordinatesType") == "pixel"
    draft = Draft(["SNDlib XML"], geographical=False if pixels else None)
    for node in nodes.each("node"):
        places = node.each("coordinates")
        data: dict[str, Any] = {"pos": pair(places[0], "x", "y")} if places else {}
        draft.add_node(node.attribute("id"), data, node.line)
    for link in structure.below("link"):
        prices = [_value(link, "preInstalledModule", tag) for tag in ("capacity", "cost")]
        prices += [_value(link, "routingCost"), _value(link, "setupCost")]
        modules = [pair(module, "capacity", "cost") for module in link.below("addModule")]
        data = _link_data(link.attribute("id"), prices, modules)
        draft.add_link(link.child("source").text, link.child("target").text, data, link.line)
    return _finished(draft, xml_demands(root))


def xml_demands(root: Element) -> list[_Demand]:
    return [
        _Demand(
            (demand.child("source").text, demand.child("target").text),
            _value(demand, "routingUnit") or 1.0,
            _value(demand, "demandValue"),
            _value(demand, "maxPathLength") or None,
            [[link.text for link in p.each("linkId")] for p in demand.below("admissiblePath")],
            demand.line,
        )
        for demand in root.below("demand")
    ]
