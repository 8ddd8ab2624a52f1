"""Room for each name on a map, so that none covers another name or a site.

Names take the best free place in turn, the most crowded first: close to the site, off the links,
and not beside another site. Where the near places are taken, a name moves out on a leader line.
"""

import cmath
import math
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import count, pairwise
from typing import Any

from netdesign.model.geometry import Point

# All lengths are in font sizes.
_HEIGHT, _PADDING = 1.3, 0.2
_SITE, _HUB = 0.4, 0.62  # half the width of their marks
_INK_STEP, _RING_STEP = 0.5, 1.1
_CLEAR = 1.1  # a name nearer than this to another site may be taken for that site's
_RING_COST = 3
_MOST_REVISED = 300  # up to so many names, each is placed again once it has its neighbours
_SHARES = (0.25, 0.45, 0.65, 0.85)  # the points that stand for a leader line
_NOWHERE = complex(1e9, 1e9)
_DIRECTIONS = [cmath.rect(1, math.pi * turn / 8) for turn in range(16)]
_WIDTHS = {0.25: "ijlI.,:;'|!ft /", 0.34: "r-()[]", 0.5: "cksvxyzJ", 0.85: "mwMW@%"}
_WIDTH_OF = {letter: width for width, letters in _WIDTHS.items() for letter in letters}


@dataclass(frozen=True)
class Label:
    """`centre` and `leader`, the line's end at the name, are measured from the site."""

    centre: complex
    width: float
    height: float
    leader: complex | None


def text_width(text: str) -> float:
    """About, in font sizes of a plain sans-serif."""

    def width(letter: str) -> float:
        if unicodedata.east_asian_width(letter) in "WF":
            return 1.0
        return _WIDTH_OF.get(letter, 0.7 if letter.isupper() else 0.56)

    letters = unicodedata.normalize("NFC", text)
    return sum(width(letter) for letter in letters if not unicodedata.combining(letter))


def place_labels(
    points: Sequence[Point],
    widths: Mapping[int, float],
    hubs: set[int],
    lines: Iterable[tuple[Sequence[Point], float]],
    font: float,
) -> dict[int, Label]:
    """A place for each node in `widths`, which are in font sizes. Each of `lines` comes with how
    much it matters to keep it clear. The rest is in the units of `points`."""
    import numpy as np

    sites = np.array([complex(*point) / font for point in points])
    radii = np.array([_HUB if node in hubs else _SITE for node in range(len(sites))])
    board = _Board(sites, radii, *_ink(lines, font))
    crowding = {node: (1 / (1 + abs(sites - sites[node]) ** 2)).sum() for node in widths}
    turns = sorted(widths, key=lambda node: (node not in hubs, -crowding[node]))
    labels = {}
    for node in turns * (2 if len(turns) <= _MOST_REVISED else 1):
        centre, leader = board.place(node, complex(widths[node] / 2 + _PADDING, _HEIGHT / 2))
        labels[node] = Label(
            centre * font, widths[node] * font, _HEIGHT * font, leader * font or None
        )
    return labels


class _Board:
    """The boxes that are taken: first the sites', then their names'."""

    def __init__(self, sites: Any, radii: Any, ink: Any, worth: Any) -> None:
        import numpy as np

        self._sites, self._radii, self._ink, self._worth = sites, radii, ink, worth
        self._centres = np.concatenate([sites, np.full(len(sites), _NOWHERE)])
        self._halves = np.concatenate([radii * (1 + 1j), np.zeros(len(sites))])
        self._leaders = np.full((len(sites), len(_SHARES)), _NOWHERE)

    def place(self, node: int, half: complex) -> tuple[complex, complex]:
        """Put the name, or move it, to the best free place. Gives its centre and its leader."""
        import numpy as np

        site, slot = self._sites[node], len(self._sites) + node
        self._centres[slot] = self._leaders[node] = _NOWHERE
        directions = np.array(_DIRECTIONS)
        # From the point that faces the site to the box's centre.
        across, up = (np.clip(1.5 * part, -1, 1) for part in (directions.real, directions.imag))
        least, centre, leader = math.inf, 0j, 0j
        for ring in count():
            if _RING_COST * ring >= least:
                break
            facing = directions * (1.45 * self._radii[node] + ring * _RING_STEP * (1 + ring / 20))
            places = site + facing + across * half.real + 1j * up * half.imag
            free = ~_overlaps(places, half, self._centres, self._halves).any(1)
            if free.any():
                cost = _RING_COST * ring + 0.1 * abs(across * up)
                cost += self._clutter(node, places, half, facing if ring else None)
                way = int(np.where(free, cost, np.inf).argmin())
                if cost[way] < least:
                    least, centre, leader = cost[way], places[way], facing[way] if ring else 0j
        self._centres[slot], self._halves[slot] = centre, half
        if leader:
            self._leaders[node] = site + leader * np.array(_SHARES)
        return complex(centre - site), complex(leader)

    def _clutter(self, node: int, places: Any, half: complex, leaders: Any) -> Any:
        """What each place costs by covering lines, and by seeming to name another site."""
        import numpy as np

        site = self._sites[node]
        near = abs(self._ink - site) < abs(places - site).max() + abs(half)
        cost = _overlaps(places, half, self._ink[near], 0j) @ self._worth[near]
        drawn = self._leaders[self._leaders != _NOWHERE]
        cost += 0.7 * _overlaps(places, half, drawn, 0j).sum(1)
        apart = places[:, None] - self._sites
        beside, above = abs(apart.real) - half.real, abs(apart.imag) - half.imag
        gaps = np.hypot(beside.clip(0), above.clip(0)) - self._radii
        gaps[:, node] = np.inf
        doubt = (1 - gaps.min(1) / _CLEAR).clip(0)
        if leaders is None:
            return cost + 5 * doubt
        for share in _SHARES[1:]:
            cost += _overlaps(site + share * leaders, 0j, self._centres, self._halves).any(1)
        return cost + 2 * doubt


def _overlaps(places: Any, half: complex, centres: Any, halves: Any) -> Any:
    """A table of which boxes around `places` meet which of the others."""
    apart, reach = places[:, None] - centres, half + halves
    return (abs(apart.real) < reach.real) & (abs(apart.imag) < reach.imag)


def _ink(lines: Iterable[tuple[Sequence[Point], float]], font: float) -> tuple[Any, Any]:
    """Points along the lines, and the cost of covering each."""
    import numpy as np

    ink: list[complex] = []
    worth: list[float] = []
    for line, importance in lines:
        for start, end in pairwise(complex(*point) / font for point in line):
            steps = math.ceil(abs(end - start) / _INK_STEP)
            ink += [start + (end - start) * (step + 0.5) / steps for step in range(steps)]
            worth += [importance * abs(end - start) / (steps or 1)] * steps
    return np.array(ink, complex), np.array(worth, float)
