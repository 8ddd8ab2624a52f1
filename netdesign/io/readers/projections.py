"""From a map's own coordinates to longitude and latitude, through pyproj (the `gis` extra)."""

import math
import re
from collections.abc import Callable

from netdesign.errors import optional
from netdesign.io.readers.fault import Fault
from netdesign.model.geometry import Point, on_globe

Projection = Callable[[float, float], Point]
_DEGREES = re.compile(r"CRS:?(84|83)$|\b(4326|4979|4258|4269|4283|4674|7844|4167)$")
_MERCATOR = re.compile(r"\b(3857|900913)$")
_MERCATOR_RADIUS = 6378137


def _from_mercator(x: float, y: float) -> Point:
    x, y = x / _MERCATOR_RADIUS, math.asin(math.tanh(y / _MERCATOR_RADIUS))
    return math.degrees(x), math.degrees(y)


def _conversion(system: str) -> Projection:
    """The commonest systems need no extra."""
    if _DEGREES.search(system):
        return lambda x, y: (x, y)
    if _MERCATOR.search(system):
        return _from_mercator
    pyproj = optional("pyproj", "gis")
    try:
        return pyproj.Transformer.from_crs(system, "EPSG:4326", always_xy=True).transform
    except pyproj.exceptions.ProjError:
        cause = f"the coordinate system {system!r:.60} is unknown, or not one of the Earth"
        raise Fault(f"{cause}: give crs=, such as 'EPSG:25832'") from None


def to_degrees(system: str | int | None) -> Projection:
    """With no system, the coordinates must be degrees already."""
    convert = _conversion(str(system or "CRS84"))

    def projection(x: float, y: float) -> Point:
        if not on_globe([point := convert(x, y)], True):
            raise Fault(
                f"{[x, y]} is not a place in {system or 'WGS 84 (longitude, latitude)'!s:.60}: "
                "give the file's own system as crs=, such as 'EPSG:25832'"
            )
        return point

    return projection
