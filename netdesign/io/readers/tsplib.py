"""TSPLIB: the complete graph, with the weights of its specification (Reinelt, "TSPLIB 95")."""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from itertools import combinations

from netdesign.io.readers.draft import Draft
from netdesign.io.readers.fault import Fault, check_count, is_real, number, whole
from netdesign.model.network import MAX_LINKS, warn

SIGN = r"(?-i:^[ \t]{0,99}(NODE_COORD|EDGE_WEIGHT|EDGE_DATA|TOUR)_SECTION[ \t:]{0,99}$)"
_KEYWORD = re.compile(r"\s*([A-Za-z_]+)\s*:?(.*)")
_Place = Sequence[float]
_Rows = list[tuple[int, list[str]]]
_Links = Iterator[tuple[int, int, dict[str, float], int | None]]


def _degrees(value: float) -> float:
    """From DDD.MM. The published optima cut the degrees off, where the text says to round."""
    return int(value) + 5 * (value - int(value)) / 3


def _geographical(a: _Place, b: _Place) -> int:
    (y1, x1), (y2, x2) = ([3.141592 * _degrees(v) / 180 for v in place] for place in (a, b))
    q1, q2, q3 = math.cos(x1 - x2), math.cos(y1 - y2), math.cos(y1 + y2)
    cosine = 0.5 * ((1 + q1) * q2 - (1 - q1) * q3)
    return int(6378.388 * math.acos(max(-1, min(cosine, 1))) + 1)


def _sides(a: _Place, b: _Place) -> list[float]:
    return [abs(x - y) for x, y in zip(a, b, strict=True)]


_DISTANCES: dict[str, Callable[[_Place, _Place], int]] = {
    "EUC": lambda a, b: int(math.dist(a, b) + 0.5),
    "CEIL": lambda a, b: math.ceil(math.dist(a, b)),
    "MAN": lambda a, b: int(sum(_sides(a, b)) + 0.5),
    "MAX": lambda a, b: int(max(_sides(a, b)) + 0.5),
    "ATT": lambda a, b: math.ceil(math.sqrt(sum(side * side for side in _sides(a, b)) / 10)),
    "GEO": _geographical,
}


def _parts(text: str) -> tuple[dict[str, str], dict[str, _Rows]]:
    """The keywords' values, and the sections' rows."""
    facts: dict[str, str] = {}
    sections: dict[str, _Rows] = {}
    rows = None
    for line, content in enumerate(text.split("\n"), 1):
        match = _KEYWORD.match(content)
        if match and match[1] == "EOF":
            break
        if match and match[1].endswith(("_SECTION", "FIXED_EDGES")):
            rows = sections.setdefault(match[1].removesuffix("_SECTION"), [])
        elif match:
            facts[match[1].upper()], rows = match[2].strip(), None
        elif words := content.split():
            if rows is None:
                raise Fault(f"a TSPLIB keyword was expected, not {content!r:.40}", line)
            rows.append((line, words))
    return facts, sections


def _by_node(rows: _Rows, size: int, width: int, what: str) -> dict[int, list[float]]:
    values = {}
    for line, words in rows:
        if len(words) != width + 1:
            raise Fault(f"the row has {len(words)} number(s), not {width + 1}", line)
        values[whole(words, 1, line)[0]] = row = [number(word, what, line) for word in words[1:]]
        if not all(is_real(value) and abs(value) < 1e100 for value in row):
            raise Fault(f"{what} is too large", line)
    check_count("nodes", size, len(values), rows[-1][0] if rows else 1)
    return values


def _cells(form: str, size: int) -> Iterator[tuple[int, int]]:
    """The order of a matrix's cells. One half by columns is the other half by rows."""
    if not re.fullmatch("FULL_MATRIX|(UPPER|LOWER)(_DIAG)?_(ROW|COL)", form):
        raise Fault(f"{form!r:.40} is not an EDGE_WEIGHT_FORMAT of a matrix")
    diagonal, upper = "DIAG" in form, ("UPPER" in form) == ("ROW" in form)
    for row in range(size):
        half = range(row + 1 - diagonal, size) if upper else range(row + diagonal)
        yield from ((row, column) for column in (range(size) if "FULL" in form else half))


def _explicit(rows: _Rows, form: str, draft: Draft) -> _Links:
    nodes = list(draft.nodes)
    cells = list(_cells(form, len(nodes)))
    values = [number(word, "a weight", line) for line, words in rows for word in words]
    check_count("weights", len(cells), len(values), rows[-1][0] if rows else 1)
    matrix = dict(zip(cells, values, strict=True))
    for (i, j), value in matrix.items():
        mirrored = not draft.directed and (j, i) in matrix
        if mirrored and matrix[j, i] != value:
            raise Fault(f"the two weights of {nodes[i]} and {nodes[j]} differ: is the TYPE ATSP?")
        if i < j or (i > j and not mirrored):
            yield nodes[i], nodes[j], {"weight": value}, None


def _listed(rows: _Rows, as_lists: bool) -> _Links:
    """Pairs, or each node's neighbours. -1 closes a list, and the section."""
    tail = None
    for line, word in ((line, word) for line, words in rows for word in words):
        node = None if word == "-1" else whole([word], 1, line)[0]
        if tail is None or node is None:
            tail = node
        else:
            yield tail, node, {}, line
            tail = tail if as_lists else None
    if not rows or rows[-1][1][-1] != "-1":
        raise Fault("the file is cut off: its links do not end with -1")


def _add_nodes(
    draft: Draft, size: int, metric: str, sections: dict[str, _Rows]
) -> dict[int, list[float]]:
    """Gives the coordinates that the weights go by."""
    width = 3 if metric.endswith("3D") else 2
    rows = sections.pop("NODE_COORD", None) or sections.pop("DISPLAY_DATA", None)
    sections.pop("DISPLAY_DATA", None)
    if not rows:
        draft.add_numbered_nodes(size, 1)
        return {}
    places = _by_node(rows, size, width, "a coordinate")
    for node, (x, y, *z) in places.items():
        data = {"pos": (_degrees(y), _degrees(x)) if metric == "GEO" else (x, y)}
        draft.add_node(node, data | ({"z": z[0]} if z else {}), None)
    return places


def _add_routing(draft: Draft, facts: dict[str, str], sections: dict[str, _Rows]) -> None:
    """What a vehicle routing problem has besides."""
    if rows := sections.pop("DEMAND", None):
        for node, (load,) in _by_node(rows, len(draft.nodes), 1, "a demand").items():
            if node not in draft.nodes:
                raise Fault(f"node {node} has a demand, but is not among the nodes")
            draft.nodes[node]["load"] = load
    if rows := sections.pop("DEPOT", None):
        depots = [(word, line) for line, words in rows for word in words if word != "-1"]
        draft.attributes["roots"] = [whole([word], 1, line)[0] for word, line in depots]
    if "CAPACITY" in facts:
        draft.attributes["capacity"] = number(facts["CAPACITY"], "the capacity", None)


def parse(text: str) -> Draft:
    facts, sections = _parts(text)
    kind, metric = facts.get("TYPE", "TSP").partition(" ")[0], facts.get("EDGE_WEIGHT_TYPE", "")
    if kind in ("TOUR", "SOP"):
        raise Fault(f"a TSPLIB file of the type {kind} is not a network")
    if not re.fullmatch("[0-9]{1,9}", facts.get("DIMENSION", "")):
        raise Fault("a TSPLIB file needs its DIMENSION, a whole number")
    size, directed = int(facts["DIMENSION"]), kind == "ATSP"
    count = size * (size - 1) // (1 if directed else 2)
    if count > MAX_LINKS and "EDGE_DATA" not in sections:
        raise Fault(f"the complete graph's {count:,} links are past the limit of {MAX_LINKS:,}")
    draft = Draft(["TSPLIB"], directed=directed, undirected=not directed)
    draft.geographical = metric == "GEO"
    draft.attributes.update({"name": facts["NAME"]} if "NAME" in facts else {})
    places = _add_nodes(draft, size, metric, sections)
    _add_routing(draft, facts, sections)
    distance = _DISTANCES.get(metric.partition("_")[0]) if places else None
    links: _Links
    if "EDGE_DATA" in sections:
        links = _listed(sections.pop("EDGE_DATA"), facts.get("EDGE_DATA_FORMAT") == "ADJ_LIST")
        links = iter({frozenset(link[:2]): link for link in links}.values())
    elif "EDGE_WEIGHT" in sections:
        form = facts.get("EDGE_WEIGHT_FORMAT", "FULL_MATRIX")
        links, distance = _explicit(sections.pop("EDGE_WEIGHT"), form, draft), None
    elif distance:
        links = ((u, v, {}, None) for u, v in combinations(places, 2))
        draft.directed, draft.undirected = False, True
    else:
        raise Fault(f"the weights of the EDGE_WEIGHT_TYPE {metric!r:.40} are missing or unknown")
    for tail, head, data, line in links:
        if distance and tail in places and head in places:
            data["weight"] = distance(places[tail], places[head])
        draft.add_link(tail, head, data, line)
    for name in sections:
        warn(f"no constraint or cost is made of the file's {name}_SECTION")
    return draft
