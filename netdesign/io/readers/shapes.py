"""Well-known text and well-known binary as GeoJSON's geometries. Only points and lines are kept."""

import re
import struct
from typing import Any

from netdesign.io.readers.documents import parse_json
from netdesign.io.readers.fault import Fault, number

_WKT = re.compile(r"(?is)\s*(MULTI)?(POINT|LINESTRING) ?Z?M? ?(\(.*\))\s*")


def from_wkt(text: Any) -> dict[str, Any] | None:
    """None if the text is neither a point nor a line."""
    if not (match := _WKT.fullmatch(str(text))):
        return None

    def position(found: re.Match[str]) -> str:
        return str([number(word, "a coordinate", None) for word in found[0].split()])

    nested = re.sub(r"[^(),\s][^(),]*", position, match[3]).replace("(", "[").replace(")", "]")
    try:
        parts = parse_json(nested)
    except Fault:
        raise Fault(f"the geometry {text!r:.40} is broken") from None
    if match[2].upper() == "LINESTRING":
        return {"type": "MultiLineString" if match[1] else "LineString", "coordinates": parts}
    points = [part[0] if part and isinstance(part[0], list) else part for part in parts]
    return {"type": "MultiPoint", "coordinates": points}


def from_wkb(data: bytes) -> dict[str, Any] | None:
    """Of two dimensions, as GDAL writes it."""
    start = 0

    def take(form: str) -> tuple[Any, ...]:
        nonlocal start
        values = struct.unpack_from(form, data, start)
        start += struct.calcsize(form)
        return values

    def geometry() -> dict[str, Any]:
        order = "><"[take("B")[0]]
        code = take(f"{order}I")[0]
        if code == 1:
            point = list(take(f"{order}2d"))
            return {"type": "Point", "coordinates": point if point[0] == point[0] else []}
        count = range(take(f"{order}I")[0])
        if code == 2:
            return {"type": "LineString", "coordinates": [list(take(f"{order}2d")) for _ in count]}
        if code in (4, 5, 7):
            return {"type": "GeometryCollection", "geometries": [geometry() for _ in count]}
        for _ in count:  # an area's rings, or several areas
            take(f"{16 * take(f'{order}I')[0]}x") if code == 3 else geometry()
        return {"type": "Polygon"}

    return geometry() if data else None
