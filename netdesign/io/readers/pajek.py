"""Pajek networks. networkx's reader merges nodes that share a label, and skips lists of links."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from netdesign.io.readers.draft import Draft
from netdesign.io.readers.fault import Fault, as_number, number, whole
from netdesign.model.network import warn

_WORD = re.compile(r'"([^"]*)"|(\[[-\d*, ]*\]|\S+)')
_LINKS = ("*edges", "*arcs", "*edgeslist", "*arcslist", "*matrix")
_OF_A_PROJECT = ("*partition", "*vector", "*permutation", "*cluster")
_Links = Iterator[tuple[int, int, dict[str, Any], int, bool]]  # the last: whether it is an arc


@dataclass
class _Section:
    kind: str
    words: list[str]
    line: int
    rows: list[tuple[int, list[str]]] = field(default_factory=list)


def _sections(text: str) -> list[_Section]:
    sections: list[_Section] = []
    for line, content in enumerate(text.split("\n"), 1):
        words = [quoted or bare for quoted, bare in _WORD.findall(content)]
        if not words or content.lstrip()[0] == "%":
            continue
        if content.count('"') % 2:
            raise Fault("a quote is broken or cut off", line)
        if words[0].startswith("*"):
            kind, colon, relation = words[0].lower().partition(":")
            sections.append(_Section(kind, [colon + relation] * len(colon) + words[1:], line))
        elif sections and sections[-1].kind != "*network":
            sections[-1].rows.append((line, words))
        else:
            raise Fault("*Vertices was expected", line)
    for place, section in enumerate(sections):
        if section.kind in _OF_A_PROJECT and place and sections[place - 1].kind in _LINKS:
            if any(later.kind == "*network" for later in sections[place:]):
                raise Fault("the project holds more than one network", section.line)
            warn(f"line {section.line}: the project's partitions and vectors are left out")
            return sections[:place]
    return sections


def _add_nodes(draft: Draft, section: _Section) -> int | None:
    """Gives the size of the first mode, if there are two."""
    size, *first = whole(section.words, 2 if section.words[1:] else 1, section.line)
    draft.add_numbered_nodes(size, section.line)
    for line, words in section.rows:
        node = whole(words, 1, line)[0]
        if node not in draft.nodes:
            raise Fault(f"node {node} is not among the {size} declared", line)
        if words[1:] and words[1].strip():
            draft.labels[node] = words[1].strip()
        place = [as_number(word) for word in words[2:4]]
        if len(place) == 2 and None not in place:
            draft.nodes[node].update(zip("xy", place, strict=True))
    if len({(data.get("x"), data.get("y")) for data in draft.nodes.values()}) == 1:
        draft.nodes = {node: {} for node in draft.nodes}  # writers put 0 0 for no position
    for node, data in draft.nodes.items() if first else ():
        data["bipartite"] = int(node > first[0])
    return first[0] if first else None


def _matrix(section: _Section, size: int, first_mode: int | None) -> _Links:
    """Of two modes, the rows are the first and the columns the second."""
    cells = [(line, number(w, "a cell", line)) for line, words in section.rows for w in words]
    two_modes = first_mode is not None and len(cells) != size * size
    skipped = first_mode if first_mode and two_modes else 0
    width = size - skipped
    if len(cells) != (skipped or size) * width:
        line = cells[-1][0] if cells else section.line
        raise Fault(f"the matrix is broken or cut off: it has {len(cells)} cell(s)", line)
    arcs = not two_modes and any(
        value != cells[i % size * size + i // size][1] for i, (_, value) in enumerate(cells)
    )
    for place, (line, value) in enumerate(cells):
        row, column = divmod(place, width)
        if value and (row <= column + skipped or arcs):
            yield row + 1, column + skipped + 1, {"weight": value}, line, arcs


def _values(words: list[str], line: int) -> dict[str, Any]:
    """A weight, the times at which the link exists, and pairs of a name and a value."""
    times = [word for word in words if word.startswith("[")]
    data: dict[str, Any] = {"times": times[0]} if times else {}
    words = [word for word in words if word not in times]
    if words and not words[0][:1].isalpha():
        data["weight"] = number(words.pop(0), "a weight", line)
    pairs = zip(words[::2], words[1::2], strict=False)
    return {name: text if (v := as_number(text)) is None else v for name, text in pairs} | data


def _listed(section: _Section) -> _Links:
    arcs = section.kind.startswith("*arcs")
    for line, words in section.rows:
        data: dict[str, Any] = {}
        if words[0].endswith(":"):
            data, words = {"relation": words[0][:-1]}, words[1:]
        if section.kind.endswith("list"):
            tail, *heads = whole(words, len(words) or 1, line)
            yield from ((tail, head, dict(data), line, arcs) for head in heads)
        else:
            tail, head = whole(words, 2, line)
            yield tail, head, data | _values(words[2:], line), line, arcs


def _relation(section: _Section) -> tuple[str, str] | None:
    """The number and the name in `*Arcs :2 "ferry"`."""
    match = re.fullmatch(r": ?(\d+) ?(.*)", " ".join(section.words))
    return (match[1], match[2] or match[1]) if match else None


def parse(text: str) -> Draft:
    draft, one_way, first_mode = Draft(["Pajek"]), [], None
    sections = _sections(text)
    names = dict(sorted(filter(None, map(_relation, sections)), key=lambda r: r[0] != r[1]))
    for section in sections:
        if section.kind == "*network":
            draft.attributes["name"] = " ".join(section.words)
        elif section.kind == "*vertices":
            first_mode = _add_nodes(draft, section)
        elif section.kind not in _LINKS:
            raise Fault(f"{section.kind:.40} is not a section of a Pajek network", section.line)
        else:
            is_matrix, stated = section.kind == "*matrix", _relation(section)
            links = (
                _matrix(section, len(draft.nodes), first_mode) if is_matrix else _listed(section)
            )
            for tail, head, data, line, is_arc in links:
                if relation := data.get("relation", stated and stated[0]):
                    data["relation"] = names.get(relation, relation)
                draft.add_link(tail, head, data, line)
                one_way.append(is_arc)
    if not sections or sections[-1].kind not in _LINKS:
        raise Fault("the file is cut off: its links are missing", text.rstrip().count("\n") + 1)
    if any("times" in data for _, data in draft.records()):
        warn("the network changes with time, and the links of all times are read")
    draft.orient(one_way)
    draft.weigh_the_rest()
    return draft
