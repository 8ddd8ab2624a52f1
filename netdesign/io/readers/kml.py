"""KML, as Google Earth and GIS tools write it."""

import re

from netdesign.io.readers import quantities
from netdesign.io.readers.columns import is_text
from netdesign.io.readers.fault import Fault, is_real, number
from netdesign.io.readers.geojson import lowered
from netdesign.io.readers.markup import Element
from netdesign.io.readers.routes import Drawing, Route
from netdesign.io.readers.sites import Site
from netdesign.model.geometry import Point, on_globe
from netdesign.model.network import warn


def _point(words: list[str], line: int) -> Point:
    values = [number(word, "a coordinate", line) for word in words]
    if len(values) not in (2, 3) or not all(map(is_real, values)):
        raise Fault(f"a position is longitude,latitude, not {','.join(words)!r:.40}", line)
    point = float(values[0]), float(values[1])
    if not on_globe([point], True):
        raise Fault(f"longitude {point[0]:g} and latitude {point[1]:g} are off the globe", line)
    return point


def _points(shape: Element, least: int) -> tuple[Point, ...]:
    if shape.tag == "Track":
        points = tuple(_point(coord.text.split(), coord.line) for coord in shape.each("coord"))
    else:
        given = shape.child("coordinates")
        text = re.sub(" ?, ?", ",", " ".join(given.text.split()))
        points = tuple(_point(triple.split(","), given.line) for triple in text.split())
    if len(points) < least:
        raise Fault(f"a {shape.tag} needs {least} position(s) or more", shape.line)
    return points


def _attributes(mark: Element) -> dict[str, str]:
    data = {tag: found.text for tag in ("name", "description") for found in mark.each(tag)}
    for entry in mark.below("Data"):
        for value in entry.each("value"):
            data[entry.attribute("name")] = value.text
    for entry in mark.below("SimpleData"):
        data[entry.attribute("name")] = entry.text
    return lowered(data)


def parse(root: Element, decimal: str | None) -> Drawing:
    drawing = Drawing("KML")
    for mark in root.below("Placemark"):
        if any(mark.below("Placemark")):
            raise Fault("a Placemark is inside another", mark.line)
        data = _attributes(mark)
        parts = [_points(line, 2) for tag in ("LineString", "Track") for line in mark.below(tag)]
        # A point that comes with a line or an area only carries its label.
        points = [] if parts or any(mark.below("Polygon")) else list(mark.below("Point"))
        for point in points:
            place = {"pos": _points(point, 1)[0]}
            drawing.sites.append(Site(data.get("name"), data | place, mark.line))
        if parts:
            drawing.routes.append(Route(parts, data, mark.line))
        drawing.others += not (parts or points)
    for link in root.below("NetworkLink"):
        warn(f"line {link.line}: the NetworkLink to another file is not followed")
        break

    def numeric(name: str) -> bool:
        return not is_text(name) and name != "description"

    quantities.convert([(site.line, site.data) for site in drawing.sites], numeric, decimal)
    drawing.units = quantities.convert([(r.line, r.data) for r in drawing.routes], numeric, decimal)
    return drawing
