"""KML, as Google Earth and GIS tools write it."""

import posixpath
import re
from collections.abc import Iterator
from urllib.parse import unquote

from netdesign.errors import listing
from netdesign.io.readers import quantities
from netdesign.io.readers.columns import is_text
from netdesign.io.readers.fault import Fault, is_real, number
from netdesign.io.readers.geojson import lowered
from netdesign.io.readers.markup import Element, parse_xml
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


def _points(shape: Element) -> tuple[Point, ...]:
    if shape.tag == "Track":
        points = tuple(_point(coord.text.split(), coord.line) for coord in shape.each("coord"))
    else:
        given = shape.child("coordinates")
        text = re.sub(" ?, ?", ",", " ".join(given.text.split()))
        points = tuple(_point(triple.split(","), given.line) for triple in text.split())
    if shape.tag == "Point" and not points:
        raise Fault("a Point needs a position", shape.line)
    return points


def _attributes(mark: Element) -> dict[str, str]:
    data = {tag: found.text for tag in ("name", "description") for found in mark.each(tag)}
    for entry in mark.below("Data"):
        for value in entry.each("value"):
            data[entry.attribute("name")] = value.text
    for entry in mark.below("SimpleData"):
        data[entry.attribute("name")] = entry.text
    return lowered(data)


def _documents(root: Element, packed: dict[str, str]) -> Iterator[Element]:
    """The root, and the files of the same KMZ that it links to, which leave `packed`."""
    roots = [("", root)]
    for folder, document in roots:
        yield document
        for link in document.below("NetworkLink"):
            given = "".join(href.text for href in link.below("href"))
            name = posixpath.normpath(posixpath.join(folder, unquote(given)))
            if name in packed:
                roots.append((posixpath.dirname(name), parse_xml(packed.pop(name))))
            else:
                warn(f"line {link.line}: the NetworkLink to {given!r:.60} is not followed")
    if packed:
        warn(f"the archive's {listing(list(packed))} are left out, as nothing links to them")


def parse(root: Element, decimal: str | None, packed: dict[str, str] | None = None) -> Drawing:
    """`packed` has the text of a KMZ's other KML files, by their names."""
    drawing = Drawing("KML")
    documents = _documents(root, dict(packed or {}))
    for mark in (mark for document in documents for mark in document.below("Placemark")):
        if any(mark.below("Placemark")):
            raise Fault("a Placemark is inside another", mark.line)
        data = _attributes(mark)
        paths = [_points(line) for tag in ("LineString", "Track") for line in mark.below(tag)]
        parts = [path for path in paths if len(path) > 1]  # Google Earth keeps a stray click
        # A point that comes with a line or an area only carries its label.
        points = [] if parts or any(mark.below("Polygon")) else list(mark.below("Point"))
        for point in points:
            place = {"pos": _points(point)[0]}
            drawing.sites.append(Site(data.get("name"), data | place, mark.line))
        if parts:
            drawing.routes.append(Route(parts, data, mark.line))
        drawing.others += not (parts or points)

    def numeric(name: str) -> bool:
        return not is_text(name) and name != "description"

    quantities.convert([(site.line, site.data) for site in drawing.sites], numeric, decimal)
    drawing.units = quantities.convert([(r.line, r.data) for r in drawing.routes], numeric, decimal)
    return drawing
