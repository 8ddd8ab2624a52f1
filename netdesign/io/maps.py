"""Write a design for GIS tools and Google Earth: GeoJSON, KML and GeoPackage."""

import json
import math
import struct
import tempfile
import warnings
from itertools import pairwise
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from netdesign.errors import listing, optional
from netdesign.io.records import Record, Records, columns_of, kind_of, plain, require_xml
from netdesign.model.geometry import Point, course_of, from_to, great_circle, in_degrees
from netdesign.model.network import warn
from zdd_core import InputError

Shape = list[list[Point]]  # one point, a line's parts, or nothing where the place is unknown
Layer = list[tuple[Record, Shape]]

# KML's colours are alpha, blue, green, red.
_STYLES = {
    "new": ("LineStyle", {"color": "ffb27200", "width": 4}),
    "existing": ("LineStyle", {"color": "ff9a9a9a", "width": 2}),
    "hub": ("IconStyle", {"color": "ff009fe6", "scale": 1.3}),
    "site": ("IconStyle", {"color": "ffffffff", "scale": 0.7}),
}


class _Layers:
    def __init__(self, records: Records, format: str, needs_degrees: bool = True) -> None:
        network, points = records.design.network, records.points
        known = [point for point in points if point]
        self.degrees = in_degrees(network.attributes, known)
        if not known or (needs_degrees and not self.degrees):
            cause = "their positions are on a plane" if known else "none has a position (pos)"
            other = ".gpkg, .xlsx or .graphml" if known else ".xlsx, .csv or .graphml"
            needed = "longitude and latitude" if needs_degrees else "positions"
            raise InputError(f"{format} needs the sites' {needed}, but {cause}: write {other}")
        if unplaced := [v for v, point in zip(network.nodes, points, strict=True) if not point]:
            warn(
                f"no position is known for {listing(unplaced)}: they and their links are not drawn"
            )
        self.sites = [
            (record, self._parts([point]) if point else [])
            for record, point in zip(records.sites, points, strict=True)
        ]
        self.links: Layer = []
        apart = great_circle if self.degrees else math.dist
        for link, record in records.links.items():
            start, end = (points[node] for node in network.ends[link])
            course = course_of(network.link_data[link])
            line = from_to(start, course, end, apart) if start and end else course
            own = {name: value for name, value in record.items() if name != "course" or not course}
            self.links.append((own, self._parts(line) if line else []))

    def _parts(self, line: list[Point]) -> Shape:
        """Cut at the antimeridian, as RFC 7946 asks: a flat map would draw it round the world."""
        if not self.degrees:
            return [line]
        line = [(x if abs(x) <= 180 else (x + 180) % 360 - 180, y) for x, y in line]
        parts = [line[:1]]
        for (x1, y1), (x2, y2) in pairwise(line):
            if abs(x2 - x1) > 180:
                edge = math.copysign(180, x1)
                y = y1 + (y2 - y1) * (edge - x1) / (x2 + 2 * edge - x1 or 1)
                parts[-1].append((edge, y))
                parts.append([(-edge, y)])
            parts[-1].append((x2, y2))
        return parts


def _geometry(shape: Shape) -> Record | None:
    if len(shape) != 1:
        return {"type": "MultiLineString", "coordinates": shape} if shape else None
    if len(line := shape[0]) == 1:
        return {"type": "Point", "coordinates": line[0]}
    return {"type": "LineString", "coordinates": line}


def geojson(records: Records) -> bytes:
    layers = _Layers(records, "GeoJSON")
    features = (
        json.dumps({"type": "Feature", "properties": plain(record), "geometry": _geometry(shape)})
        for record, shape in layers.sites + layers.links
    )
    return b'{"type": "FeatureCollection", "features": [\n%s\n]}\n' % ",\n".join(features).encode()


def kml(records: Records) -> bytes:
    layers = _Layers(records, "KML")
    root = Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    document = _add(root, "Document")
    _add(document, "name", records.design.network.attributes.get("name") or "Design")
    for name, (tag, settings) in _STYLES.items():
        style = _add(_add(document, "Style", id=name), tag)
        for key, value in settings.items():
            _add(style, key, value)
    hubs, old = set(map(str, records.hubs)), records.existing
    links = list(zip(records.links, layers.links, strict=True))
    folders = {
        "Sites": layers.sites,
        "New links": [feature for link, feature in links if link not in old],
        "Existing links": [feature for link, feature in links if link in old],
    }
    tables = {name: columns_of(r for r, _ in layer) for name, layer in folders.items() if layer}
    for name, columns in tables.items():  # schemas come before the features
        schema = _add(document, "Schema", name=name, id=name.replace(" ", "_"))
        for field, values in columns.items():
            kind = {int: "int", float: "double"}.get(kind_of(values), "string")
            if kind == "int" and any(abs(value or 0) >= 2**31 for value in values):
                kind = "double"
            if field != "name":
                _add(schema, "SimpleField", name=field, type=kind)
    for name, columns in tables.items():
        folder = _add(document, "Folder")
        _add(folder, "name", name)
        for row, (record, shape) in enumerate(folders[name]):
            mark, fields = _add(folder, "Placemark"), {k: v[row] for k, v in columns.items()}
            title = fields.pop("name", None)
            _add(
                mark, "name", f"{record['source']} – {record['target']}" if title is None else title
            )
            look = (
                name.split()[0].lower() if name != "Sites" else "hub" if title in hubs else "site"
            )
            _add(mark, "styleUrl", f"#{look}")
            url = f"#{name.replace(' ', '_')}"
            data = _add(_add(mark, "ExtendedData"), "SchemaData", schemaUrl=url)
            for field, value in fields.items():
                if value is not None:
                    _add(data, "SimpleData", value, name=field)
            _add_shape(mark, shape)
    indent(root, " ")
    return tostring(root, "utf-8", xml_declaration=True)


def _add(parent: Element, tag: str, text: Any = None, /, **attributes: str) -> Element:
    require_xml([text, *attributes.values()], "KML")
    child = SubElement(parent, tag, attributes)
    child.text = None if text is None else str(text)
    return child


def _add_shape(mark: Element, shape: Shape) -> None:
    holder = _add(mark, "MultiGeometry") if shape[1:] else mark
    for part in shape:
        geometry = _add(holder, "LineString" if part[1:] else "Point")
        if part[1:]:
            _add(geometry, "tessellate", 1)  # or a long line runs under the ground
        _add(geometry, "coordinates", " ".join(f"{x},{y}" for x, y in part))


def geopackage(records: Records) -> bytes:
    import numpy as np

    raw = optional("pyogrio.raw", "gis")
    layers = _Layers(records, "a GeoPackage", needs_degrees=False)
    lines = "MultiLineString" if any(shape[1:] for _, shape in layers.links) else "LineString"
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "'crs' was not provided")  # a plane has none
        path = Path(folder, "design.gpkg")
        for name, layer, geometry, first in (
            ("links", layers.links, lines, ["source", "target"]),
            ("sites", layers.sites, "Point", ["name"]),
        ):
            columns = columns_of((record for record, _ in layer), first)
            arrays: list[Any] = []
            for values in columns.values():
                kind = kind_of(values)
                filled = [kind() if value is None else kind(value) for value in values]
                arrays.append(np.array(filled, object if kind is str else kind))
            raw.write(
                str(path),
                np.array([_wkb(shape, geometry) for _, shape in layer], object),
                arrays,
                _field_names(columns),
                field_mask=[np.array([v is None for v in c], bool) for c in columns.values()],
                layer=name,
                driver="GPKG",
                geometry_type=geometry,
                crs="EPSG:4326" if layers.degrees else None,
                dataset_options={"VERSION": "1.2"},  # older GIS tools warn of a later one
            )
        return path.read_bytes()


def _field_names(names: Any) -> list[str]:
    """SQL's columns must differ in more than case, also from the layer's own two."""
    taken = {"fid": "", "geom": ""}
    for name in names:
        while name.lower() in taken:
            name += " (attribute)"
        taken[name.lower()] = name
    return list(taken.values())[2:]


def _wkb(shape: Shape, geometry: str) -> bytes | None:
    if not shape:
        return None
    flat = [[value for point in part for value in point] for part in shape]
    if geometry == "Point":
        return struct.pack("<BI2d", 1, 1, *flat[0])
    parts = b"".join(struct.pack(f"<BII{len(p)}d", 1, 2, len(p) // 2, *p) for p in flat)
    return parts if geometry == "LineString" else struct.pack("<BII", 1, 5, len(flat)) + parts
