"""Traffic from a table with a demand a row, from a matrix, or from an SNDlib file."""

import re
from collections.abc import Mapping
from typing import Any

from netdesign.errors import listing, suggestion
from netdesign.io.files import PathLike
from netdesign.io.readers import delimited, layout, quantities, sndlib, tables, workbook
from netdesign.io.readers.cells import TOTAL, Row, filled, is_numeric, text_of
from netdesign.io.readers.columns import end_columns, tidy
from netdesign.io.readers.fault import Fault, is_real
from netdesign.io.readers.formats import detected, opened
from netdesign.io.readers.markup import parse_xml
from netdesign.io.readers.options import Options
from netdesign.model.network import Node, warn

Entry = tuple[str, str, Any, int | None]  # source, target, amount, line
_AMOUNT = re.compile(r"(demand|traffic|amount|volume|value|flow|load|bandwidth|weight)s?\b.*")


def demands_in(path: PathLike, graph: Any, column: str | None, options: Options) -> list[Any]:
    names = {str(node): node for node in graph}
    with opened(path, options) as content:
        if isinstance(content, bytes):
            entries = _of_rows(_sheet(content, options.sheet), names, column, options, "")
        elif isinstance(content, str) and (kind := detected(content)) in ("sndlib", "xml"):
            is_xml = kind == "xml" or content.lstrip().startswith("<")
            found = sndlib.xml_demands(parse_xml(content)) if is_xml else sndlib.demands(content)
            entries = [(*each.ends, each.unit * each.value, each.line) for each in found]
        elif isinstance(content, str) and kind == "table":
            rows, delimiter = delimited.split(content)
            entries = _of_rows(rows, names, column, options, delimiter)
        else:
            raise Fault("traffic is read from a table, a matrix or an SNDlib file")
        demands = []
        for source, target, amount, line in entries:
            if not is_real(amount) or amount < 0:
                given = "is missing" if amount is None else f"is {amount!r:.40}, not 0 or more"
                raise Fault(f"the traffic from {source} to {target} {given}", line)
            if amount:
                demands.append((_end(source, names, line), _end(target, names, line), amount))
        if not demands:
            raise Fault("the file has no traffic")
    pairs = {demand[:2]: demand[2] for demand in demands if list not in map(type, demand)}
    if pairs and not graph.is_directed() and all(pairs.get(p[::-1]) == n for p, n in pairs.items()):
        warn("each demand is given both ways round, and both count against a link's capacity")
    return demands


def _end(text: str, names: Mapping[str, Node], line: int | None) -> Any:
    """A node, or for "A|B" a list of them."""
    parts = [text] if text in names else [" ".join(part.split()) for part in text.split("|")]
    for name in parts:
        if name not in names:
            raise Fault(f"the network has no node {name!r}{suggestion(name, names)}", line)
    return [names[name] for name in parts] if parts[1:] else names[parts[0]]


def _sheet(data: bytes, name: str | None) -> list[Row]:
    sheets, visible = workbook.sheets_of(data)
    if name is not None:
        visible = [name] * (name in sheets)
    elif visible[1:]:
        visible = [each for each in visible if _AMOUNT.fullmatch(tidy(each))]
    if len(visible) != 1:
        raise Fault(f"name the sheet that has the traffic: one of {listing(list(sheets), 30)}")
    return sheets[visible[0]]


def _of_rows(
    rows: list[Row], names: Mapping[str, Node], column: str | None, options: Options, delimiter: str
) -> list[Entry]:
    rows = [row for row in layout.trimmed(rows) if filled(row[1])]
    for place, (_, cells) in enumerate(rows[: layout.PREAMBLE_ROWS]):
        known = [text_of(cell) in names for cell in cells]
        if known[0] or (not any(known) and end_columns(list(map(tidy, cells)))):
            break  # a demand's own row, or a table's header
        mostly = sum(known[1:]) >= max(1, filled(cells[1:]) / 2)
        if mostly and (cells[0] == "" or sum(known) > 1):
            return _of_matrix(cells, rows[place + 1 :], options, delimiter)
    draft = tables.links_of(layout.find(rows, options), options, delimiter)
    records = [data for _, data in draft.records()]
    headings = list(dict.fromkeys(name for data in records for name in data))
    chosen = [name for name in headings if name == tidy(column)]
    if column is None:
        numeric = [name for name in headings if any(is_real(data.get(name)) for data in records)]
        chosen = [name for name in headings if _AMOUNT.fullmatch(name)] or numeric
    if len(chosen) != 1:
        there = f"one of {listing(chosen or headings, 12)}" if headings else "there is none"
        raise Fault(f"name the column that has the traffic: {there}")
    labels = draft.labels
    return [
        (str(labels[tail]), str(labels[head]), data.get(chosen[0]), line)
        for tail, head, data, line, _ in draft.links
    ]


def _of_matrix(header: list[Any], body: list[Row], options: Options, delimiter: str) -> list[Entry]:
    """Each row is a source. Totals, and cells that are empty or a dash, are left out."""
    cells = []
    for line, row in body:
        if layout.is_comment(row, len(header)) or TOTAL.fullmatch(tidy(row[0])):
            continue
        if filled(row[len(header) :]):
            raise Fault(f"the row has {len(row)} cells, but the header has {len(header)}", line)
        for heading, cell in zip(header[1:], row[1:], strict=False):
            blank = cell in ("", "-", "–") or (heading == row[0] and not is_numeric(cell))
            if not blank and not TOTAL.fullmatch(tidy(heading)):
                cells.append((text_of(row[0]), text_of(heading), {"demand": cell}, line))
    records = [(line, data) for *_, data, line in cells]
    quantities.convert(records, lambda _: True, options.decimal, delimiter)
    return [(source, target, data.get("demand"), line) for source, target, data, line in cells]
