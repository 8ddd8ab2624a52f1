"""JSON as plain values. Deep nesting is refused."""

import json
import re
from typing import Any

from netdesign.io.readers.fault import MAX_DEPTH, Fault

_STRUCTURE = re.compile(r'"[^"\\]*(?:\\.[^"\\]*)*"?|[\[\]{}]')


def parse_json(text: str) -> Any:
    depth = 0
    for match in _STRUCTURE.finditer(text):
        depth += (match[0] in "[{") - (match[0] in "]}")
        if depth > MAX_DEPTH:
            line = text.count("\n", 0, match.start()) + 1
            raise Fault(f"the JSON is nested deeper than the limit of {MAX_DEPTH}", line)
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        raise Fault(f"the JSON is broken or cut off: {error.msg}", error.lineno) from None
    except ValueError as error:
        raise Fault(f"the JSON is broken: {error}") from None


def objects(document: dict[str, Any], key: str) -> list[dict[str, Any]]:
    entries = document.get(key)
    if not isinstance(entries, list) or not all(isinstance(entry, dict) for entry in entries):
        raise Fault(f'the JSON needs "{key}": a list of objects')
    return entries
