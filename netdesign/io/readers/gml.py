"""GML as real files have it: repeated labels, undeclared parallel links and raw ampersands,
all of which networkx's reader refuses."""

import html
import re
from typing import Any

from netdesign.io.readers.draft import Draft
from netdesign.io.readers.fault import MAX_DEPTH, Fault, as_number, flag

_TOKEN = re.compile(r'\n|#.*|"[^"]*"?|[\[\]]|[^\s\[\]"]+')
_KEY = re.compile(r"[^\W\d][\w.-]*")
_ENTITY = re.compile(r"&(#[0-9]{1,7}|#x[0-9a-fA-F]{1,6}|[A-Za-z]\w{1,30});")
Entries = list[tuple[str, Any, int]]  # key, value or nested entries, line


def _value(token: str, line: int) -> Any:
    if token[0] == '"':
        if len(token) < 2 or token[-1] != '"':
            raise Fault("the file is cut off inside a quoted text", line)
        return _ENTITY.sub(lambda match: html.unescape(match[0]), token[1:-1])
    if token.lstrip("+-").upper() in ("INF", "NAN") and len(token) < 5:
        return float(token)
    value = as_number(token)
    return token if value is None else value


def _entries(text: str) -> Entries:
    open_lists: list[Entries] = [[]]
    key, line = None, 1
    for match in _TOKEN.finditer(text):
        token = match[0]
        if token[0] in "\n#":
            pass
        elif key is None and token == "]" and len(open_lists) > 1:
            open_lists.pop()
        elif key is None:
            if not _KEY.fullmatch(token):
                raise Fault(f"a key was expected, not {token!r:.40}", line)
            key = token
        elif token == "]":
            raise Fault(f"{key!r} has no value", line)
        else:
            value = [] if token == "[" else _value(token, line)
            open_lists[-1].append((key, value, line))
            key = None
            if token == "[":
                open_lists.append(value)
            if len(open_lists) > MAX_DEPTH:
                raise Fault(f"the GML is nested deeper than the limit of {MAX_DEPTH}", line)
        line += token.count("\n")
    if key is not None or len(open_lists) > 1:
        raise Fault("the file is cut off: a [ is never closed", line)
    return open_lists[0]


def _attributes(entries: Entries) -> dict[str, Any]:
    """A repeated key gives a list."""
    values: dict[str, list[Any]] = {}
    for key, value, _ in entries:
        values.setdefault(key, []).append(_attributes(value) if type(value) is list else value)
    return {key: found[0] if len(found) == 1 else found for key, found in values.items()}


def _take(data: dict[str, Any], key: str, owner: str, line: int) -> Any:
    value = data.pop(key, None)
    if value is None or isinstance(value, list | dict):
        raise Fault(f"the {owner} needs exactly one {key}", line)
    return value


def parse(text: str) -> Draft:
    top = _entries(text)
    graphs = [entry for entry in top if entry[0].lower() == "graph" and type(entry[1]) is list]
    if len(graphs) != 1:
        raise Fault(f"one graph was expected, not {len(graphs)}", graphs[1][2] if graphs else 1)
    for key, _, line in top:
        if key.lower() in ("node", "edge"):
            raise Fault(f"this {key} is outside the graph: a ] comes too early", line)
    draft, rest, groups = Draft(["GML"]), [], set()
    by_yed = any(key == "Creator" and value == "yFiles" for key, value, _ in top)
    one_way = []
    for key, value, line in graphs[0][1]:
        kind = key.lower()
        if kind not in ("node", "edge"):
            rest.append((key, value, line))
            continue
        data = _attributes(value) if type(value) is list else {}
        if kind == "edge":
            ends = [_take(data, end, "edge", line) for end in ("source", "target")]
            if by_yed and isinstance(drawn := data.get("graphics"), dict):
                back, forth = (
                    drawn.get(f"{end}Arrow", "none") != "none"
                    or drawn.get("arrow") in (way, "both")
                    for end, way in (("source", "first"), ("target", "last"))
                )
                one_way.append(back != forth)
                ends = ends[::-1] if back and not forth else ends
            draft.add_link(ends[0], ends[1], data, line)
            continue
        node = _take(data, "id", "node", line)
        label = str(_take(data, "label", "node", line)).strip() if "label" in data else None
        if isinstance(drawn := data.get("graphics"), dict):
            data = {axis: drawn[axis] for axis in "xy" if axis in drawn} | data
        draft.add_node(node, data, line, label)
        if data.get("isGroup") == 1:
            groups.add(node)
    draft.attributes = _attributes(rest)
    draft.directed, draft.multi = (
        flag(draft.attributes.pop(name, 0), name) for name in ("directed", "multigraph")
    )
    if draft.directed and len(one_way) == len(draft.links):
        draft.orient(one_way)
    draft.find_ends({str(node): node for node in draft.nodes})
    draft.drop_groups(groups)
    return draft
