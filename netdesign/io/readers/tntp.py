"""TNTP road networks: the _net files of the Transportation Networks collection."""

import re

from netdesign.io.readers.draft import Draft
from netdesign.io.readers.fault import Fault, as_number, check_count, number, whole
from netdesign.model.network import warn

_COLUMNS = ("capacity", "length", "free_flow_time", "b", "power", "speed", "toll", "link_type")
_FACT = re.compile(r"<([^>]*)>(.*)")


def parse(text: str) -> Draft:
    draft = Draft(["TNTP", "length is in the file's own unit"], arcs=True)
    facts: dict[str, int] = {}
    width = line = 0
    for line, content in enumerate(text.rstrip().split("\n"), 1):
        content = content.partition("~")[0].strip()
        if match := _FACT.match(content):
            name = match[1].upper()
            if name.startswith(("NUMBER OF", "FIRST THRU")):
                facts[name] = whole(match[2].split(), 1, line)[0]
        elif words := content.replace(";", " ").split():
            if "NUMBER OF LINKS" not in facts:
                raise Fault("there is no <NUMBER OF LINKS>: this is not a TNTP _net file", line)
            width = width or len(words)
            if len(words) != width:
                raise Fault(f"the row has {len(words)} number(s), not {width}", line)
            tail, head = whole(words, 2, line)
            data = {
                name: number(word, name, line) if name == "length" else _value(word)
                for name, word in zip(_COLUMNS, words[2:], strict=False)
            }
            draft.add_link(tail, head, data, line)
    if not draft.links:
        raise Fault("the file is cut off: it has no links", line)
    check_count("links", facts["NUMBER OF LINKS"], len(draft.links), line)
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
    return draft


def _value(word: str) -> int | float | str:
    return word if (value := as_number(word)) is None else value
