"""GeoJSON, and the Open Fibre Data Standard, whose spans name the nodes that they join."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Any

from netdesign.io.readers.columns import attribute_names
from netdesign.io.readers.documents import objects, parse_json
from netdesign.io.readers.drawing import Course, Drawing, Route
from netdesign.io.readers.fault import Fault, is_real
from netdesign.io.readers.projections import Projection, to_degrees
from netdesign.io.readers.sites import Site
from netdesign.model.geometry import Point

Feature = tuple[dict[str, Any], Any, Projection]  # properties, geometry
_SHAPES = ("Point", "MultiPoint", "LineString", "MultiLineString")
_TYPES = ("FeatureCollection", "Feature", "GeometryCollection", *_SHAPES)
_PLACE = "(site|node|pop|station|exchange|location|place|city|town|standort|ort)"
_NAME_KEYS = [  # the best first
    re.compile(key)
    for key in (
        "name",
        "label|title|nom|nombre|nome|naam",
        f"{_PLACE}([ _]?name)?",
        ".*name",
        f"({_PLACE}[ _]?)?(id|code|ref)",
    )
]


def is_map(document: dict[str, Any]) -> bool:
    """GeoJSON may have members of any name besides its own."""
    return document.get("type") in _TYPES or ("networks" in document and "nodes" not in document)


def _system(document: dict[str, Any]) -> Any:
    """GeoJSON is in degrees, but older files and GIS tools may name another system."""
    system = document.get("crs")
    details = system.get("properties") if isinstance(system, dict) else None
    if not isinstance(details, dict):
        return system if isinstance(system, str) else None
    return details.get("name") or details.get("code") or details.get("href")


def _point(value: Any, project: Projection) -> Point:
    if not isinstance(value, list) or len(value) < 2 or not all(map(is_real, value[:2])):
        raise Fault(f"a position is [longitude, latitude], not {value!r:.40}")
    return project(float(value[0]), float(value[1]))


def _shapes(geometry: Any, project: Projection) -> Iterator[tuple[Point, ...]]:
    """Each point as one position, and each line as several."""
    kind = geometry.get("type") if isinstance(geometry, dict) else None
    if kind == "GeometryCollection":
        for part in objects(geometry, "geometries"):
            yield from _shapes(part, project)
    elif kind in _SHAPES:
        given = geometry.get("coordinates")
        parts = given if kind.startswith("Multi") else [given]
        if not isinstance(parts, list) or not all(isinstance(part, list) for part in parts):
            raise Fault(f"a {kind} has no coordinates")
        for part in filter(None, parts):
            if kind.endswith("LineString") and len(part) < 2:
                raise Fault("a line needs two positions or more")
            yield tuple(_point(p, project) for p in ([part] if kind.endswith("Point") else part))
    elif geometry is not None and kind not in ("Polygon", "MultiPolygon"):
        raise Fault(f"{kind!r:.40} is not a kind of geometry")


def lowered(properties: dict[str, Any]) -> dict[str, Any]:
    """Named in lower case, as a table's columns are, and without the blanks."""
    if not all(name.islower() for name in properties):
        names = attribute_names(list(properties), ()).values()
        properties = dict(zip(names, properties.values(), strict=True))
    return {name: value for name, value in properties.items() if value not in (None, "")}


def _site(data: dict[str, Any], point: Point | None, key: Any) -> Site:
    texts = [name for name, value in data.items() if isinstance(value, str | int)]
    names = (data[name] for sign in _NAME_KEYS for name in texts if sign.fullmatch(name))
    name = str(next(names, "")).strip() or None
    return Site(name, data | ({"pos": point} if point else {}), None, key)


def _features(document: dict[str, Any]) -> Iterator[tuple[dict[str, Any], Any]]:
    """The properties and the geometry of each."""
    if document.get("type") not in _TYPES:  # the Open Fibre Data Standard's own JSON
        for place, network in enumerate(objects(document, "networks")):
            owner = {"network": {"id": network.get("id", place)}}
            for kind, shape in (("nodes", "location"), ("spans", "route")):
                for entry in objects(network, kind) if kind in network else ():
                    geometry = entry.pop(shape, None)
                    yield entry | owner | {"featureType": kind[:-1]}, geometry
    elif document.get("type") not in ("FeatureCollection", "Feature"):
        yield {}, document
    else:
        for feature in (
            [document] if document["type"] == "Feature" else objects(document, "features")
        ):
            properties = feature.get("properties") or {}
            if not isinstance(properties, dict):
                raise Fault("a feature's properties must be an object")
            if "id" in feature:
                properties.setdefault("id", feature["id"])
            yield properties, feature.get("geometry")


def parse(document: dict[str, Any], crs: str | int | None) -> Drawing:
    drawing, project = Drawing("GeoJSON"), to_degrees(crs or _system(document))
    add_features(drawing, ((*feature, project) for feature in _features(document)))
    return finished(drawing)


def add_features(drawing: Drawing, features: Iterable[Feature]) -> None:
    for place, (properties, geometry, project) in enumerate(features, 1):
        try:
            data, shapes = lowered(properties), list(_shapes(geometry, project))
            parts = [shape for shape in shapes if len(shape) > 1]
            _add_points(drawing, {} if parts else data, shapes)
            if parts or (not shapes and "start" in data and "end" in data):
                start, end = (
                    _end(data, name, parts, project, drawing) for name in ("start", "end")
                )
                drawing.routes.append(Route(parts, data, None, (start, end)))
            elif not shapes and data.get("featuretype") != "node":
                drawing.others.append(data)
        except Fault as fault:
            raise Fault(f"feature {place}: {fault.cause}") from None


def finished(drawing: Drawing) -> Drawing:
    """Once all features are in, it shows which `start` and `end` name nodes."""
    drawing.sites += drawing.mentioned  # what a point says of itself comes first
    keys = {site.key for site in drawing.sites}
    for route in drawing.routes:
        is_span = route.data.get("featuretype") == "span" or _owner(route.data) is not None
        if not (is_span or keys.issuperset(route.ends)):  # perhaps they are dates
            route.ends = None, None
    return drawing


def _nested(value: Any) -> Any:
    """GIS tools save an object as its text."""
    with suppress(Fault):
        return parse_json(value) if isinstance(value, str) and value[:1] == "{" else value
    return value


def _owner(data: dict[str, Any]) -> str | None:
    """The network within which the feature's ids hold."""
    network = _nested(data.get("network"))
    return str(network.get("id")) if isinstance(network, dict) else None


def _add_points(drawing: Drawing, data: dict[str, Any], shapes: list[Course]) -> None:
    key = (_owner(data), str(data["id"])) if "id" in data and len(shapes) < 2 else None
    drawing.sites += [_site(data, shape[0], key) for shape in shapes if len(shape) == 1]
    if not shapes and data.get("featuretype") == "node":
        drawing.sites.append(_site(data, None, key))


def _end(
    data: dict[str, Any], name: str, parts: list[Course], project: Projection, drawing: Drawing
) -> tuple[str | None, str] | None:
    """The key of a span's `start` or `end`. A node that is described there joins the drawing."""
    end = _nested(data.get(name))
    if not isinstance(end, dict):
        return None if end is None else (_owner(data), str(end))
    del data[name]
    node = lowered(end)
    located = list(_shapes(node.pop("location", None), project))
    drawn = parts and (parts[0][0] if name == "start" else parts[-1][-1])
    point = located[0][0] if located else drawn or None
    key = _owner(data), str(node.get("id", node.get("name", point)))
    drawing.mentioned.append(_site(node, point, key))
    return key
