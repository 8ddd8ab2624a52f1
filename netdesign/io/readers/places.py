"""Find the points near a point or on a line, in time that is linear in the drawing's size."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import product
from typing import Any

from netdesign.model.geometry import EARTH_RADIUS_KM, Point

_CROWD = 50  # the most that one cell is searched for, so that a crowd does not cost its square
_METRES_A_DEGREE = math.radians(EARTH_RADIUS_KM * 1000)


class Places:
    """Finds the nodes within some metres of a point, by a grid of cubes around the globe."""

    def __init__(self, metres: float) -> None:
        self.reach = max(metres, 1e-3)
        self.cubes: dict[tuple[int, ...], list[tuple[tuple[float, ...], Any]]] = defaultdict(list)

    def _in_space(self, point: Point) -> tuple[float, ...]:
        """In units of twice the reach, so that only eight cubes can hold a neighbour."""
        x, y = map(math.radians, point)
        radius = EARTH_RADIUS_KM * 500 / self.reach
        return tuple(
            radius * a for a in (math.cos(y) * math.cos(x), math.cos(y) * math.sin(x), math.sin(y))
        )

    def add(self, point: Point, node: Any) -> None:
        spot = self._in_space(point)
        self.cubes[tuple(map(math.floor, spot))].append((spot, node))

    def near(self, point: Point) -> Iterator[tuple[float, Any]]:
        spot = self._in_space(point)
        for cube in product(*((math.floor(a - 0.5), math.floor(a - 0.5) + 1) for a in spot)):
            for other, node in self.cubes.get(cube, ())[:_CROWD]:
                if (gap := math.dist(spot, other)) <= 0.5:
                    yield 2 * gap * self.reach, node

    def nearest(self, point: Point) -> Any:
        return min(self.near(point), key=lambda found: found[0], default=(0, None))[1]


def on_lines(
    points: dict[Any, Point], steps: Sequence[tuple[Point, Point, Any]], metres: float
) -> Iterator[tuple[Any, Any]]:
    """The keys of each point and straight step that lie within some metres of each other."""
    if not points or not steps:
        return
    # With cells as wide as the mean step, all steps together cross few more cells than there are.
    slack = 4 * metres / _METRES_A_DEGREE
    size = max(sum(math.dist(a, b) for a, b, _ in steps) / len(steps), slack)
    cells = defaultdict(list)
    for key, (x, y) in points.items():
        for i, j in product((-1, 0, 1), repeat=2):
            cells[x // size + i, y // size + j].append(key)
    for a, b, owner in steps:
        parts = int(math.dist(a, b) / size) + 1
        shares = ((part + 0.5) / parts for part in range(parts))
        crossed = dict.fromkeys(
            ((a[0] + (b[0] - a[0]) * s) // size, (a[1] + (b[1] - a[1]) * s) // size) for s in shares
        )
        (west, east), (south, north) = sorted((a[0], b[0])), sorted((a[1], b[1]))
        for cell in crossed:
            for key in cells.get(cell, ())[:_CROWD]:
                x, y = points[key]
                inside = west - slack <= x <= east + slack and south - slack <= y <= north + slack
                if inside and _metres_off((x, y), a, b) <= metres:
                    yield key, owner


def _metres_off(point: Point, start: Point, end: Point) -> float:
    squeeze = math.cos(math.radians(point[1]))
    a, b = (complex((x - point[0]) * squeeze, y - point[1]) for x, y in (start, end))
    share = min(max((a / (a - b)).real, 0), 1) if a != b else 0
    return abs(a + share * (b - a)) * _METRES_A_DEGREE
