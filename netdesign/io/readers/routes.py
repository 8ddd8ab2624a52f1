"""Points and lines on a map as a network: what all formats of maps have in common."""

from collections import Counter
from itertools import pairwise
from typing import Any

from netdesign.errors import listing
from netdesign.io.readers import ends, junctions, written
from netdesign.io.readers.columns import is_price
from netdesign.io.readers.draft import Draft
from netdesign.io.readers.drawing import Drawing, Link
from netdesign.io.readers.fault import Fault
from netdesign.io.readers.options import Options
from netdesign.io.readers.places import Places
from netdesign.io.readers.sites import Site
from netdesign.model.geometry import Point, great_circle
from netdesign.model.network import warn


def network(drawing: Drawing, options: Options) -> Draft:
    if written.is_design(drawing):
        return written.network(drawing)
    if not drawing.routes and not drawing.sites:
        raise Fault("the map has neither lines nor points")
    draft = Draft([drawing.format], geographical=True, undirected=True)
    draft.add_units(drawing.units | {"length": "km"})
    if drawing.others:
        warn(f"{len(drawing.others)} feature(s) are neither points nor lines, and are left out")
    if drawing.routes:
        _add_lines(draft, drawing, options)
    else:  # with no lines to end there, sites at one place stay apart
        draft.nodes = {node: site.data for node, site in enumerate(drawing.sites, 1)}
        draft.labels = {n: site.name for n, site in enumerate(drawing.sites, 1) if site.name}
        draft.notes.append("it has sites and no links")
        ends.name_the_rest(draft)
    if repeated := [name for name, times in Counter(draft.labels.values()).items() if times > 1]:
        warn(f"several points are named {listing(repeated)}, and each gets a number added")
    return draft


def _add_lines(draft: Draft, drawing: Drawing, options: Options) -> None:
    lines = _lines(draft, drawing, options.snap)
    cuts = junctions.shared_vertices(lines, draft, options.snap)
    if not options.split and (uncut := sum(map(bool, cuts))):
        warn(
            f"{uncut} line(s) meet a line or a point at an inner vertex; split=True cuts them there"
        )
    links = junctions.cut(lines, cuts, draft) if options.split else lines
    moved = ends.name_by_lines(draft, lines, drawing.end_names())
    for link in links:
        link.ends = [moved.get(end, end) for end in link.ends]
    ends.name_the_rest(draft)
    # Who asks for the cuts needs a word only where they multiply a price.
    pieces = Counter(
        id(link.route) for link in links if not options.split or any(map(is_price, link.route.data))
    )
    if split := sum(number > 1 for number in pieces.values()):
        warn(f"{split} line(s) fall into several links, each with all of the line's attributes")
    _add_links(draft, links)
    told = {at for own in cuts for _, at in own if isinstance(at, int) and not options.split}
    junctions.warn_of_gaps(draft, links, options.snap, told)
    draft.notes.append(f"a line is a link, and ends within {options.snap:g} m are one node")


def _lines(draft: Draft, drawing: Drawing, snap: float) -> list[Link]:
    """Each line between the nodes at its ends, which the draft gets."""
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
            links.append(Link(stated, [point for part in route.parts for point in part], route))
            continue
        if not route.parts:
            raise Fault("a span has neither a line nor both of its ends", route.line)
        for place, part in enumerate(route.parts):
            start = stated[0] if place == 0 else None
            end = stated[1] if place == len(route.parts) - 1 else None
            pair = [node_at(p) if n is None else n for n, p in ((start, part[0]), (end, part[-1]))]
            links.append(Link(pair, list(part), route))
    return junctions.joined_parts(links, draft, drawn)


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


def _add_links(draft: Draft, links: list[Link]) -> None:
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
