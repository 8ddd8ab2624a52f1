"""A table of sites: alone, or to give a network's nodes their coordinates and attributes."""

import re
import unicodedata
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

from netdesign.errors import listing, suggestion
from netdesign.io.readers import headers, layout, matrices, positions, tables
from netdesign.io.readers.cells import PLACEHOLDERS, Row, filled, is_numeric, name_in, text_of
from netdesign.io.readers.columns import end_columns, is_remark, tidy
from netdesign.io.readers.draft import Draft
from netdesign.io.readers.fault import Fault, is_real, number
from netdesign.io.readers.options import Options
from netdesign.model.geometry import on_globe
from netdesign.model.network import warn

_NAMES = re.compile(
    r"(site|node|bus|city|town|village|station|substation|location|place|pop|router|vertex"
    r"|stop|turbine|standort|knoten)?[ _]?(name|label|id|code|number|no\.?|nr\.?)?"
)
_AXES = {name for pair in positions.DEGREES + positions.PLANE for name in pair}
_ANGLES = {name for pair in positions.DEGREES for name in pair}
_LATITUDES = {y for _, y in positions.DEGREES}
_SHAPES = ("wkt", "geometry")
_WKT = re.compile(r"(?i)POINT ?Z? ?\((\S{1,30}) ([^\s)]{1,30})( \S{1,30})?\)")
_OF_LINKS = ("matrix", "edgelist")
_PART = r"(\d{1,3}(?:[.,]\d{1,20})?) ?"
_ANGLE = re.compile(
    rf"([NSEW])? ?(-)?{_PART}(?:[°º] ?(?:{_PART}['′’] ?(?:{_PART}(?:[\"″”]|'') ?)?)?)?([NSEW])?"
)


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
    pairs = positions.DEGREES + positions.PLANE
    return any({x, y} <= names for x, y in pairs) or not names.isdisjoint(_SHAPES)


def header_place(rows: list[Row]) -> int | None:
    """Of the first row with coordinates or, as full as any above the sites, with a name column."""
    start = rows[: layout.PREAMBLE_ROWS]
    for place, (_, cells) in enumerate(start):
        if has_coordinates(cells):
            return place
    found = [place for place, (_, cells) in enumerate(start) if _name_columns(cells)]
    found = [place for place in found if not any(map(is_numeric, start[place][1]))] or found
    return max(found, key=lambda place: filled(start[place][1]), default=None)


def _table(rows: list[Row], place: int) -> tuple[list[str], list[Row]]:
    header = list(map(tidy, headers.completed(rows, place)))
    body = [
        (line, cells)
        for line, cells in rows[place + 1 :]
        if not layout.is_comment(cells, len(header)) and list(map(tidy, cells)) != header
    ]
    if header[0] == "#" and body and len(body[0][1]) < len(header):  # "# name lat lon"
        return header[1:], body
    return header, body


def _candidates(header: list[str]) -> tuple[list[int], list[int]]:
    """The columns that are headed as names, the best first, and all but the coordinates."""
    named = sorted(_name_columns(header), key=lambda column: "name" not in header[column])
    others = [c for c, name in enumerate(header) if positions.axis(name) not in (*_AXES, *_SHAPES)]
    return named, others


def _listed(
    header: list[Any], body: list[Row], key: int, decimal: str | None, delimiter: str
) -> list[Site]:
    header, body = headers.with_lower_rows(header, body, [key])
    body = tables.without_totals(body, [key])
    values, _ = tables.attributes(header, [key], body, decimal, delimiter)
    sites: dict[str, Site] = {}
    for (line, cells), data in zip(body, values, strict=True):
        name = name_in(cells[key], line)
        if not name or name in sites:
            raise Fault(f"site {name!r} is listed twice" if name else "the site has no name", line)
        _check_place(data, line)
        sites[name] = Site(name, data, line)
    return list(sites.values())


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
    header, body = _table(rows, place)
    matches = [0] * len(header)
    for _, cells in body:
        for column, cell in enumerate(cells[: len(header)]):
            matches[column] += text_of(cell) in wanted
    named, others = _candidates(header)
    choice = named if any(matches[column] for column in named) else named + others
    if not choice:
        raise Fault("the table of sites has no column of names", rows[place][0])
    return _listed(header, body, max(choice, key=matches.__getitem__), decimal, delimiter)


def _own_key(header: list[str], body: list[Row]) -> int | None:
    """With no links to match: the best column of names that tells the sites apart, or else such
    a column of words."""
    named, others = _candidates(header)
    rows = [cells for _, cells in body if len(cells) >= len(header) and filled(cells) > 1]
    worded = [c for c in others if 2 * sum(is_numeric(row[c]) for row in rows) < len(rows)]
    named = [c for c in named if c in worded or header[c] != "pop"]  # or it is the population
    choice = named or [column for column in worded if not is_remark(header[column])]
    apart = [c for c in choice if len({text_of(row[c]) for row in rows} - {""}) == len(rows)]
    if named and apart and apart[0] != named[0]:
        warn(f"{header[named[0]]!r} has blanks or repeats, so sites go by {header[apart[0]]!r}")
    return next(iter(apart + named), None)


def alone(rows: list[Row], options: Options, delimiter: str = "") -> Draft | None:
    """The nodes, if the table has coordinates and nothing says that it has links."""
    if options.source is not None or options.header is False:
        return None
    rows = layout.trimmed(rows)
    place = header_place(rows)
    if place is None or not has_coordinates(rows[place][1]) or options.format in _OF_LINKS:
        return None
    header, body = _table(rows, place)
    if any(map(is_numeric, header)) or any(end_columns(cells) for _, cells in rows[: place + 1]):
        return None
    axes = [c for c, name in enumerate(header) if positions.axis(name) in (*_AXES, *_SHAPES)]
    cells = (cell for _, row in body for c in axes for cell in row[c : c + 1])
    if not any(map(_is_coordinate, cells)) or matrices.from_rows(rows, options, delimiter):
        return None
    draft = Draft(["a table of sites, with no links", f"line {rows[place][0]} is the header"])
    if (key := _own_key(header, body)) is None:
        key, header = 0, ["", *header]
        body = [(line, [f"n{n}", *row]) for n, (line, row) in enumerate(body, 1)]
        warn("no column names the sites, so they are n1, n2 and so on")
    else:
        draft.notes.append(f"the names are the column {header[key]!r}")
    listed = _listed(header, body, key, options.decimal, delimiter)
    for site in listed:
        draft.add_node(site.name, site.data, site.line)
    if unplaced := [site.name for site in listed if not positions.any_placed([site.data])]:
        warn(f"the site(s) {listing(unplaced)} have no coordinates")
    if options.crs is None:
        _doubt_plane(listed, "the table")
    return draft


def _is_coordinate(cell: Any) -> bool:
    return is_numeric(cell) or any(form.fullmatch(str(cell)) for form in (_ANGLE, _WKT))


def _angle(text: str, axis: str) -> float | None:
    """The degrees in 53°48'N or 1.55 W."""
    match = _ANGLE.fullmatch(text)
    if match is None or (match[1] and match[6]):
        return None
    side = match[1] or match[6]
    degrees, minutes, seconds = (
        float((part or "0").replace(",", ".")) for part in match.group(3, 4, 5)
    )
    fits = not side or (not match[2] and (side in "NS") == (axis in _LATITUDES))
    if not fits or max(minutes, seconds) >= 60:
        return None
    return (-1 if match[2] or side in ("S", "W") else 1) * (degrees + minutes / 60 + seconds / 3600)


def _check_place(data: dict[str, Any], line: int) -> None:
    for name in _SHAPES:  # as GIS tools export a layer of points
        if match := _WKT.fullmatch(str(data.get(name))):
            x, y = number(match[1], "x", line), number(match[2], "y", line)
            axes = ("lon", "lat") if on_globe([(x, y)]) else ("x", "y")
            data.update(dict(zip(axes, (x, y), strict=True)) | data)
    for name, value in list(data.items()):
        axis = positions.axis(name)
        if axis not in _AXES or is_real(value):
            continue
        if axis in _ANGLES and (angle := _angle(str(value), axis)) is not None:
            data[name] = angle
        elif tidy(data.pop(name)) not in PLACEHOLDERS:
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
