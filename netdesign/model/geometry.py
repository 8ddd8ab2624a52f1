"""Where nodes are, and how long links are."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

EARTH_RADIUS_KM = 6371.0
Point = tuple[float, float]


def position(data: Any) -> Point | None:
    """A node's `pos` attribute as (x, y), or (longitude, latitude), if it is usable."""
    try:
        x, y = map(float, data["pos"])
    except (KeyError, TypeError, ValueError, OverflowError):
        return None
    return (x, y) if math.isfinite(x) and math.isfinite(y) else None


def course_of(data: Mapping[Any, Any]) -> list[Point]:
    """The points of a link's `course` attribute, if it is usable."""
    given = data.get("course")
    points = [position({"pos": p}) for p in given] if isinstance(given, tuple | list) else []
    return list(filter(None, points)) if points[1:] and all(points) else []


def on_globe(points: Iterable[Point], degrees: bool = False) -> bool:
    """Longitudes that are known to be `degrees` may also run from 0 to 360."""
    return all(abs(x) <= (360 if degrees else 180) and abs(y) <= 90 for x, y in points)


def in_degrees(attributes: Mapping[Any, Any], points: Iterable[Point]) -> bool:
    """As the graph's `coordinates` say, or else if all the points could be."""
    said = attributes.get("coordinates")
    return said != "pixel" and on_globe(points, said == "geographical")


def great_circle(start: Point, end: Point) -> float:
    """Kilometres, by the haversine formula."""
    (x1, y1), (x2, y2) = (map(math.radians, point) for point in (start, end))
    chord = (
        math.sin((y2 - y1) / 2) ** 2 + math.cos(y1) * math.cos(y2) * math.sin((x2 - x1) / 2) ** 2
    )
    return 2 * EARTH_RADIUS_KM * math.asin(min(1.0, math.sqrt(chord)))


def add_lengths(graph: Any, geographical: bool | None = None) -> int:
    """Give `length` to each link that has none and whose ends have positions, and count them.

    Unless told, positions count as longitude and latitude when all of them could be.
    """
    points = {v: point for v, data in graph.nodes(data=True) if (point := position(data))}
    if not points:
        return 0
    geographical = geographical is not False and on_globe(points.values(), bool(geographical))
    graph.graph["coordinates"] = "geographical" if geographical else "pixel"
    distance = great_circle if geographical else math.dist
    added = 0
    for tail, head, data in graph.edges(data=True):
        if tail in points and head in points and "length" not in data:
            data["length"] = distance(points[tail], points[head])
            added += 1
    return added
