"""Name the nodes of a map at which no point does."""

import re
from functools import partial
from itertools import count

from netdesign.errors import listing
from netdesign.io.readers.draft import Draft
from netdesign.io.readers.drawing import Link
from netdesign.model.geometry import great_circle
from netdesign.model.network import warn

NAMED_KM = 1  # how far apart the ends may lie that `from` and `to` give one name


def _said_names(draft: Draft, links: list[Link], columns: list[str]) -> list[tuple[int, str]]:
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


def name_by_lines(draft: Draft, links: list[Link], columns: list[str]) -> dict[int, int]:
    """Go by the lines' own `from` and `to`, if these agree with the drawing. That also closes its
    gaps: gives the node that takes the place of each one that goes."""
    names: dict[int, str] = {}
    holders: dict[str, int] = {}
    for node, name in _said_names(draft, links, columns) if columns else ():
        holder = holders.setdefault(name, node)
        gap = great_circle(draft.nodes[node]["pos"], draft.nodes[holder]["pos"])
        if names.setdefault(node, name) != name or gap > NAMED_KM:
            if len(draft.labels) < len(draft.nodes) and not re.match(r"(19|20)\d\d\b", name):
                warn(f"{listing(columns)} disagree with the drawing at {name!r}, and name no ends")
            return {}
    holders |= {str(label): node for node, label in draft.labels.items() if label in holders}
    holders |= {name: node for node, name in names.items() if node in draft.labels}
    moved = {n: holders[name] for n, name in names.items() if n not in draft.labels}
    for node, holder in moved.items():
        draft.labels.setdefault(holder, names[node])
        if node != holder:
            del draft.nodes[node]
    if names:
        draft.notes.append(f"{columns[0]!r} and {columns[1]!r} name the ends")
    return moved


def name_the_rest(draft: Draft) -> None:
    taken = set(draft.labels.values())
    spare = (name for n in count(1) if (name := f"n{n}") not in taken)
    draft.labels = {node: draft.labels.get(node) or next(spare) for node in draft.nodes}
