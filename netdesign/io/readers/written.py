"""A design that `design.write` saved as a map or a workbook. Its links join the sites that they
name, even two at one place, and keep the lengths that they state."""

import re
from contextlib import suppress
from itertools import pairwise
from typing import Any

from netdesign.io.readers import tables
from netdesign.io.readers.cells import Row
from netdesign.io.readers.columns import tidy
from netdesign.io.readers.documents import parse_json
from netdesign.io.readers.draft import Draft
from netdesign.io.readers.drawing import Course, Drawing, Route
from netdesign.io.readers.fault import Fault
from netdesign.io.readers.sites import Site
from netdesign.model.geometry import great_circle

_FOLDERS = ("Sites", "New links", "Existing links")
_STATUS = re.compile("(plan )*status")


def _features(drawing: Drawing) -> tuple[list[Site], list[Route]]:
    """Also those that could not be drawn."""
    sites = [Site(d.get("name"), d) for d in drawing.others if "target" not in d]
    routes = [Route([], data) for data in drawing.others if "target" in data]
    return drawing.sites + sites, drawing.routes + routes


def is_design(drawing: Drawing) -> bool:
    """Every link has its status and names two sites. One that was drawn in later has neither, and
    the file is then a map like any other."""
    sites, routes = _features(drawing)
    names = {site.name for site in sites}
    if not routes or None in names or len(names) < len(sites):
        return False
    return all(
        {str(route.data.get("source")), str(route.data.get("target"))} <= names
        and any(_STATUS.fullmatch(k) and v in ("new", "existing") for k, v in route.data.items())
        for route in routes
    )


def is_workbook(sheets: dict[str, list[Row]]) -> bool:
    header = [tidy(cell) for _, cells in sheets.get("Links", [])[:1] for cell in cells]
    return {"Summary", "Sites", "Routes"} <= sheets.keys() and {"source", "target"} <= set(header)


def _course(parts: list[Course]) -> Course:
    """Without the cuts at the antimeridian."""
    points = list(parts[0]) if parts else []
    for part in parts[1:]:
        is_cut = abs(part[0][0]) == 180 == abs(points[-1][0])
        points = [*points[:-1], *part[1:]] if is_cut else [*points, *part]
    return tuple(points)


def network(drawing: Drawing) -> Draft:
    draft = Draft([f"a design in {drawing.format}"], geographical=not drawing.planar)
    sites, routes = _features(drawing)
    for site in sites:
        draft.add_node(site.name, site.data, site.line)
    for route in routes:
        data = route.data
        tail, head = str(data.pop("source")), str(data.pop("target"))
        if data.get("name") == f"{tail} – {head}":  # KML's label
            del data["name"]
        if len(course := _course(route.parts)) > 2:
            data["course"] = course
            if "length" not in data and not drawing.planar:
                data["length"] = sum(great_circle(*step) for step in pairwise(course))
        draft.add_link(tail, head, data, route.line)
    tables.take_directions(draft)
    return restored(draft)


def _value(value: Any) -> Any:
    """What a format that has only numbers and text was given."""
    if isinstance(value, str) and value[:1] in ("[", "{"):
        with suppress(Fault):
            return parse_json(value)
    return value == "True" if value in ("True", "False") else value


def restored(draft: Draft) -> Draft:
    """With the links' keys, and the attributes as they were before they were written."""
    draft.directed, draft.undirected = draft.arcs, not draft.arcs
    draft.multi = bool(draft.links) and all("key" in data for _, data in draft.records())
    if draft.multi:
        keys = [data.pop("key") for _, data in draft.records()]
        keys = [key if isinstance(key, str | int) else None for key in keys]
        draft.links = [(*link[:4], key) for link, key in zip(draft.links, keys, strict=True)]
    for data in (*draft.nodes.values(), *(data for _, data in draft.records())):
        if data.get("folder") in _FOLDERS:
            del data["folder"]
        given = {name.removesuffix(" (attribute)"): _value(v) for name, v in data.items()}
        data.clear()
        data.update(given)
    return draft
