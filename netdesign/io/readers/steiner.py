"""Formats whose nodes are numbered from 1: SteinLib and PACE, and DIMACS."""

from collections.abc import Iterator

from netdesign.io.readers.draft import Draft
from netdesign.io.readers.fault import Fault, check_count, number, whole
from netdesign.model.network import warn

DIMACS_SIGN = r"\A(\s|([#%]|c(?=\s)).*\n)*p[ \t]+[a-z]+[ \t]+\d+[ \t]+\d+[ \t]*$"
_ARC_VALUES = {"min": ("lower", "capacity", "cost"), "max": ("capacity",)}
# The sections that leave the problem as it is.
_PLAIN_SECTIONS = ("comment", "comments", "graph", "terminals", "coordinates", "tree", "drawing")
_Line = tuple[int, str, list[str]]


def _lines(text: str) -> Iterator[_Line]:
    """(line, first word in lower case, other words) of each line that is not a comment."""
    for line, content in enumerate(text.split("\n"), 1):
        words = content.split()
        if words and words[0][0] not in "#%" and words[0].lower() != "c":
            yield line, words[0].lower(), words[1:]


def _known(draft: Draft, words: list[str], count: int, line: int) -> list[int]:
    nodes = whole(words, count, line)
    for node in nodes:
        if node not in draft.nodes:
            raise Fault(f"node {node} is not among the {len(draft.nodes)} declared", line)
    return nodes


def _add_link(draft: Draft, words: list[str], line: int) -> None:
    tail, head = _known(draft, words, 2, line)
    draft.add_link(
        tail, head, {"weight": number(words[2], "a weight", line)} if words[2:] else {}, line
    )


def _sections(text: str) -> Iterator[tuple[str, int, list[_Line]]]:
    """Each one's title, first line and lines. Last of all, it tells whether the file is whole."""
    title, start, line = None, 1, 1
    lines: list[_Line] = []
    for line, word, rest in _lines(text):
        if title is not None and word == "end":
            yield title, start, lines
            title = None
        elif title is not None:
            lines.append((line, word, rest))
        elif word == "section" and rest:
            title, start, lines = " ".join(rest), line, []
        elif word == "eof":
            return
        elif word != "33d32945":
            raise Fault(f"SECTION or EOF was expected, not {word!r:.40}", line)
    raise Fault("the file is cut off: it does not end with EOF", line)


def _stray(section: str, line: int, word: str, rest: list[str]) -> Fault:
    return Fault(f"{' '.join([word, *rest])!r:.40} is not a line of section {section}", line)


def _add_graph(draft: Draft, lines: list[_Line]) -> None:
    declared, kinds, line = None, set(), 1
    for line, word, rest in lines:
        if word == "nodes":
            draft.add_numbered_nodes(whole(rest, 1, line)[0], line)
        elif word in ("edges", "arcs"):
            declared = whole(rest, 1, line)[0]
        elif word in ("e", "a") and len(rest) > 2:
            kinds.add(word)
            _add_link(draft, rest, line)
        elif word != "obstacles":
            raise _stray("graph", line, word, rest)
    check_count("links", declared, len(draft.links), line)
    if len(kinds) > 1:
        raise Fault("edges and arcs are mixed")
    draft.directed = "a" in kinds


def _add_terminals(draft: Draft, lines: list[_Line]) -> None:
    declared, terminals, line = None, draft.attributes["terminals"], 1
    prized = []
    for line, word, rest in lines:
        if word == "terminals":
            declared = whole(rest, 1, line)[0]
        elif word in ("t", "tp"):
            terminals += _known(draft, rest, 1, line)
            if word == "tp" and rest[1:]:
                draft.nodes[terminals[-1]]["prize"] = number(rest[1], "a prize", line)
                prized.append(line)
        elif word in ("root", "rootp"):
            draft.attributes["root"] = _known(draft, rest, 1, line)[0]
        else:
            raise _stray("terminals", line, word, rest)
    listed, root = len(terminals), draft.attributes.get("root")
    if root is not None and root not in terminals:
        terminals.insert(0, root)
    if declared != len(terminals):  # files differ on whether the root counts
        check_count("terminals", declared, listed, line)
    if prized:
        warn(
            f"line {prized[0]}: the file's prizes are the nodes' 'prize'. They count in `netdesign "
            "cheapest`, and in nd.cheapest only as a negative node_weight"
        )


def _add_details(draft: Draft, section: str, lines: list[_Line]) -> None:
    nodes = iter(draft.nodes.values())
    for line, word, rest in lines:
        if (section, word) == ("maximumdegrees", "md"):
            next(nodes, {})["max_degree"] = whole(rest, 1, line)[0]
        elif (section, word) == ("coordinates", "dd") and len(rest) == 3:
            place = tuple(number(value, "a coordinate", line) for value in rest[1:])
            draft.nodes[_known(draft, rest, 1, line)[0]]["pos"] = place
        elif section in ("comment", "comments") and word == "name":
            draft.attributes["name"] = " ".join(rest).strip('"')


def parse_stp(text: str) -> Draft:
    draft = Draft(["SteinLib"], attributes={"terminals": []}, geographical=False)
    for title, line, lines in _sections(text):
        section = title.split()[0].lower()
        if section == "graph":
            _add_graph(draft, lines)
        elif section == "terminals":
            _add_terminals(draft, lines)
        else:
            _add_details(draft, section, lines)
        if section not in _PLAIN_SECTIONS:
            what = "degree limits" if section == "maximumdegrees" else f"section {title:.40}"
            warn(f"line {line}: no constraint or cost is made of the file's {what}")
    return draft


def parse_dimacs(text: str) -> Draft:
    draft = Draft(["DIMACS"])
    declared, line, problem = None, 1, ""
    poles = {}
    for line, word, rest in _lines(text):
        if word == "p" and declared is None:
            nodes, declared = whole(rest[1:], 2, line)
            draft.add_numbered_nodes(nodes, line)
            problem = rest[0].lower()
        elif word == "a" and problem in _ARC_VALUES:
            names, draft.arcs = _ARC_VALUES[problem], True
            if len(rest) != 2 + len(names):
                raise Fault(f"an arc is: a tail head {' '.join(names)}", line)
            tail, head = _known(draft, rest, 2, line)
            data = {name: number(v, name, line) for name, v in zip(names, rest[2:], strict=True)}
            draft.add_link(tail, head, data, line)
        elif word == "n" and problem == "max" and rest[1:] in (["s"], ["t"]):
            poles[rest[1]] = _known(draft, rest, 1, line)[0]
            draft.attributes["terminals"] = [poles[pole] for pole in sorted(poles)]
        elif word in ("e", "a") or word.isdigit():
            draft.arcs |= word == "a"
            _add_link(draft, [word, *rest] if word.isdigit() else rest, line)
        elif word == "l":
            draft.attributes["max_length"] = whole(rest, 1, line)[0]
        elif word == "t":
            draft.attributes.setdefault("terminals", []).extend(_known(draft, rest, 2, line))
        elif word == "n" and len(rest) == 2:
            name = "supply" if problem == "min" else "value"
            draft.nodes[_known(draft, rest, 1, line)[0]][name] = number(rest[1], name, line)
        else:
            raise Fault(f"a DIMACS line does not start with {word!r:.40}", line)
    check_count("links", declared, len(draft.links), line)
    return draft
