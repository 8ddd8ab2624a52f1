"""A design as an Excel workbook to send on: a summary, the links, the sites and the routes."""

import io
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from netdesign.constraints.base import terms
from netdesign.constraints.serving import traffic_rules
from netdesign.errors import optional
from netdesign.io.records import Record, Records, columns_of, kind_of, require_xml, scalar
from netdesign.model.geometry import in_degrees
from netdesign.model.network import Network, warn
from netdesign.results.routing import Routing
from netdesign.results.sized import SizedDesign
from netdesign.views.amounts import Lengths, Measure
from netdesign.views.layout import INK
from netdesign.views.report.case import cost_bound
from netdesign.views.serving import TOO_MANY, far_end, routes_by_site
from netdesign.views.words import sentence

_LONGEST_TEXT = 32_767  # Excel's limit on a cell
_MOST_PAIRS = 5000
_WIDEST = 70  # characters
_TALLEST = 409  # points, Excel's limit on a row


def workbook(records: Records) -> bytes:
    book = optional("openpyxl", "excel").Workbook()
    network, routes = records.design.network, _routes(records)
    summary = book.active
    summary.title = "Summary"
    _fill(summary, ["Summary", ""], list(_summary(records, routes is None)))
    summary.column_dimensions["B"].width = _WIDEST
    for name, rows, first in (
        ("Links", records.links.values(), ["source", "target"]),
        ("Sites", _sites(records), ["name"]),
        ("Routes", routes or (), ["site", "to", "via", "hops"]),
        *([("Materials", materials, [])] if (materials := _materials(records)) else []),
    ):
        sheet, columns = book.create_sheet(name), columns_of(rows, first)
        styles = [_format(values, _unit(network, title)) for title, values in columns.items()]
        cells = [list(zip(row, styles, strict=True)) for row in zip(*columns.values(), strict=True)]
        _fill(sheet, [title.capitalize() if title.islower() else title for title in columns], cells)
        sheet.auto_filter.ref, sheet.freeze_panes = sheet.dimensions, "A2"
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def _summary(records: Records, unlisted: bool) -> Iterator[list[tuple[Any, str]]]:
    design = records.design
    network, km = design.network, Lengths(design.network)
    measure = Measure(network, design.weight)
    new = [link for link in design.numbers if link not in records.existing]
    kept = [link for link in design.numbers if link in records.existing]
    total = "Size" if measure.counts_links else f"Total {measure.name}"
    bound, priced = cost_bound(design), design.node_weight is not None
    proved = None if bound is None else bound >= design.cost
    rows: list[tuple[str, Any, str]] = [
        ("Network", network.attributes.get("name"), ""),
        (total + " with the sites' costs and prizes" * priced, design.cost, measure.unit),
        ("Proved cheapest", None if proved is None else "yes" if proved else "no", ""),
        ("No design comes under", None if proved else bound, measure.unit),
        ("Value reached", design.value, ""),
        ("No design's value passes", None if design.value is None else design.bound, ""),
        ("Sites", len(network.nodes), ""),
        ("Candidate links", len(network.links), ""),
        ("Hubs", ", ".join(map(str, records.hubs)) or None, ""),
        ("Links to build", len(new), ""),
        ("Length to build", km.total(new) if new else None, km.unit),
        ("Existing links", len(kept) or None, ""),
        ("Length with the existing links", km.total(design.numbers) if kept else None, km.unit),
        ("Routes", TOO_MANY if unlisted else None, ""),
    ]
    rules = () if design.constraint is None else terms(design.constraint)
    rows += [("Requirement", sentence(network, rule), "") for rule in rules]
    for name, value, unit in rows:
        if (value := scalar(value)) is not None:
            yield [(name, "@"), (value, _format([value], unit))]


def _sites(records: Records) -> list[Record]:
    degrees = in_degrees(records.design.network.attributes, filter(None, records.points))
    axes = ("longitude", "latitude") if degrees else ("x", "y")
    return [
        site | dict(zip(axes, point or (), strict=False))
        for site, point in zip(records.sites, records.points, strict=True)
    ]


def _routes(records: Records) -> list[Record] | None:
    design = records.design
    network, km = design.network, Lengths(design.network)
    by_site = routes_by_site(design, records.hubs, _MOST_PAIRS + 3 * len(network.nodes))
    listed: list[Any] = [(v, r, None) for v, routes in (by_site or {}).items() for r in routes]
    for rule in traffic_rules(design.constraint):
        for (site, _), routes in (
            Routing(network, design.numbers, rule, design.tolls).routes().items()
        ):
            listed += [(site, route, route.amount) for route in routes]
    rows = []
    for site, route, amount in listed:
        between = route.nodes[1:-1][:: 1 if route.nodes[0] == site else -1]
        row = {
            "site": str(site),
            "to": str(far_end(site, route)),
            "via": ", ".join(map(str, between)) or None,
            "hops": len(route.links),
            "length": km.total(network.link_numbers(route.links)),
            "traffic": amount,
        }
        rows.append({name: value for name, value in row.items() if value is not None})
    return None if by_site is None and not rows else rows


def _materials(records: Records) -> list[Record]:
    design = records.design
    if not isinstance(design, SizedDesign):
        return []
    others = ({"item": name, "cost": cost} for name, cost in design.costs.items() if cost)
    return [
        *({"item": "module", **item._asdict()} for item in design.bill()),
        *(row for row in others if row["item"] != "modules"),
    ]


def _unit(network: Network, name: str) -> str:
    return Measure(network, "capacity" if name in ("traffic", "load", "worst load") else name).unit


def _format(values: Sequence[Any], unit: str) -> str:
    """The unit goes into the number's format, so that the heading stays the attribute's name."""
    kind = kind_of(values)
    if kind not in (int, float):
        return "General"
    sizes = [abs(value) for value in values if value]
    top, digits = max(sizes, default=0), "#,##0"
    places = next((n for n in range(6) if all(round(size, n) == size for size in sizes)), 6)
    if places and min(sizes) < 10_000:
        digits += "." + "0" * min(places, 2 if top >= 1000 or Measure.leads(unit) else 6)
        digits = "#,##0.0" if unit == "km" and top >= 10 else digits
    elif top < 10_000 and not unit:  # a year or a code has no comma
        digits = "0"
    quoted = unit.replace('"', "")
    if Measure.leads(unit):
        return f'"{quoted}"{digits}'
    return f'{digits}" {quoted}"' if unit else digits


def _fill(sheet: Any, headings: list[str], rows: Sequence[Sequence[tuple[Any, str]]]) -> None:
    from openpyxl.styles import Alignment, Font, PatternFill

    summary, wrapped = sheet.title == "Summary", sheet.title in ("Summary", "Routes")
    sides: Mapping[bool, Any] = {
        text: Alignment("left" if text or summary else "right", "top", wrap_text=wrapped)
        for text in (True, False)
    }
    for place, heading in enumerate(headings):
        column = [(heading, "@"), *(row[place] for row in rows)]
        cells = [_put(sheet, row, place + 1, *entry) for row, entry in enumerate(column, 1)]
        side = sides[kind_of(value for value, _ in column[1:]) is str]
        for cell in cells:
            cell.alignment = side
        cells[0].font = Font("Calibri", bold=True, color="FFFFFF")
        cells[0].fill = PatternFill("solid", INK[1:])
        widths = (
            len(value) if isinstance(value, str) else len(f"{value or 0:,.0f}") + len(style) // 2
            for value, style in column
        )
        width = max(len(heading) + 5, max(widths) + 2)  # a filter's button takes room
        sheet.column_dimensions[cells[0].column_letter].width = min(width, _WIDEST)
    for number, row in enumerate(rows if wrapped else (), 2):  # not every program fits the height
        lines = 1 + max(len(str(value)) for value, _ in row) // (_WIDEST - 5)
        sheet.row_dimensions[number].height = min(15 * lines, _TALLEST)
    sheet.print_title_rows = "1:1"
    sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
    sheet.sheet_properties.pageSetUpPr.fitToPage = True


def _put(sheet: Any, row: int, column: int, value: Any, style: str) -> Any:
    if type(value) is int and abs(value) >= 10**15:  # Excel would round it
        value = str(value)
    cell = sheet.cell(row, column)
    if isinstance(value, str) and len(value) > _LONGEST_TEXT:
        warn(f"cell {cell.coordinate} of {sheet.title} is left empty: it is too long for Excel")
        return cell
    require_xml([value], "a workbook")
    cell.value, cell.number_format = value, style
    if isinstance(value, str):  # never a formula or an error code, now or when it is edited
        cell.data_type, cell.number_format = "s", "@" if len(value) < 256 else "General"
    return cell
