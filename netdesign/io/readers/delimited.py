"""Split CSV, TSV and plain edge lists into rows of cells."""

import ast
import csv
import io
import re
import shlex
from collections import Counter
from contextlib import suppress
from typing import Any

from netdesign.io.readers.cells import Row, filled
from netdesign.io.readers.fault import Fault

NAMES = {",": "commas", ";": "semicolons", "\t": "tabs", " ": "spaces"}
_TITLE_LINES = 10
_QUOTED = r""""[^"]*"|\{.*\}|(?<![^\s,;|])'[^']*'(?![^\s,;|])"""


def split(text: str) -> tuple[list[Row], str]:
    """The rows, and their delimiter."""
    declared = re.match(r'"?sep=(.)"?\n', text, re.IGNORECASE)  # Excel's own hint
    if declared:
        text = text[declared.end() - 1 :]
    elif re.match(r"[^;\n]{1,999} ;\n", text) and not re.search(r"; *\S", text):
        text = text.replace(";", "")  # TNTP's tables close each row so
    delimiter = declared[1] if declared else _delimiter(text)
    if delimiter == " ":
        return _spaced_rows(text), delimiter
    return _in_apostrophes(text, delimiter) or _delimited_rows(text, delimiter), delimiter


def _in_apostrophes(text: str, delimiter: str) -> list[Row] | None:
    """The rows, if apostrophes are the quotes: they make the rows more alike in width, or most
    rows have them. One in 's-Hertogenbosch is part of the name."""
    mark = re.escape(delimiter)
    quoted = (
        re.findall(rf"(?m)^(?:.*{mark})? *'[^'\n]*' *(?:{mark}|$)", text) if "'" in text else []
    )
    if not quoted:
        return None
    rows: dict[str, list[Row]] = {}
    alike = {'"': 0, "'": 0}
    for quote in alike:
        with suppress(Fault):
            rows[quote] = _delimited_rows(text, delimiter, quote)
            widths = Counter(len(cells) for _, cells in rows[quote] if filled(cells) > 1)
            alike[quote] = max(widths.values(), default=0)
    usual = alike["'"] == alike['"'] and 2 * len(quoted) >= alike["'"] > 0
    return rows["'"] if usual or alike["'"] > alike['"'] else None


def _delimiter(text: str) -> str:
    """The one that splits the most lines into the same number of cells."""
    lines = [line for line in text[:100_000].split("\n") if line.strip()[:1] not in "#%"][:200]
    lines = [re.sub(_QUOTED, "x", line).strip(" ") for line in lines]

    def score(delimiter: str) -> int:
        counts = Counter(line.count(delimiter) for line in lines if delimiter in line)
        return max(counts.values(), default=0)

    best = max("\t;,|", key=score)
    return best if score(best) and 3 * score(best) >= len(lines) - _TITLE_LINES else " "


def _delimited_rows(text: str, delimiter: str, quote: str = '"') -> list[Row]:
    # Python's strict mode refuses spaces after a closing quote, which people do leave.
    mark = re.escape(delimiter)
    tidied = re.sub(rf"(?m)(?<=[^{quote}{mark}\n]{quote}) +(?={mark}|$)", "", text)
    reader = csv.reader(
        io.StringIO(tidied),
        delimiter=delimiter,
        quotechar=quote,
        skipinitialspace=True,
        strict=True,
    )
    rows, line = [], 1
    # A written link's course can pass the module's limit on a cell, which is only ever raised.
    csv.field_size_limit(max(csv.field_size_limit(), len(text)))
    try:
        for cells in reader:
            rows.append((line, [cell.strip() for cell in cells]))
            line = reader.line_num + 1
    except csv.Error as error:
        raise Fault(f"the row is broken or cut off: {error}", line) from None
    return rows


def _spaced_rows(text: str) -> list[Row]:
    rows: list[Row] = []
    for line, content in enumerate(text.split("\n"), 1):
        content, brace, data = re.sub(r"\s#\s.*", "", content).partition(" {")
        try:
            cells: list[Any] = content.split()
            if '"' in content and cells[0][0] not in "#%":
                cells = shlex.split(content)
            elif "'" in content:
                cells = [a or b for a, b in re.findall(r"'([^']+)'(?!\S)|(\S+)", content)]
            if brace:  # networkx's edge lists end with a dict
                cells.append(dict(ast.literal_eval("{" + data.strip())))
        except (ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
            raise Fault("a quote or a {…} is broken or cut off", line) from None
        rows.append((line, cells))
    return rows
