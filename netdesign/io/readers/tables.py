"""Rows of cells as a network: a matrix, or one link a row."""

import datetime
from collections.abc import Sequence
from typing import Any

from netdesign.io.readers import layout, matrices, quantities
from netdesign.io.readers.cells import (
    TOTAL,
    Row,
    Uncalculated,
    filled,
    name_in,
    text_of,
)
from netdesign.io.readers.columns import attribute_names, is_text, tidy
from netdesign.io.readers.draft import Draft
from netdesign.io.readers.fault import Fault
from netdesign.io.readers.options import Options
from netdesign.model.naming import lookalikes
from netdesign.model.network import warn

_ONE_WAY = {
    "type": {"directed": True, "undirected": False, "mutual": False},  # Gephi
    "directed": {"true": True, "1": True, "yes": True, "false": False, "0": False, "no": False},
}


def from_rows(rows: list[Row], options: Options, delimiter: str = "") -> Draft:
    rows = layout.trimmed(rows)
    draft = matrices.from_rows(rows, options, delimiter)
    if draft is None:
        draft = links_of(layout.find(rows, options), options, delimiter)
    draft.derived_length = not any("length" in data for _, data in draft.records())
    draft.take_length()
    if alike := lookalikes(draft.nodes):
        more = f", as are {len(alike) - 1} more such pair(s)" if alike[1:] else ""
        warn(f"{alike[0][0]!r} and {alike[0][1]!r} are read as two nodes{more}")
    return draft


def without_totals(body: list[Row], ends: Sequence[int]) -> list[Row]:
    if len(body) < 2 or len(body[-1][1]) <= max(ends):
        return body
    line, cells = body[-1]
    blank = len(ends) == 1 or cells[max(ends)] == ""
    if TOTAL.fullmatch(tidy(cells[0])) and (0 not in ends or blank):
        warn(f"line {line} is left out as a row of totals")
        body = body[:-1]
    return body


def attributes(
    header: list[Any], keys: Sequence[int], body: list[Row], decimal: str | None, delimiter: str
) -> tuple[list[dict[str, Any]], dict[str, str]]:
    """Each row's values outside the `keys` columns, and their units."""
    names = attribute_names(header, keys)
    needed = max(column for column, name in enumerate(header) if name != "" or column in keys) + 1
    records: list[quantities.Record] = []
    uncalculated: dict[str, int] = {}
    for line, cells in body:
        if len(cells) < needed or filled(cells[len(header) :]):
            raise Fault(
                f"the row has {len(cells)} cell(s), not {len(header)}: broken or cut off", line
            )
        data = {}
        for column, cell in enumerate(cells):
            if column in names and isinstance(cell, Uncalculated):
                uncalculated.setdefault(names[column], line)
            elif column in names and cell != "" and not isinstance(cell, dict):
                data[names[column]] = cell
        records.append((line, data))
    for name, line in uncalculated.items():
        warn(f"line {line}: a formula for {name!r} has no saved value: open and save the workbook")
    texts = set(filter(is_text, names.values()))
    units = quantities.convert(records, lambda name: name not in texts, decimal, delimiter)
    for (_, cells), (_, data) in zip(body, records, strict=True):
        data.update({k: text_of(v) for k, v in data.items() if k in texts or isinstance(v, str)})
        if isinstance(cells[-1], dict):
            data.update(cells[-1])
    return [data for _, data in records], units


def _is_bare_sum(cells: list[Any], ends: layout.Ends) -> bool:
    """Formulas without values, and nothing where the ends would be."""
    return all(
        c == "" or (isinstance(c, Uncalculated) and i not in ends) for i, c in enumerate(cells)
    )


def _link_rows(table: layout.Layout, header: list[str]) -> list[Row]:
    """Without totals, and without the headers of tables that were pasted one under another."""
    first = table.ends[0]
    body = [row for row in table.body if not _is_bare_sum(row[1], table.ends)]
    return [
        (line, cells)
        for line, cells in without_totals(body, table.ends)
        if not 2 < len(header) == len(cells)
        or tidy(cells[first]) != header[first]
        or list(map(tidy, cells)) != header
    ]


def links_of(table: layout.Layout, options: Options, delimiter: str) -> Draft:
    header = list(map(tidy, table.header))
    body = _link_rows(table, header)
    values, units = attributes(header, table.ends, body, options.decimal, delimiter)
    draft = Draft(["a table of links", *table.notes])
    draft.add_units(units)
    quantities.check_currency(list(zip((line for line, _ in body), values, strict=True)))
    for (line, cells), data in zip(body, values, strict=True):
        ends = [name_in(cells[end], line) for end in table.ends]
        if not all(ends):
            raise Fault(f"the link has no {'target' if ends[0] else 'source'}", line)
        for node, end in zip(ends, table.ends, strict=True):
            if node not in draft.nodes:
                draft.add_node(node, {}, line)
                if isinstance(cells[end], datetime.date):
                    warn(
                        f"line {line}: the node {node} is a date, perhaps by a spreadsheet's doing"
                    )
        draft.add_link(ends[0], ends[1], data, line)
    for node in table.nodes:
        if node not in draft.nodes:
            draft.add_node(node, {}, None)
    if table.terminals is not None:
        draft.attributes["terminals"] = table.terminals
        if unknown := [node for node in table.terminals if node not in draft.nodes]:
            raise Fault(f"the terminal {unknown[0]} is not among the nodes")
    if [header[end] for end in table.ends] == ["bus0", "bus1"]:
        draft.notes[0] = "PyPSA lines"
        draft.undirected = draft.geographical = True  # its buses' x and y are degrees
    take_directions(draft)
    return draft


def take_directions(draft: Draft) -> None:
    for name, meanings in _ONE_WAY.items():
        words = [tidy(data.get(name, "")) for _, data in draft.records()]
        if any(words) and all(word in meanings for word in words if word):
            draft.orient([meanings.get(word, False) for word in words])
            draft.arcs, draft.directed = draft.directed, False
            draft.notes.append(f"the column {name!r} gives the directions")
            return
