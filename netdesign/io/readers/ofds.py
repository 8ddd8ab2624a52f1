"""The Open Fibre Data Standard's tables, as sheets or CSV files: nodes, and spans between them."""

import re
from collections.abc import Iterable, Iterator
from typing import Any

from netdesign.io.readers import geojson, layout, shapes, tables
from netdesign.io.readers.cells import Row, text_of
from netdesign.io.readers.drawing import Drawing
from netdesign.io.readers.fault import Fault
from netdesign.io.readers.options import Options
from netdesign.io.readers.projections import to_degrees

_PATH = re.compile(r"(?:networks/0/)?(?:(node|span)s/0/)?(.*)", re.S)
# Tables of a node's or a span's providers and the like have none of these.
_SIGN = re.compile(r"(?:networks/0/)?(?:(node)s/0/(?:name|location)|(span)s/0/(?:start|route))\b")
_KEYS = ("network", "id", "start", "end", "location", "route")


def _header(rows: list[Row]) -> tuple[int, str] | None:
    """Its place, and whether a row is a "node" or a "span"."""
    for place, (_, cells) in enumerate(rows[: layout.PREAMBLE_ROWS]):
        if match := next(filter(None, (_SIGN.match(str(cell)) for cell in cells)), None):
            return place, match[1] or match[2]
    return None


def _name(cell: Any) -> str:
    """The id outside a node or a span is its network's."""
    match = _PATH.fullmatch(str(cell))
    assert match
    return "network" if match.groups() == (None, "id") else match[2].removesuffix("/coordinates")


def _geometry(cell: str, line: int) -> Any:
    """Well-known text, or the early versions' "x;y" for a point and "x,y;x,y" for a line."""
    if cell[:1] in "+-.0123456789" and cell:
        pairs = cell.replace(",", " ").replace(";", "," if "," in cell else " ")
        cell = f"{'LINESTRING' if ',' in cell else 'POINT'} ({pairs})"
    geometry = shapes.from_wkt(cell)
    if cell and geometry is None:
        raise Fault(f"{cell!r:.40} is not a POINT or a LINESTRING", line)
    return geometry


def _features(rows: list[Row], options: Options, delimiter: str) -> Iterator[geojson.Feature]:
    if (found := _header(rows)) is None:
        return
    place, kind = found
    header = list(map(_name, rows[place][1]))
    keys = {name: header.index(name) for name in _KEYS if name in header}
    body = [row for row in rows[place + 1 :] if not str(row[1][0]).startswith("#")]
    values, _ = tables.attributes(header, list(keys.values()), body, options.decimal, delimiter)
    project = to_degrees(options.crs)
    for (line, cells), data in zip(body, values, strict=True):
        data |= {name: text_of(cells[column]) for name, column in keys.items()}
        data |= {"network": {"id": data.get("network", "")}, "featuretype": kind}
        yield data, _geometry(data.pop("location", "") or data.pop("route", ""), line), project


def parse(sheets: Iterable[list[Row]], options: Options, delimiter: str = "") -> Drawing | None:
    """The network, if any of the tables is one of the standard's."""
    own = [layout.trimmed(rows) for rows in sheets if options.source is None and _header(rows)]
    if not own:
        return None
    drawing = Drawing("the Open Fibre Data Standard's tables")
    for rows in own:
        geojson.add_features(drawing, _features(rows, options, delimiter))
    return geojson.finished(drawing)
