"""xlsx workbooks, through openpyxl (the `excel` extra)."""

import io
import re
import warnings
from collections.abc import Collection
from dataclasses import replace
from itertools import repeat
from typing import Any

from netdesign.errors import listing, optional
from netdesign.io.readers import archives, foreign, gnpy, layout, ofds, sites, tables, written
from netdesign.io.readers.cells import CURRENCY, Row, Shown, Uncalculated, text_of
from netdesign.io.readers.draft import Draft
from netdesign.io.readers.drawing import Drawing
from netdesign.io.readers.fault import Fault
from netdesign.io.readers.options import Options
from netdesign.model.network import warn
from zdd_core import Error

MAX_CELLS = 10_000_000
Sheets = dict[str, list[Row]]
_FORMULA = re.compile(rb"<(\w{1,9}:)?f[ >/]")
_PADDED = re.compile(r'((?:"[^"]*"|\\.)*)(0+)')
_SITE_SHEETS = re.compile(r"(site|node|bus|buse|location|station|pop|standorte|knoten)s?", re.I)


def _value(cell: Any, formula: Any) -> Any:
    value = cell.value
    if value is None:
        lacking = formula is not None and formula.data_type == "f" and cell.data_type == "n"
        return Uncalculated(formula.value) if lacking else ""
    if type(value) not in (int, float) or cell.number_format == "General":
        return value.strip() if isinstance(value, str) else value
    style = cell.number_format[:100]
    padded = _PADDED.fullmatch(style) if type(value) is int and value >= 0 else None
    money = re.search(CURRENCY, re.sub(r"\[\$([^\]-]*)[^\]]*\]", r" \1 ", style))
    if not money and (not padded or style == "0"):
        return value
    if padded and not money:
        shown = Shown(re.sub(r'["\\]', "", padded[1]) + str(value).zfill(len(padded[2])))
    else:
        shown = Shown(text_of(value))
    shown.value, shown.currency = value, money[0] if money else ""
    return shown


def _rows(sheet: Any, formulas: Any) -> list[Row]:
    for each in filter(None, (sheet, formulas)):
        each.reset_dimensions()  # the stated size is often wrong
    rows, cells = [], 0
    both = zip(sheet.iter_rows(), formulas.iter_rows() if formulas else repeat(None), strict=False)
    for line, (values, typed) in enumerate(both, 1):
        cells += len(values) + 1
        if cells > MAX_CELLS:
            raise Fault(f"the sheet has more than the limit of {MAX_CELLS:,} cells", line)
        row = list(map(_value, values, typed or repeat(None)))
        while row and row[-1] == "":
            row.pop()
        if row:
            rows.append((line, row))
    width = max((len(row) for _, row in rows), default=0)
    if width * len(rows) > MAX_CELLS:
        raise Fault(f"the sheet has more than the limit of {MAX_CELLS:,} cells")
    return [(line, row + [""] * (width - len(row))) for line, row in rows]


def sheets_of(data: bytes) -> tuple[Sheets, list[str]]:
    """Every sheet's rows, and the names of those that are in sight and not empty."""
    members = archives.members(data, lambda _: True)
    if "xl/workbook.xml" not in members:
        raise Fault("this zip file is not an xlsx workbook or a map: unpack it, or save it as xlsx")
    if any(b"<!ENTITY" in member.replace(b"\0", b"") for member in members.values()):
        raise Fault("XML entities are refused")
    calculates = any(_FORMULA.search(m) for name, m in members.items() if "worksheets/" in name)
    del members
    try:
        openpyxl = optional("openpyxl", "excel")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which do not matter
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            typed = calculates and openpyxl.load_workbook(io.BytesIO(data), read_only=True)
            sheets = {s.title: _rows(s, typed[s.title] if typed else None) for s in book.worksheets}
            visible = [s.title for s in book.worksheets if s.sheet_state == "visible"]
            return sheets, [name for name in visible if sheets[name]]
    except (Fault, Error):
        raise
    except Exception as error:  # openpyxl has no error class of its own for a broken file
        raise Fault(f"the workbook is broken or cut off ({error})") from None


def _of_sites(sheets: Sheets, names: list[str]) -> list[str]:
    """The sheets that have a header of sites, and either coordinates or a title such as Sites."""
    places = {name: sites.header_place(sheets[name]) for name in names}
    return [
        name
        for name, place in places.items()
        if place is not None
        and (_SITE_SHEETS.fullmatch(name.strip()) or sites.has_coordinates(sheets[name][place][1]))
    ]


def _share_names(rows: list[Row], others: list[Row]) -> bool:
    first, second = ({text_of(c) for _, cells in table for c in cells} for table in (rows, others))
    return len(first & second - {""}) > 1


def _of_links(sheets: Sheets, visible: list[str], options: Options) -> str:
    if options.sheet is not None:
        if options.sheet not in sheets:
            known = listing(list(sheets), 30)
            raise Fault(f"there is no sheet {options.sheet!r}; the sheets are {known}")
        return options.sheet
    if not any(sheets.values()):
        raise Fault("the workbook is empty")
    chosen = [name for name in visible if name != options.nodes]
    if len(chosen) > 1:
        headed = [name for name in chosen if layout.has_header(sheets[name], options)]
        of_sites = _of_sites(sheets, chosen)
        rest = [name for name in chosen if name not in of_sites]
        if of_sites and not any(_share_names(sheets[n], sheets[s]) for n in rest for s in of_sites):
            rest = of_sites  # the others are notes
        chosen = headed or rest or chosen
    if len(chosen) != 1:
        raise Fault(f"give sheet=: one of {listing(chosen or list(sheets), 30)}")
    return chosen[0]


def parse(data: bytes, options: Options) -> tuple[Draft | Drawing, bool]:
    """The named sheet, or else the only table of links in sight, with the sheet of sites if there
    is one. Also whether `nodes=` named that sheet."""
    sheets, visible = sheets_of(data)
    if options.sheet is None and options.source is None:
        if written.is_workbook(sheets):
            return _design(sheets, options), options.nodes == "Sites"
        if gnpy.is_workbook(sheets):
            return gnpy.from_sheets(sheets, options), False
        if {"bus", "line"} <= sheets.keys() and {"dtypes", "line_std_types"} & sheets.keys():
            raise foreign.refusal("pandapower's workbook")
        if drawing := ofds.parse((sheets[name] for name in visible), options):
            return drawing, options.nodes in sheets
    chosen = _of_links(sheets, visible, options)
    alone = sites.alone(sheets[chosen], options)
    draft = alone or tables.from_rows(sheets[chosen], options)
    draft.notes[0] += f", in the sheet {chosen!r}"
    if hidden := [name for name, rows in sheets.items() if rows and name not in (*visible, chosen)]:
        draft.notes.append(f"the hidden sheet(s) {listing(hidden)} are left out")
    others = [name for name in visible if name != chosen]
    return draft, not alone and _add_sites(draft, sheets, others, options)


def _design(sheets: Sheets, options: Options) -> Draft:
    draft = tables.from_rows(sheets["Links"], replace(options, source="source", target="target"))
    draft.notes[0], draft.geographical = "a design in a workbook", False  # unless it has latitudes
    if options.nodes in (None, "Sites"):
        _add_sites(draft, sheets, [], replace(options, nodes="Sites"))
    return written.restored(draft)


def _add_sites(draft: Draft, sheets: Sheets, others: list[str], options: Options) -> bool:
    """Gives whether `nodes=` names a sheet."""
    named = isinstance(options.nodes, str) and options.nodes in sheets
    found = [str(options.nodes)] if named else []
    if options.nodes is None:
        others = [n for n in others if not layout.has_header(sheets[n], Options())]
        found = _of_sites(sheets, others) or [n for n in others if _lists_nodes(sheets[n], draft)]
    if len(found) > 1:
        warn(f"the sites are not read: give nodes=, one of {listing(found)}")
    elif found:
        source = f"the sheet {found[0]!r}"
        try:
            listed = sites.from_rows(sheets[found[0]], set(map(str, draft.nodes)), options.decimal)
        except Fault as fault:
            cause = f"in {source}, {fault.cause}; nodes=False leaves that sheet out"
            raise Fault(cause, fault.line) from None
        sites.join(draft, listed, source)
    return named


def _lists_nodes(rows: list[Row], draft: Draft) -> bool:
    """Whether a column of names has each node, and nothing twice."""
    place = sites.header_place(rows)
    columns = () if place is None else zip(*(cells for _, cells in rows[place + 1 :]), strict=True)
    return any(
        len(names := set(map(text_of, column))) == len(column) and names >= draft.nodes.keys()
        for column in columns
    )


def parse_sites(data: bytes, wanted: Collection[str], decimal: str | None) -> list[sites.Site]:
    sheets, visible = sheets_of(data)
    found = visible if len(visible) == 1 else _of_sites(sheets, visible)
    if len(found) != 1:
        raise Fault(f"it is unclear which sheet has the sites: {listing(found or list(sheets))}")
    return sites.from_rows(sheets[found[0]], wanted, decimal)
