"""GNPy's optical networks, as JSON and as a workbook. ROADM sites are the nodes, and a fibre
pair is one link, whatever amplifiers and splices lie along it."""

import re
from collections import Counter, defaultdict, deque
from typing import Any

from netdesign.errors import listing
from netdesign.io.readers import layout, sites, tables
from netdesign.io.readers.cells import Row
from netdesign.io.readers.columns import tidy
from netdesign.io.readers.documents import objects
from netdesign.io.readers.draft import Draft
from netdesign.io.readers.fault import Fault, as_number, is_real
from netdesign.io.readers.options import Options
from netdesign.model.network import warn

_DEFAULT_KM = 80  # GNPy's, for a blank distance
_Onward = dict[str, list[str]]


def _new_draft(name: str) -> Draft:
    return Draft([name], attributes={"units": {"length": "km"}}, undirected=True)


def _part(element: dict[str, Any], *path: str) -> dict[str, Any]:
    for key in path:
        inner = element.get(key)
        element = inner if isinstance(inner, dict) else {}
    return element


def _kilometres(uid: str, element: dict[str, Any]) -> float:
    if element.get("type") in ("Edfa", "Multiband_amplifier", "Fused"):
        return 0
    if element.get("type") not in ("Fiber", "RamanFiber"):
        raise Fault(f"element {uid!r} has the unknown type {element.get('type')!r:.40}")
    params = _part(element, "params")
    length, unit = params.get("length", ""), params.get("length_units", "km")
    if not is_real(length) or unit not in ("km", "m"):
        raise Fault(f"the fibre {uid!r} needs a length, in km or m")
    return length if unit == "km" else length / 1000


def _placed(data: dict[str, Any]) -> dict[str, Any]:
    """Without blanks, and without GNPy's 0, 0 for a place that is not known."""
    unknown = () if data.get("latitude") or data.get("longitude") else ("latitude", "longitude")
    return {k: v for k, v in data.items() if v not in (None, "") and k not in unknown}


def _plain(value: Any, key: str = "") -> Any:
    """YANG's JSON has a module's name before kinds, decimals in quotes, and [null] for none."""
    if isinstance(value, dict):
        return {name.rpartition(":")[2]: _plain(part, name) for name, part in value.items()}
    if isinstance(value, list):
        return None if value == [None] else [_plain(part) for part in value]
    if isinstance(value, str) and key in ("length", "latitude", "longitude"):
        return value if (found := as_number(value)) is None else found
    return value.removeprefix("gnpy-network-topology:") if isinstance(value, str) else value


def topology(document: dict[str, Any]) -> dict[str, Any] | None:
    """The part with the elements, if this is GNPy's JSON of either form."""
    if "elements" in document and "connections" in document:
        return document
    parts = (v for name, v in document.items() if name.startswith("gnpy-") and isinstance(v, dict))
    return next(filter(None, map(topology, parts)), None)


def _onward(document: dict[str, Any], kinds: dict[str, Any]) -> tuple[_Onward, set[str]]:
    """Where each element leads, and the transceivers of ROADM sites."""
    onward: _Onward = defaultdict(list)
    clients = set()
    for connection in objects(document, "connections"):
        tail, head = (str(connection.get(end)) for end in ("from_node", "to_node"))
        for end, other in ((tail, head), (head, tail)):
            if end not in kinds:
                raise Fault(f"a connection ends at {end!r}, which is not among the elements")
            if kinds[end] == "Transceiver" and kinds.get(other) == "Roadm":
                clients.add(end)
        onward[tail].append(head)
    return onward, clients


def from_json(document: dict[str, Any]) -> Draft:
    document = _plain(document)
    elements: dict[str, dict[str, Any]] = {}
    for element in objects(document, "elements"):
        if elements.setdefault(str(element.get("uid")), element) is not element:
            raise Fault(f"element {element.get('uid')!r} is defined twice")
    kinds = {uid: element.get("type") for uid, element in elements.items()}
    onward, clients = _onward(document, kinds)
    ends = [u for u, kind in kinds.items() if kind in ("Roadm", "Transceiver") and u not in clients]
    places = {uid: _placed(_part(elements[uid], "metadata", "location")) for uid in ends}
    cities = Counter(str(place.get("city")) for place in places.values())
    draft = _new_draft("GNPy JSON")
    for uid, place in places.items():
        own_city = "city" in place and cities[str(place["city"])] == 1
        name = str(place["city"]) if own_city else re.sub(r"(?i)^roadm[ _]", "", uid)
        draft.add_node(uid, place, None, name)
    fibres: dict[tuple[str, str], list[float]] = defaultdict(list)
    passed = set()
    for start in ends:
        for uid in onward[start]:
            length: float = 0
            while uid not in places and uid not in clients:
                if uid in passed or len(onward[uid]) != 1:
                    raise Fault(f"the line forks, joins or stops at {uid!r}, which is not a ROADM")
                passed.add(uid)
                length += _kilometres(uid, elements[uid])
                uid = onward[uid][0]
            if uid in places:
                fibres[start, uid].append(length)
    if stray := [u for u, kind in kinds.items() if kind == "Fiber" and u not in passed]:
        warn(f"no site feeds the fibre(s) {listing(stray)}, which are left out")
    _pair_up(draft, fibres)
    return draft


def _pair_up(draft: Draft, fibres: dict[tuple[str, str], list[float]]) -> None:
    left = {ends: deque(sorted(lengths)) for ends, lengths in fibres.items()}
    single = []
    for (tail, head), lengths in left.items():
        while lengths:
            data = {"length": lengths.popleft()}
            if not left.get((head, tail)):
                single.append((draft.labels[tail], draft.labels[head]))
            elif abs((back := left[head, tail].popleft()) - data["length"]) > 1e-9:
                data["return length"] = back
            draft.add_link(tail, head, data, None)
    if single:
        warn(f"the fibre(s) {listing(single)} have none in return, but are read as two-way links")


def _headers(rows: list[Row]) -> set[str]:
    return {tidy(c).replace(" ", "") for _, cells in rows[: layout.PREAMBLE_ROWS] for c in cells}


def is_workbook(sheets: dict[str, list[Row]]) -> bool:
    nodes, links = (_headers(sheets.get(name, [])) for name in ("Nodes", "Links"))
    optical = "fibertype" in links or any(
        tidy(cell) in ("roadm", "ila", "fused")
        for _, row in sheets.get("Nodes", [])
        for cell in row
    )
    return "city" in nodes and {"nodea", "nodez"} <= links and optical


def from_sheets(sheets: dict[str, list[Row]], options: Options) -> Draft:
    spans = tables.from_rows(sheets["Links"], Options(header=True, decimal=options.decimal))
    listed = sites.from_rows(sheets["Nodes"], spans.nodes, options.decimal)
    sites.join(spans, listed, "the sheet 'Nodes'")
    at: dict[Any, list[int]] = {node: [] for node in spans.nodes}
    for place, (tail, head, data, line, _) in enumerate(spans.links):
        at[tail].append(place)
        at[head].append(place)
        if "length" not in data:
            warn(f"line {line} has no distance, and gets GNPy's {_DEFAULT_KM} km")
        if not is_real(data.setdefault("length", _DEFAULT_KM)):
            raise Fault(f"the distance must be a number, not {data['length']!r:.40}", line)
    draft = _new_draft("a GNPy workbook")
    for node, data in spans.nodes.items():
        if tidy(data.get("type")) == "roadm" or len(at[node]) != 2:
            draft.add_node(node, _placed(data), None, spans.labels[node])
    draft.notes.append(f"{len(at) - len(draft.nodes)} amplifier or splice site(s) are within links")
    left = set(range(len(spans.links)))
    for start in draft.nodes:
        for place in at[start]:
            node, chain = start, []
            while place in left:
                left.remove(place)
                tail, head, data, line, _ = spans.links[place]
                chain.append(data)
                node = head if node == tail else tail
                if node in draft.nodes:
                    shared = {k: v for k, v in data.items() if all(d.get(k) == v for d in chain)}
                    if chain[1:]:
                        shared = {k: v for k, v in shared.items() if not k.startswith("distance")}
                    length = sum(span["length"] for span in chain)
                    draft.add_link(start, node, shared | {"length": length}, line)
                    break
                place = sum(at[node]) - place
    if left:
        raise Fault("this link's ring has no site of type ROADM", spans.links[min(left)][3])
    return draft
