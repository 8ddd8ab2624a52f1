"""Formats whose nodes are numbered from 1: SteinLib and PACE, and DIMACS."""

from collections.abc import Iterator

from netdesign.io.readers.draft import Draft
from netdesign.io.readers.fault import Fault, check_count, number, whole
from netdesign.model.network import warn

DIMACS_SIGN = r"\A(\s|([#%]|c(?=\s)).*\n)*p[ \t]+[a-z]+[ \t]+\d+[ \t]+\d+[ \t]*$"
_ARC_VALUES = {"min": ("lower", "capacity", "cost"), "max": ("capacity",)}
# The sections that leave the problem as it is.
_PLAIN_SECTIONS = ("comment", "comments", "graph", "terminals", "coordinates", "tree", "drawing")


def _lines(text: str) -> Iterator[tuple[int, str, list[str]]]:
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


def parse_stp(text: str) -> Draft:
    draft = Draft(["SteinLib"], geographical=False)
    section, line, closed = None, 1, False
    declared: dict[str, int] = {}
    terminals: list[int] = []
    kinds = set()
    unapplied: dict[str, int] = {}
    degrees = 0
    for line, word, rest in _lines(text):
        if section is None:
            if word == "section" and rest:
                section = rest[0].lower()
                if section not in _PLAIN_SECTIONS:
                    limits = section == "maximumdegrees"
                    unapplied["degree limits" if limits else f"section {' '.join(rest):.40}"] = line
            elif word == "eof":
                closed = True
                break
            elif word != "33d32945":
                raise Fault(f"SECTION or EOF was expected, not {word!r:.40}", line)
        elif word == "end":
            section = None
        elif section == "graph" and word == "nodes":
            draft.add_numbered_nodes(whole(rest, 1, line)[0], line)
        elif section in ("graph", "terminals") and word in ("edges", "arcs", "terminals"):
            declared["terminals" if word == "terminals" else "links"] = whole(rest, 1, line)[0]
        elif section == "graph" and word in ("e", "a") and len(rest) > 2:
            kinds.add(word)
            _add_link(draft, rest, line)
        elif section == "terminals" and word in ("t", "tp"):
            terminals += _known(draft, rest, 1, line)
            if word == "tp" and rest[1:]:
                draft.nodes[terminals[-1]]["prize"] = number(rest[1], "a prize", line)
                unapplied.setdefault("prizes", line)
        elif section == "maximumdegrees" and word == "md" and degrees < len(draft.nodes):
            degrees += 1
            draft.nodes[degrees]["max_degree"] = whole(rest, 1, line)[0]
        elif section == "terminals" and word in ("root", "rootp"):
            draft.attributes["root"] = _known(draft, rest, 1, line)[0]
        elif section == "coordinates" and word == "dd" and len(rest) == 3:
            place = tuple(number(value, "a coordinate", line) for value in rest[1:])
            draft.nodes[_known(draft, rest, 1, line)[0]]["pos"] = place
        elif section in ("comment", "comments") and word == "name":
            draft.attributes["name"] = " ".join(rest).strip('"')
        elif section in ("graph", "terminals") and word != "obstacles":
            raise Fault(f"{' '.join([word, *rest])!r:.40} is not a line of section {section}", line)
    check_count("links", declared.get("links"), len(draft.links), line)
    check_count("terminals", declared.get("terminals"), len(terminals), line)
    if not closed:
        raise Fault("the file is cut off: it does not end with EOF", line)
    if len(kinds) > 1:
        raise Fault("edges and arcs are mixed")
    draft.directed = "a" in kinds
    draft.attributes["terminals"] = terminals
    for what, line in unapplied.items():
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
