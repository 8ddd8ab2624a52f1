"""TNTP road networks: the _net files of the Transportation Networks collection."""

import re

from netdesign.io.readers.draft import Draft
from netdesign.io.readers.fault import Fault, as_number, check_count, number, whole
from netdesign.model.network import warn

_COLUMNS = ("capacity", "length", "free_flow_time", "b", "power", "speed", "toll", "link_type")
_SPELLINGS = {"speed_limit": "speed", "type": "link_type", "fftt": "free_flow_time"}
_FACT = re.compile(r"<([^>]*)>(.*)")
_HEADER = re.compile(
    r"(?i)\s*(init|from|tail|start|source|a)[\w ]{0,9}?\s+(term|to|head|end|target|b)"
)
_PHRASES = re.compile(r"(?i)\b(\w+ node|free flow time|speed limit|link type)\b")


def _names(header: str, line: int, width: int, draft: Draft) -> list[str]:
    """Of the columns after the two ends: the header's, or else the usual ones."""
    header = _PHRASES.sub(lambda match: match[0].replace(" ", "_"), header.replace(";", " "))
    for gap in (r"\s*\t\s*", r"\s{2,}", r"\s+(?![\s(])"):
        if len(cells := re.split(gap, header.strip().lower())) == width:
            names = []
            for name, _, unit in (cell.partition("(") for cell in cells[2:]):
                name = "_".join(name.split())
                names.append(_SPELLINGS.get(name, name))
                draft.add_units({names[-1]: unit.strip(") ")} if unit else {})
            return names
    if header:
        warn(f"line {line}: the header does not fit the rows, so the columns are the usual ones")
    return [*_COLUMNS, *(f"column {n + 1}" for n in range(2 + len(_COLUMNS), width))]


def _add_nodes(draft: Draft, facts: dict[str, int]) -> None:
    ends = {end for link in draft.links for end in link[:2]}
    if min(ends) > 0 and max(ends) <= facts.get("NUMBER OF NODES", 0):
        draft.add_numbered_nodes(facts["NUMBER OF NODES"], 1)
    for node in sorted(ends.difference(draft.nodes)):
        draft.add_node(node, {}, None)
    if "NUMBER OF ZONES" in facts:
        draft.attributes["zones"] = facts["NUMBER OF ZONES"]
    if (first := facts.get("FIRST THRU NODE", 1)) > 1:
        draft.attributes["first_thru_node"] = first
        warn(f"the file bars routes through the nodes below {first}, but designs may use them")


def parse(text: str) -> Draft:
    draft = Draft(["TNTP", "length is in the file's own unit"], arcs=True)
    facts: dict[str, int] = {}
    header, names, width, line = ("", 0), [], 0, 0
    for line, whole_line in enumerate(text.rstrip().split("\n"), 1):
        content, _, remark = whole_line.strip().partition("~")
        if not content and _HEADER.match(remark):
            header = remark, line
        elif match := _FACT.match(content):
            name = match[1].upper()
            if name.startswith(("NUMBER OF", "FIRST THRU")):
                facts[name] = whole(match[2].split(), 1, line)[0]
        elif words := content.replace(";", " ").split():
            if "NUMBER OF LINKS" not in facts:
                raise Fault("there is no <NUMBER OF LINKS>: this is not a TNTP _net file", line)
            if not width:
                width, names = len(words), _names(*header, len(words), draft)
            if len(words) != width:
                raise Fault(f"the row has {len(words)} number(s), not {width}", line)
            tail, head = whole(words, 2, line)
            data = {
                name: number(word, name, line) if name == "length" else _value(word)
                for name, word in zip(names, words[2:], strict=False)
            }
            draft.add_link(tail, head, data, line)
    if not draft.links:
        raise Fault("the file is cut off: it has no links", line)
    check_count("links", facts["NUMBER OF LINKS"], len(draft.links), line)
    _add_nodes(draft, facts)
    return draft


def _value(word: str) -> int | float | str:
    return word if (value := as_number(word)) is None else value
