"""KML, as Google Earth and GIS tools write it."""

import os
import posixpath
import re
from collections.abc import Iterator
from typing import Any
from urllib.parse import unquote

from netdesign.errors import listing
from netdesign.io.readers import quantities, written
from netdesign.io.readers.columns import is_text
from netdesign.io.readers.drawing import Drawing, Route, chosen_layers
from netdesign.io.readers.fault import Fault, as_number, is_real, number
from netdesign.io.readers.geojson import lowered
from netdesign.io.readers.markup import Element, parse_xml
from netdesign.io.readers.options import Options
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


def _attributes(mark: Element, numeric: set[tuple[str, str]]) -> dict[str, Any]:
    """`numeric` has the schemas' ids, each with a field that it declares as a number."""
    data: dict[str, Any] = {
        tag: found.text for tag in ("name", "description") for found in mark.each(tag)
    }
    for entry in mark.below("Data"):
        for value in entry.each("value"):
            data[entry.attribute("name")] = value.text
    for extended in mark.each("ExtendedData"):
        for group in (extended, *extended.each("SchemaData")):
            schema = group.attributes.get("schemaUrl", "").lstrip("#")
            for entry in group.each("SimpleData"):
                name = entry.attribute("name")
                amount = as_number(entry.text) if (schema, name) in numeric else None
                data[name] = entry.text if amount is None else amount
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


def _placemarks(
    parent: Element, folders: tuple[str, ...] = (), hidden: bool = False
) -> Iterator[tuple[Element, tuple[str, ...], bool]]:
    """Each with the names of the folders around it, and whether it or one of them is hidden."""
    for child in parent.children:
        unseen = hidden or any(flag.text in ("0", "false") for flag in child.each("visibility"))
        if child.tag == "Placemark":
            if any(child.below("Placemark")):
                raise Fault("a Placemark is inside another", child.line)
            yield child, folders, unseen
        else:
            named = child.tag == "Folder" or (child.tag == "Document" and parent.tag != "kml")
            names = [name.text for name in child.each("name") if named and name.text]
            yield from _placemarks(child, (*folders, *names[:1]), unseen)


def _add(drawing: Drawing, mark: Element, data: dict[str, Any]) -> None:
    paths = [_points(line) for tag in ("LineString", "Track") for line in mark.below(tag)]
    parts = [path for path in paths if len(path) > 1]  # Google Earth keeps a stray click
    # A point that comes with a line or an area only carries its label.
    points = [] if parts or any(mark.below("Polygon")) else list(mark.below("Point"))
    for point in points:
        drawing.sites.append(
            Site(str(data.get("name", "")) or None, data | {"pos": _points(point)[0]}, mark.line)
        )
    if parts:
        drawing.routes.append(Route(parts, data, mark.line))
    elif not points:
        drawing.others.append(data)


def parse(root: Element, options: Options, packed: dict[str, str] | None = None) -> Drawing:
    """`packed` has the text of a KMZ's other KML files, by their names."""
    drawing = Drawing("KML", layered=True)
    marks = [mark for each in _documents(root, dict(packed or {})) for mark in _placemarks(each)]
    # Folders around everything, such as Temporary Places, tell nothing apart.
    shared = len(os.path.commonprefix([folders[:-1] for _, folders, _ in marks if folders]))
    if options.layer is not None:
        known = dict.fromkeys(name for _, folders, _ in marks for name in folders)
        chosen = set(chosen_layers(known, options.layer))
        marks = [mark for mark in marks if chosen.intersection(mark[1])]
    numeric = {
        (schema.attributes.get("id", ""), entry.attributes.get("name", ""))
        for schema in root.below("Schema")
        for entry in schema.each("SimpleField")
        if entry.attributes.get("type") in ("int", "uint", "short", "ushort", "float", "double")
    }
    for mark, folders, hidden in marks:
        data: dict[str, Any] = {"folder": "/".join(folders[shared:])} if folders else {}
        _add(
            drawing, mark, data | ({"hidden": True} if hidden else {}) | _attributes(mark, numeric)
        )
    if lines := [mark.line for mark, _, hidden in marks if hidden]:
        warn(
            f"line {lines[0]}: {len(lines)} hidden placemark(s) are read too, with hidden=True; "
            "layer= picks the folders to read"
        )
    if not written.is_design(drawing):  # whose text is text
        _take_numbers(drawing, options.decimal)
    return drawing


def _take_numbers(drawing: Drawing, decimal: str | None) -> None:
    texts = {"description", "folder", *drawing.end_names()}

    def numeric(name: str) -> bool:
        return not is_text(name) and name not in texts

    for features in (drawing.sites, drawing.routes):
        records = [(feature.line, feature.data) for feature in features]
        drawing.units = quantities.convert(records, numeric, decimal)
