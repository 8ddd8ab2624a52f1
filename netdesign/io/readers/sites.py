"""A table of sites, which gives a network's nodes their coordinates and other attributes."""

import re
import unicodedata
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

from netdesign.errors import listing, suggestion
from netdesign.io.readers import layout, positions, tables
from netdesign.io.readers.cells import PLACEHOLDERS, Row, filled, is_numeric, name_in, text_of
from netdesign.io.readers.columns import tidy
from netdesign.io.readers.draft import Draft
from netdesign.io.readers.fault import Fault, is_real, number
from netdesign.model.geometry import on_globe
from netdesign.model.network import warn

_NAMES = re.compile(
    r"(site|node|bus|city|town|station|location|place|pop|router|vertex|standort|knoten)?[ _]?"
    r"(name|label|id|code)?"
)
_AXES = {name for pair in positions.DEGREES + positions.PLANE for name in pair}
_WKT = re.compile(r"(?i)POINT ?Z? ?\((\S{1,30}) ([^\s)]{1,30})( \S{1,30})?\)")


@dataclass
class Site:
    name: str | None
    data: dict[str, Any]
    line: int | None = None
    key: Any = None  # by which a line may refer to it


def _name_columns(cells: list[Any]) -> list[int]:
    return [i for i, cell in enumerate(cells) if cell != "" and _NAMES.fullmatch(tidy(cell))]


def has_coordinates(cells: list[Any]) -> bool:
    names = set(map(positions.axis, map(tidy, cells)))
    return any({x, y} <= names for x, y in positions.DEGREES + positions.PLANE)


def header_place(rows: list[Row]) -> int | None:
    """Of the first row with coordinates or, as full as any above the sites, with a name column."""
    start = rows[: layout.PREAMBLE_ROWS]
    for place, (_, cells) in enumerate(start):
        if has_coordinates(cells):
            return place
    found = [place for place, (_, cells) in enumerate(start) if _name_columns(cells)]
    found = [place for place in found if not any(map(is_numeric, start[place][1]))] or found
    return max(found, key=lambda place: filled(start[place][1]), default=None)


def from_rows(
    rows: list[Row], wanted: Collection[str], decimal: str | None, delimiter: str = ""
) -> list[Site]:
    """The names are in the column that has the most of the `wanted` ones."""
    rows = layout.trimmed(rows)
    if not rows:
        raise Fault("the table of sites is empty")
    place = header_place(rows)
    if place is None:
        place = max(range(len(rows[: layout.PREAMBLE_ROWS])), key=lambda i: filled(rows[i][1]))
        if any(text_of(cell) in wanted for cell in rows[place][1]):
            raise Fault("a table of sites needs a header, such as name, lat, lon", rows[place][0])
    header = list(map(tidy, rows[place][1]))
    body = [
        (line, cells)
        for line, cells in rows[place + 1 :]
        if not layout.is_comment(cells, len(header)) and list(map(tidy, cells)) != header
    ]
    matches = [0] * len(header)
    for _, cells in body:
        for column, cell in enumerate(cells[: len(header)]):
            matches[column] += text_of(cell) in wanted
    named = sorted(_name_columns(header), key=lambda column: "name" not in header[column])
    others = [column for column, name in enumerate(header) if positions.axis(name) not in _AXES]
    choice = named if any(matches[column] for column in named) else named + others
    if not choice:
        raise Fault("the table of sites has no column of names", rows[place][0])
    key = max(choice, key=matches.__getitem__)
    body = tables.without_remarks(body, [key])
    values, _ = tables.attributes(header, [key], body, decimal, delimiter)
    sites: dict[str, Site] = {}
    for (line, cells), data in zip(body, values, strict=True):
        name = name_in(cells[key], line)
        if not name or name in sites:
            raise Fault(f"site {name!r} is listed twice" if name else "the site has no name", line)
        _check_place(data, line)
        sites[name] = Site(name, data, line)
    return list(sites.values())


def _check_place(data: dict[str, Any], line: int) -> None:
    for name in ("wkt", "geometry"):  # as GIS tools export a layer of points
        if match := _WKT.fullmatch(str(data.get(name))):
            x, y = number(match[1], "x", line), number(match[2], "y", line)
            axes = ("lon", "lat") if on_globe([(x, y)]) else ("x", "y")
            data.update(dict(zip(axes, (x, y), strict=True)) | data)
    for name, value in list(data.items()):
        if positions.axis(name) not in _AXES or is_real(value):
            continue
        if tidy(data.pop(name)) not in PLACEHOLDERS:
            raise Fault(f"{name} must be a decimal number, not {value!r:.40}", line)
    point = positions.point_of(data, positions.DEGREES)
    if point and not on_globe([point], True):
        raise Fault(f"longitude {point[0]:g} and latitude {point[1]:g} are off the globe", line)


def _composed(name: Any) -> str:
    return unicodedata.normalize("NFC", str(name))


def join(draft: Draft, sites: list[Site], source: str) -> None:
    """Give the draft's nodes what the sites say of them, and add the sites that no link reaches."""
    by_name: dict[str, Site] = {}
    for site in sites:
        if site.name is not None and by_name.setdefault(site.name, site) is not site:
            raise Fault(f"{source} has two sites named {site.name!r}")
    # Two programs may code one accent in two ways.
    spelled = {_composed(label): str(label) for label in draft.labels.values()}
    for name in [name for name in by_name if not name.isascii()]:
        if (same := spelled.get(_composed(name), name)) not in by_name:
            by_name[same] = by_name.pop(name)
    used = set()
    for node, label in draft.labels.items():
        name = str(label) if str(label) in by_name else str(node)
        if name in by_name and name not in used:
            draft.nodes[node].update(by_name[name].data)
            used.add(name)
    for *ends, _, line, _ in draft.links:
        for end in ends:
            label = draft.labels.get(end, end)
            if str(label) not in by_name and str(end) not in by_name:
                hint = suggestion(label, by_name)
                raise Fault(f"a link ends at {label!r}, which {source} lacks{hint}", line)
    if unlinked := [name for name in by_name if name not in used]:
        warn(f"no link reaches the site(s) {listing(unlinked)}")
    numbered = all(isinstance(label, int) for label in draft.labels.values())
    for name in unlinked:
        label = int(name) if numbered and re.fullmatch("[0-9]{1,18}", name) else name
        draft.add_node(("site", name), by_name[name].data, None, label)
    if slack := [n for n, data in draft.nodes.items() if data.get("control") == "Slack"]:  # PyPSA
        draft.attributes.setdefault("roots", [draft.labels[node] for node in slack])
    draft.notes.append(f"the sites are those of {source}")
    if draft.geographical is None and any("length" not in data for _, data in draft.records()):
        _doubt_plane(sites, source)


def _doubt_plane(sites: list[Site], source: str) -> None:
    """GIS tools also call longitude and latitude X and Y."""
    if not any(positions.point_of(site.data, positions.DEGREES) for site in sites):
        points = [p for site in sites if (p := positions.point_of(site.data, [("x", "y")]))]
        if on_globe(points) and any(x % 1 and y % 1 for x, y in points):
            warn(f"x and y in {source} are read as a plane's: for km, name them lon and lat")
