"""Points and lines on a map as a network: what GeoJSON and KML have in common."""

import math
import re
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from functools import partial
from itertools import count, pairwise
from typing import Any

from netdesign.errors import listing
from netdesign.io.readers.columns import end_columns
from netdesign.io.readers.draft import Draft
from netdesign.io.readers.fault import Fault
from netdesign.io.readers.places import Places, on_lines
from netdesign.io.readers.sites import Site
from netdesign.model.geometry import Point, great_circle
from netdesign.model.network import warn

Course = tuple[Point, ...]
# A gap this small is more likely a slip of the hand than meant: at a loose end, and at any end.
_LOOSE_METRES, _SLIP_METRES = 100, 10
_NAMED_KM = 1  # how far apart the ends may lie that `from` and `to` give one name


@dataclass
class Route:
    parts: list[Course]
    data: dict[str, Any]
    line: int | None = None
    ends: tuple[Any, Any] = (None, None)  # the keys of the sites that it says it joins


@dataclass
class Drawing:
    format: str
    sites: list[Site] = field(default_factory=list)  # each with `pos`
    routes: list[Route] = field(default_factory=list)
    others: int = 0  # areas, and features with no geometry
    units: dict[str, str] = field(default_factory=dict)


@dataclass
class _Link:
    ends: list[Any]
    course: list[Point]
    route: Route


def network(drawing: Drawing, snap: float) -> Draft:
    if not drawing.routes:
        raise Fault("the file has no lines. A file of points goes with one of links, as nodes=")
    draft = Draft([drawing.format], geographical=True, undirected=True)
    draft.add_units(drawing.units | {"length": "km"})
    places = Places(snap)
    by_key = _add_sites(draft, drawing, places)
    drawn = len(draft.nodes)

    def node_at(point: Point) -> int:
        if (node := places.nearest(point)) is None:
            places.add(point, node := len(draft.nodes))
            draft.nodes[node] = {"pos": point}
        return node

    links = []
    for route in drawing.routes:
        stated = [by_key.get(key) for key in route.ends]
        if None not in stated:
            links.append(_Link(stated, [point for part in route.parts for point in part], route))
            continue
        if not route.parts:
            raise Fault("a span has neither a line nor both of its ends", route.line)
        for place, part in enumerate(route.parts):
            start = stated[0] if place == 0 else None
            end = stated[1] if place == len(route.parts) - 1 else None
            ends = [node_at(p) if n is None else n for n, p in ((start, part[0]), (end, part[-1]))]
            links.append(_Link(ends, list(part), route))
    links = _joined_parts(links, draft, drawn)
    _name_ends(draft, links, end_names(drawing))
    _add_links(draft, links)
    if drawing.others:
        warn(f"{drawing.others} feature(s) are neither points nor lines, and are left out")
    _warn_of_gaps(draft, links, snap)
    draft.notes.append(f"a line is a link, and ends within {snap:g} m are one node")
    return draft


def _add_sites(draft: Draft, drawing: Drawing, places: Places) -> dict[Any, int]:
    """Gives the nodes by their sites' keys."""
    stated = {key for route in drawing.routes for key in route.ends} - {None}
    # An end that only spans name lies where the first of them ends.
    known = {site.key for site in drawing.sites}
    guessed = [
        Site(key[1], {"pos": point}, None, key)
        for route in drawing.routes
        if route.parts
        for key, point in zip(route.ends, (route.parts[0][0], route.parts[-1][-1]), strict=True)
        if key and key not in known
    ]
    by_key: dict[Any, int] = {}
    doubles = []
    for site in sorted(drawing.sites + guessed, key=lambda site: site.key not in stated):
        point = site.data.get("pos")
        node, again = by_key.get(site.key), site.key in by_key
        if node is None and point and site.key not in stated:
            node = places.nearest(point)
        if node is None:
            draft.nodes[node := len(draft.nodes)] = {}
            if point:
                places.add(point, node)
        draft.nodes[node] = site.data | draft.nodes[node]
        if site.name and draft.labels.setdefault(node, site.name) != site.name and not again:
            doubles.append((draft.labels[node], site.name))
        if site.key in stated:
            by_key[site.key] = node
    if doubles:
        warn(f"points at one place are one node, with the first name: {listing(doubles)}")
    return by_key


def _joined_parts(links: list[_Link], draft: Draft, drawn: int) -> list[_Link]:
    """The parts of one line are one link, where they meet and nothing else does."""
    at: dict[int, list[int]] = defaultdict(list)
    for place, link in enumerate(links):
        for end in link.ends:
            at[end].append(place)
    seams = {
        node
        for node, (first, *rest) in at.items()
        if node >= drawn and len(rest) == 1 and first != rest[0]
        if links[first].route is links[rest[0]].route
    }
    joined, taken = [], set()
    # Chains are walked from their ends; what is left then is a closed ring.
    for place in sorted(range(len(links)), key=lambda i: seams.issuperset(links[i].ends)):
        if place in taken:
            continue
        link = links[place]
        start = node = link.ends[link.ends[0] in seams]
        course: list[Point] = []
        while True:
            taken.add(place)
            part = links[place]
            forward = part.ends[0] == node
            course += (part.course if forward else part.course[::-1])[bool(course) :]
            node = part.ends[forward]
            if node not in seams or node == start:
                break
            place = sum(at[node]) - place
            del draft.nodes[node]
        joined.append(_Link([start, node], course, link.route))
    if split := sum(n > 1 for n in Counter(id(link.route) for link in joined).values()):
        warn(f"{split} line(s) fall into several links, each with all of the line's attributes")
    return joined


def end_names(drawing: Drawing) -> list[str]:
    """The two properties, such as `from` and `to`, that name the lines' ends, if there are two."""
    header = list(dict.fromkeys(name for route in drawing.routes for name in route.data))
    found = end_columns(header)
    return [header[column] for column in found[0]] if len(found) == 1 else []


def _said_names(draft: Draft, links: list[_Link], columns: list[str]) -> list[tuple[int, str]]:
    """What each line calls the nodes at its ends. A line may be drawn from `to` to `from`, which
    shows where it meets a point or another line."""
    said = []
    possible = {node: {str(label)} for node, label in draft.labels.items()}
    for link in links:
        values = [link.route.data.get(column) for column in columns]
        pair = [str(value) if isinstance(value, str | int) else None for value in values]
        said.append(pair)
        for node in link.ends if None not in pair else ():
            possible[node] = possible.get(node, set(map(str, pair))).intersection(pair)

    def fit(ends: list[int], pair: list[str | None]) -> int:
        return sum(name in possible.get(v, ()) for v, name in zip(ends, pair, strict=True))

    return [
        (node, name)
        for link, pair in zip(links, said, strict=True)
        for node, name in zip(
            link.ends, max(pair, pair[::-1], key=partial(fit, link.ends)), strict=True
        )
        if name is not None and "pos" in draft.nodes[node]
    ]


def _name_ends(draft: Draft, links: list[_Link], columns: list[str]) -> None:
    """Name the ends at which no point does: by the lines' own `from` and `to` if these agree with
    the drawing, which also closes its gaps, and otherwise n1, n2 and so on."""
    names: dict[int, str] = {}
    holders: dict[str, int] = {}
    agree = True
    for node, name in _said_names(draft, links, columns) if columns else ():
        holder = holders.setdefault(name, node)
        gap = great_circle(draft.nodes[node]["pos"], draft.nodes[holder]["pos"])
        if names.setdefault(node, name) != name or gap > _NAMED_KM:
            agree = False
            if len(draft.labels) < len(draft.nodes) and not re.match(r"(19|20)\d\d\b", name):
                warn(f"{listing(columns)} disagree with the drawing at {name!r}, and name no ends")
            break
    if agree and names:
        holders |= {str(label): node for node, label in draft.labels.items() if label in holders}
        holders |= {name: node for node, name in names.items() if node in draft.labels}
        moved = {n: holders[name] for n, name in names.items() if n not in draft.labels}
        for link in links:
            link.ends = [moved.get(end, end) for end in link.ends]
        for node, holder in moved.items():
            draft.labels.setdefault(holder, names[node])
            if node != holder:
                del draft.nodes[node]
        draft.notes.append(f"{columns[0]!r} and {columns[1]!r} name the ends")
    taken = set(draft.labels.values())
    spare = (name for n in count(1) if (name := f"n{n}") not in taken)
    draft.labels = {node: draft.labels.get(node) or next(spare) for node in draft.nodes}


def _add_links(draft: Draft, links: list[_Link]) -> None:
    differing = 0
    for link in links:
        data = dict(link.route.data)
        if link.course:
            length = sum(great_circle(*step) for step in pairwise(link.course))
            for name, value in (("length", length), ("course", tuple(link.course))):
                if name in data:
                    data[f"stated {name}"] = data[name]
                data[name] = value
            stated = data.get("stated length", length)
            differing += not (
                isinstance(stated, int | float) and 0.99 * length <= stated <= 1.01 * length
            )
        draft.add_link(link.ends[0], link.ends[1], data, link.route.line)
    if differing:
        warn(
            f"length is in km along the line; {differing} line(s) say otherwise in 'stated length'"
        )


def _warn_of_gaps(draft: Draft, links: list[_Link], snap: float) -> None:
    degrees = Counter(end for link in links for end in link.ends)
    if lone := [draft.labels[node] for node in draft.nodes if not degrees[node]]:
        warn(f"no line ends at the point(s) {listing(lone)}")
    points = {node: data["pos"] for node, data in draft.nodes.items() if "pos" in data}
    drawn = {end for link in links if None in link.route.ends for end in link.ends}
    ends = {node: point for node, point in points.items() if node in drawn}
    around = Places(max(_LOOSE_METRES, 2 * snap))
    for node, point in points.items() if ends else ():
        around.add(point, node)
    linked = {frozenset(link.ends) for link in links}
    gaps = (
        (node, other, gap)
        for node, point in ends.items()
        for gap, other in around.near(point)
        if other != node and frozenset((node, other)) not in linked
        if gap <= _SLIP_METRES or min(degrees[node], degrees[other]) <= 1
    )
    for node, other, gap in gaps:
        warn(
            f"a line ends at {draft.labels[node]!r}, {gap:.1f} m from {draft.labels[other]!r}; "
            f"snap={math.ceil(gap)} makes one node of such ends"
        )
        break
    loose = {node: point for node, point in ends.items() if degrees[node] == 1}
    steps = [(*step, link.ends) for link in links if loose for step in pairwise(link.course)]
    tees = {draft.labels[v]: None for v, own in on_lines(loose, steps, 1) if v not in own}
    if tees:
        warn(f"a line passes through {listing(list(tees))} but is not joined: split it there")
