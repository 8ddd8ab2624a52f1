"""MATPOWER cases. The tables are parsed, and the code around them is never run."""

import math
import re
from typing import Any

from netdesign.io.readers.draft import Draft
from netdesign.io.readers.fault import Fault, as_number, number
from netdesign.model.network import warn

_BUS = ("type", "load", "qd", "gs", "bs", "area", "vm", "va", "base_kv", "zone", "vmax", "vmin")
_BRANCH = ("r", "x", "b", "rate_a", "rate_b", "rate_c", "ratio", "angle", "status")
_RATINGS = ("rate_a", "rate_b", "rate_c")
# For a rating of 0 or Inf. A capacity must be finite, and no grid comes near this many MVA.
NO_LIMIT = 10**9
_REFERENCE = 3
_TABLE = re.compile(r"\s*(?:\w+\.)?(bus|branch|dcline)\s*=\s*\[")
_CHANGE = re.compile(r"\s*(?:\w+\.)?(bus|branch)\s*(\([^=]*\)\s*)?=")
_Rows = list[tuple[int, list[str]]]


def _tables(text: str) -> dict[str, _Rows]:
    tables: dict[str, _Rows] = {}
    name, hidden, line = None, 0, 1
    row: list[str] = []
    changes = []
    for line, content in enumerate(text.rstrip().split("\n"), 1):
        hidden += (content.strip() == "%{") - (hidden > 0 and content.strip() == "%}")
        code = "" if hidden else content.partition("%")[0].partition("#")[0]  # Octave has both
        content, continued, _ = code.partition("...")
        if name is None and (match := _TABLE.match(content)):
            name, content = match[1], content[match.end() :]
            if name in tables:
                raise Fault(f"the {name} table is given twice", line)
            tables[name] = []
        if name is None:
            changes += [line] if _CHANGE.match(content) else []
            continue
        content, closed, _ = content.partition("]")
        pieces = content.split(";")
        for place, piece in enumerate(pieces, 1):
            row += piece.replace(",", " ").split()
            if row and (place < len(pieces) or closed or not continued):
                tables[name].append((line, row))
                row = []
        if closed:
            name = None
    if name is not None:
        raise Fault(f"the file is cut off: the {name} table is never closed", line)
    for needed, least in (("bus", 3), ("branch", 2)):
        if needed not in tables:
            raise Fault(f"the case has no {needed} table, or is cut off", line)
        for line, row in tables[needed]:
            if len(row) != (width := max(least, len(tables[needed][0][1]))):
                raise Fault(f"the row has {len(row)} number(s), not {width}", line)
    if changes:
        warn(f"line {changes[0]} changes the tables, but is not run: their values are as typed")
    return tables


def _bus(word: str, line: int) -> int:
    value = number(word, "a bus", line)
    if value != int(value):
        raise Fault(f"a bus must be a whole number, not {word!r:.40}", line)
    return int(value)


def _value(word: str) -> int | float | str:
    """A formula, such as 12/sqrt(3), stays text."""
    if re.fullmatch("[+-]?(inf|nan)", word.lower()):
        return float(word)
    return word if (value := as_number(word)) is None else value


def _values(names: tuple[str, ...], words: list[str]) -> dict[str, Any]:
    data = dict(zip(names, map(_value, words), strict=False))
    return data | {name: NO_LIMIT for name in _RATINGS if data.get(name) in (0, math.inf)}


def parse(text: str) -> Draft:
    tables, draft = _tables(text), Draft(["MATPOWER"], undirected=True)
    for line, words in tables["bus"]:
        draft.add_node(_bus(words[0], line), _values(_BUS, words[1:]), line)
    for line, words in tables["branch"]:
        draft.add_link(
            _bus(words[0], line), _bus(words[1], line), _values(_BRANCH, words[2:]), line
        )
    draft.attributes["roots"] = [bus for bus, d in draft.nodes.items() if d["type"] == _REFERENCE]
    if any(data.get(name) == NO_LIMIT for _, data in draft.records() for name in _RATINGS):
        draft.notes.append(f"a rating of 0 or Inf means no limit, and is read as {NO_LIMIT:,}")
    if tables.get("dcline"):
        warn(f"line {tables['dcline'][0][0]}: DC lines are not branches, and are left out")
    return draft
