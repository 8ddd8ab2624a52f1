"""Split CSV, TSV and plain edge lists into rows of cells."""

import ast
import csv
import io
import re
import shlex
from collections import Counter
from typing import Any

from netdesign.io.readers.cells import Row
from netdesign.io.readers.fault import Fault

NAMES = {",": "commas", ";": "semicolons", "\t": "tabs", " ": "spaces"}
_TITLE_LINES = 10


def split(text: str) -> tuple[list[Row], str]:
    """The rows, and their delimiter."""
    declared = re.match(r'"?sep=(.)"?\n', text, re.IGNORECASE)  # Excel's own hint
    if declared:
        text = text[declared.end() - 1 :]
    elif re.match(r"[^;\n]{1,999} ;\n", text) and not re.search(r"; *\S", text):
        text = text.replace(";", "")  # TNTP's tables close each row so
    delimiter = declared[1] if declared else _delimiter(text)
    rows = _spaced_rows(text) if delimiter == " " else _delimited_rows(text, delimiter)
    return rows, delimiter


def _delimiter(text: str) -> str:
    """The one that splits the most lines into the same number of cells."""
    lines = [line for line in text[:100_000].split("\n") if line.strip()[:1] not in "#%"][:200]
    lines = [re.sub(r'"[^"]*"|\{.*\}', "x", line).strip(" ") for line in lines]

    def score(delimiter: str) -> int:
        counts = Counter(line.count(delimiter) for line in lines if delimiter in line)
        return max(counts.values(), default=0)

    best = max("\t;,|", key=score)
    return best if score(best) and 3 * score(best) >= len(lines) - _TITLE_LINES else " "


def _delimited_rows(text: str, delimiter: str) -> list[Row]:
    # Python's strict mode refuses spaces after a closing quote, which people do leave.
    mark = re.escape(delimiter)
    tidied = re.sub(rf'(?m)(?<=[^"{mark}\n]") +(?={mark}|$)', "", text)
    reader = csv.reader(
        io.StringIO(tidied), delimiter=delimiter, skipinitialspace=True, strict=True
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
            quoted = '"' in content and content.lstrip()[0] not in "#%"
            cells: list[Any] = shlex.split(content) if quoted else content.split()
            if brace:  # networkx's edge lists end with a dict
                cells.append(dict(ast.literal_eval("{" + data.strip())))
        except (ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
            raise Fault("a quote or a {…} is broken or cut off", line) from None
        rows.append((line, cells))
    return rows
