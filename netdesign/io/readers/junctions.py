"""Where a map's lines meet: parts that make one line, shared vertices, and near misses."""

import math
from collections import Counter, defaultdict
from itertools import count, groupby, pairwise

from netdesign.errors import listing
from netdesign.io.readers.draft import Draft
from netdesign.io.readers.drawing import Link
from netdesign.io.readers.places import Places, on_lines
from netdesign.model.geometry import Point
from netdesign.model.network import warn

# A gap this small is more likely a slip of the hand than meant: at a loose end, and at any end.
_LOOSE_METRES, _SLIP_METRES = 100, 10
_DECIMALS = 7  # of a degree, as OpenStreetMap has: a centimetre
Cuts = list[list[tuple[int, int | Point]]]  # for each link: a vertex's place, and its node or point


def joined_parts(links: list[Link], draft: Draft, drawn: int) -> list[Link]:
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
        joined.append(Link([start, node], course, link.route))
    return joined


def shared_vertices(links: list[Link], draft: Draft, snap: float) -> Cuts:
    """The inner vertices that lie at a node, or that lines pass twice. A line that says which
    sites it joins is never cut."""
    nodes = Places(snap)
    for node, data in draft.nodes.items():
        if "pos" in data:
            nodes.add(data["pos"], node)

    def spot(point: Point) -> int | Point:
        node = nodes.nearest(point)
        return (round(point[0], _DECIMALS), round(point[1], _DECIMALS)) if node is None else node

    def inner(link: Link) -> list[tuple[int, int | Point]]:
        """Of several vertices in a row at one node, the nearest."""
        if len(link.course) < 3 or None not in link.route.ends:
            return []
        spots = [link.ends[0], *map(spot, link.course[1:-1]), link.ends[1]]
        found = []
        for at, run in groupby(range(len(spots)), spots.__getitem__):
            centre = at if isinstance(at, tuple) else draft.nodes[at].get("pos", link.course[0])
            found.append((min(run, key=lambda i: math.dist(link.course[i], centre)), at))
        return found[1:-1]

    passed = list(map(inner, links))
    visits = Counter(at for vertices in passed for _, at in vertices)
    return [[(i, at) for i, at in own if at in draft.nodes or visits[at] > 1] for own in passed]


def cut(links: list[Link], cuts: Cuts, draft: Draft) -> list[Link]:
    new: dict[Point, int] = {}
    spare = count(max(draft.nodes) + 1)
    pieces = []
    for link, own in zip(links, cuts, strict=True):
        stops = [(0, link.ends[0])]
        for place, at in own:
            if isinstance(at, tuple) and at not in new:
                new[at] = next(spare)
                draft.nodes[new[at]] = {"pos": link.course[place]}
            stops.append((place, new[at] if isinstance(at, tuple) else at))
        for (i, tail), (j, head) in pairwise([*stops, (len(link.course), link.ends[1])]):
            pieces.append(Link([tail, head], link.course[i : j + 1], link.route))
    return pieces


def warn_of_gaps(draft: Draft, links: list[Link], snap: float, told: set[int]) -> None:
    """`told` are the nodes on lines that have had their warning."""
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
    tees = [v for v, own in on_lines(loose, steps, 1) if v not in own and v not in told]
    if names := list(dict.fromkeys(draft.labels[v] for v in tees)):
        warn(f"a line passes through {listing(names)} but has no vertex there: split it there")
