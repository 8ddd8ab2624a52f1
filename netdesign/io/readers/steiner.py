"""Formats whose nodes are numbered from 1: SteinLib and PACE, and DIMACS."""

import re
from collections.abc import Iterator

from netdesign.io.readers.draft import MAX_NODES, Draft, Fault, number

_PROBLEM = re.compile(r"p\s+[a-z]+\s+\d+\s+\d+", re.IGNORECASE)


def _lines(text: str) -> Iterator[tuple[int, str, list[str]]]:
    """(line, first word in lower case, other words) of each line that is not a comment."""
    for line, content in enumerate(text.split("\n"), 1):
        words = content.split()
        if words and words[0][0] not in "#%" and words[0].lower() != "c":
            yield line, words[0].lower(), words[1:]


def _whole(words: list[str], count: int, line: int) -> list[int]:
    if len(words) < count or not all(re.fullmatch("[0-9]{1,18}", word) for word in words[:count]):
        raise Fault(f"{count} whole number(s) were expected, not {' '.join(words)!r:.40}", line)
    return [int(word) for word in words[:count]]


def _add_nodes(draft: Draft, count: int, line: int) -> None:
    if count > MAX_NODES:
        raise Fault(f"{count:,} nodes are past the limit of {MAX_NODES:,}", line)
    for node in range(1, count + 1):
        draft.add_node(node, {}, line)


def _known(draft: Draft, words: list[str], count: int, line: int) -> list[int]:
    nodes = _whole(words, count, line)
    for node in nodes:
        if node not in draft.nodes:
            raise Fault(f"node {node} is not among the {len(draft.nodes)} declared", line)
    return nodes


def _add_link(draft: Draft, words: list[str], line: int) -> None:
    tail, head = _known(draft, words, 2, line)
    draft.add_link(
        tail, head, {"weight": number(words[2], "a weight", line)} if words[2:] else {}, line
    )


def _check_count(what: str, declared: int | None, found: int, line: int) -> None:
    if declared is not None and declared != found:
        fault = "cut off" if found < declared else "inconsistent"
        raise Fault(f"the file is {fault}: it declares {declared} {what} but has {found}", line)


def parse_stp(text: str) -> Draft:
    draft = Draft(geographical=False)
    section, line, closed = None, 1, False
    declared: dict[str, int] = {}
    terminals: list[int] = []
    kinds = set()
    for line, word, rest in _lines(text):
        if section is None:
            if word == "section" and rest:
                section = rest[0].lower()
            elif word == "eof":
                closed = True
                break
            elif word != "33d32945":
                raise Fault(f"SECTION or EOF was expected, not {word!r:.40}", line)
        elif word == "end":
            section = None
        elif section == "graph" and word == "nodes":
            _add_nodes(draft, _whole(rest, 1, line)[0], line)
        elif section in ("graph", "terminals") and word in ("edges", "arcs", "terminals"):
            declared["terminals" if word == "terminals" else "links"] = _whole(rest, 1, line)[0]
        elif section == "graph" and word in ("e", "a") and len(rest) > 2:
            kinds.add(word)
            _add_link(draft, rest, line)
        elif section == "terminals" and word in ("t", "tp"):
            terminals += _known(draft, rest, 1, line)
        elif section == "terminals" and word in ("root", "rootp"):
            draft.attributes["root"] = _known(draft, rest, 1, line)[0]
        elif section == "coordinates" and word == "dd" and len(rest) == 3:
            place = tuple(number(value, "a coordinate", line) for value in rest[1:])
            draft.nodes[_known(draft, rest, 1, line)[0]]["pos"] = place
        elif section in ("comment", "comments") and word == "name":
            draft.attributes["name"] = " ".join(rest).strip('"')
        elif section in ("graph", "terminals") and word != "obstacles":
            raise Fault(f"{' '.join([word, *rest])!r:.40} is not a line of section {section}", line)
    _check_count("links", declared.get("links"), len(draft.links), line)
    _check_count("terminals", declared.get("terminals"), len(terminals), line)
    if not closed:
        raise Fault("the file is cut off: it does not end with EOF", line)
    if len(kinds) > 1:
        raise Fault("edges and arcs are mixed")
    draft.directed = "a" in kinds
    draft.attributes["terminals"] = terminals
    return draft


def is_dimacs(start: str) -> bool:
    _, word, rest = next(_lines(start), (0, "", []))
    return _PROBLEM.fullmatch(" ".join([word, *rest])) is not None


def parse_dimacs(text: str) -> Draft:
    draft = Draft()
    declared, line = None, 1
    for line, word, rest in _lines(text):
        if word == "p" and declared is None:
            nodes, declared = _whole(rest[1:], 2, line)
            _add_nodes(draft, nodes, line)
        elif word in ("e", "a") or word.isdigit():
            draft.arcs |= word == "a"
            _add_link(draft, [word, *rest] if word.isdigit() else rest, line)
        elif word == "l":
            draft.attributes["max_length"] = _whole(rest, 1, line)[0]
        elif word == "t":
            draft.attributes.setdefault("terminals", []).extend(_known(draft, rest, 2, line))
        elif word == "n" and len(rest) == 2:
            draft.nodes[_known(draft, rest, 1, line)[0]]["value"] = number(rest[1], "a value", line)
        else:
            raise Fault(f"a DIMACS line does not start with {word!r:.40}", line)
    _check_count("links", declared, len(draft.links), line)
    return draft
