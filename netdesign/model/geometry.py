"""Where nodes are, and how long links are."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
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


def from_to(
    start: Point, course: list[Point], end: Point, apart: Callable[..., float] = math.dist
) -> list[Point]:
    """A link's corners from its source to its target, whichever way the course was drawn."""
    if course and apart(start, course[0]) + apart(course[-1], end) > apart(
        start, course[-1]
    ) + apart(course[0], end):
        course = course[::-1]
    return [start, *course[course[:1] == [start] : len(course) - (course[-1:] == [end])], end]


def on_grid(lines: Sequence[Sequence[Point]], degrees: bool) -> list[list[tuple[int, int]]]:
    """In whole numbers, to 14 decimal digits of the largest, so that what prints as a straight line
    is one. In degrees, a network that spans the date line stays in one piece."""
    points = {point for line in lines for point in line}
    largest = max((abs(value) for point in points for value in point), default=0)
    scale = 10.0 ** min(300, 13 - math.floor(math.log10(largest or 1)))
    east = [x % 360 for x, _ in points]
    wraps = degrees and points and max(east) - min(east) < 180 < max(points)[0] - min(points)[0]
    grid = {(x, y): (round((x % 360 if wraps else x) * scale), round(y * scale)) for x, y in points}
    return [[grid[point] for point in line] for line in lines]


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
