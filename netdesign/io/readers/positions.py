"""Give nodes their `pos`, all in one system: degrees and a drawing's pixels never mix."""

import re
from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import Any

from netdesign.model.geometry import Point, on_globe, position
from netdesign.model.network import warn

DEGREES = [(x, y) for y in ("latitude", "lat") for x in ("longitude", "lon", "lng", "long")]
DEGREES += [("longitud", "latitud"), ("längengrad", "breitengrad"), ("länge", "breite")]
DEGREES += [("longitudine", "latitudine"), ("lengtegraad", "breedtegraad")]
PLANE = [("x", "y"), ("easting", "northing"), ("rechtswert", "hochwert")]
_ASIDES = re.compile(
    r"^(site|node|gps|geo|point|stop|station|town|city|bus|decimal)[ _]|\.$"
    r"|[ _(\[]{1,3}(°?[ne]|°|deg|degrees|dd|wgs ?84|m|km)[)\]]?$"
    r"|[ _-]?coord(inate)?$|^(coord|utm|pos)[ _]| \(decimal( degrees)?\)$"
)


@lru_cache(maxsize=1024, typed=True)
def axis(name: Any) -> str:
    return _ASIDES.sub("", str(name).lower())


def point_of(data: dict[str, Any], axes: list[tuple[str, str]]) -> Point | None:
    values = {axis(name): value for name, value in data.items()}
    points = (position({"pos": (values[x], values[y])}) for x, y in axes if {x, y} <= values.keys())
    return next(filter(None, points), None)


def any_placed(nodes: Iterable[dict[str, Any]]) -> bool:
    return any(position(data) or point_of(data, DEGREES + PLANE) for data in nodes)


def project(nodes: Iterable[dict[str, Any]], to_degrees: Callable[[float, float], Point]) -> None:
    """Give a `pos` in degrees to the nodes that have only a place in a known projection."""
    for data in nodes:
        if not point_of(data, DEGREES) and (point := position(data) or point_of(data, PLANE)):
            data["pos"] = to_degrees(*point)


def locate(nodes: list[dict[str, Any]], geographical: bool | None, notes: list[str]) -> bool | None:
    """Set `pos` from the best attributes that any node has. Gives whether they are degrees, or
    None if only their range can tell."""
    nodes = [data for data in nodes if data]
    stated = [position(data) for data in nodes]
    degrees = [point_of(data, DEGREES) for data in nodes]
    plane = [point_of(data, PLANE) for data in nodes]
    if any(degrees) and not (geographical is False and any(stated)):
        agree = all(a == b for a, b in zip(stated, degrees, strict=True) if a and b)
        agree = agree and on_globe(filter(None, stated), True)
        points = [b or (a if agree else None) for a, b in zip(stated, degrees, strict=True)]
        geographical = on_globe(filter(None, points), True)
        if not geographical:
            warn("some longitude or latitude is off the globe, so lengths are straight, not in km")
    else:
        points = [a or b for a, b in zip(stated, plane, strict=True)]
        if geographical is None and any(b and not a for a, b in zip(stated, plane, strict=True)):
            geographical = False
    unplaced = 0
    for data, point, own, drawn in zip(nodes, points, stated, plane, strict=True):
        if own and own != point:
            data["drawn pos"] = data.pop("pos")
        if point:
            data["pos"] = point
        unplaced += bool(not point and (own or drawn))
    if unplaced:
        notes.append(f"{unplaced} node(s) have only a place in a drawing, and so no position")
    return geographical
