"""Pajek networks. networkx's reader merges nodes that share a label, and skips lists of links."""

import re
from typing import Any

from netdesign.io.readers.draft import Draft
from netdesign.io.readers.fault import Fault, as_number, number, whole
from netdesign.model.network import warn

_WORD = re.compile(r'"([^"]*)"|(\S+)')
_LINKS = ("*edges", "*arcs", "*edgeslist", "*arcslist", "*matrix")
_OF_A_PROJECT = ("*partition", "*vector", "*permutation", "*cluster")


def _extras(words: list[str]) -> dict[str, Any]:
    """Pairs of a name and a value."""
    return {
        name: text if (value := as_number(text)) is None else value
        for name, text in zip(words[::2], words[1::2], strict=False)
    }


def _describe(draft: Draft, words: list[str], line: int) -> None:
    node = whole(words, 1, line)[0]
    if node not in draft.nodes:
        raise Fault(f"node {node} is not among the {len(draft.nodes)} declared", line)
    if words[1:] and words[1].strip():
        draft.labels[node] = words[1].strip()
    place = [as_number(word) for word in words[2:4]]
    if len(place) == 2 and None not in place:
        draft.nodes[node].update(zip("xy", place, strict=True))


def parse(text: str) -> Draft:
    draft, section, one_way = Draft(["Pajek"]), "", []
    cells: list[tuple[int, int | float]] = []
    for line, content in enumerate(text.split("\n"), 1):
        words = [quoted or bare for quoted, bare in _WORD.findall(content)]
        if not words or content.lstrip()[0] == "%":
            continue
        if content.count('"') % 2:
            raise Fault("a quote is broken or cut off", line)
        if words[0].lower() in _OF_A_PROJECT and section in _LINKS:
            if re.search(r"(?im)^\*network\b", "\n".join(text.split("\n")[line:])):
                raise Fault("the project holds more than one network", line)
            warn(f"line {line}: the project's partitions and vectors are left out")
            break
        if words[0].startswith("*"):
            section = words[0].lower()
            if section == "*vertices":
                draft.add_numbered_nodes(whole(words[1:], 1, line)[0], line)
            elif section == "*network":
                draft.attributes["name"] = " ".join(words[1:])
            elif section not in _LINKS:
                raise Fault(f"{words[0]:.40} is not a section of a Pajek network", line)
        elif section == "*vertices":
            _describe(draft, words, line)
        elif section == "*matrix":
            cells += [(line, number(word, "a cell", line)) for word in words]
        elif section in ("*edges", "*arcs"):
            tail, head = whole(words, 2, line)
            weighted = bool(words[2:]) and not words[2][:1].isalpha()
            data = {"weight": number(words[2], "a weight", line)} if weighted else {}
            draft.add_link(tail, head, _extras(words[2 + weighted :]) | data, line)
            one_way.append(section == "*arcs")
        elif section in _LINKS:
            tail, *heads = whole(words, len(words), line)
            for head in heads:
                draft.add_link(tail, head, {}, line)
                one_way.append(section == "*arcslist")
        else:
            raise Fault("*Vertices was expected", line)
    size = len(draft.nodes)
    if section not in _LINKS or len(cells) not in (0, size * size):
        raise Fault("the file is cut off: its links are missing", text.rstrip().count("\n") + 1)
    symmetric = all(v == cells[i % size * size + i // size][1] for i, (_, v) in enumerate(cells))
    for place, (line, value) in enumerate(cells):
        row, column = divmod(place, size)
        if value and (row <= column or not symmetric):
            draft.add_link(row + 1, column + 1, {"weight": value}, line)
            one_way.append(not symmetric)
    if len({(data.get("x"), data.get("y")) for data in draft.nodes.values()}) == 1:
        draft.nodes = {node: {} for node in draft.nodes}  # writers put 0 0 for no position
    draft.orient(one_way)
    return draft
