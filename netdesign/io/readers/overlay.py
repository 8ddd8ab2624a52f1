"""A table of sites laid over a map."""

from netdesign.errors import listing
from netdesign.io.readers import positions, routes, sites
from netdesign.io.readers.draft import Draft
from netdesign.io.readers.drawing import Drawing
from netdesign.io.readers.fault import Fault
from netdesign.io.readers.options import Options
from netdesign.model.geometry import on_globe, position
from netdesign.model.network import warn


def _points(drawing: Drawing) -> set[str]:
    return {site.name for site in drawing.sites if site.name}


def _said(drawing: Drawing) -> set[str]:
    columns = drawing.end_names()
    return {str(r.data[column]) for r in drawing.routes for column in columns if column in r.data}


def names_in(drawing: Drawing) -> set[str]:
    """The names by which a table might know the drawing's nodes."""
    spans = any(route.ends != (None, None) for route in drawing.routes)
    return _points(drawing) if spans else _points(drawing) | _said(drawing)


def network(drawing: Drawing, listed: list[sites.Site], source: str, options: Options) -> Draft:
    """The table joins by name if it has the points' names or no coordinates, and otherwise its
    sites are points of the drawing."""
    points = _points(drawing)
    places = [
        position(site.data) or positions.point_of(site.data, [*positions.DEGREES, ("x", "y")])
        for site in listed
    ]
    is_table = not any(site.key or "pos" in site.data for site in listed)
    if is_table and (not any(places) or any(site.name in points for site in listed)):
        draft = routes.network(drawing, options)
        sites.join(draft, listed, source)
        return draft
    for site, point in zip(listed, places, strict=True):
        if point is None and site.key is None or not on_globe(filter(None, [point]), True):
            raise Fault(f"site {site.name!r} of {source} has no longitude and latitude")
        site.data |= {"pos": point} if point else {}
    drawing.sites[:0] = listed
    draft = routes.network(drawing, options)
    known = {site.name for site in drawing.sites}
    if lacking := [label for label in draft.labels.values() if label not in known]:
        said = _said(drawing)
        if named := [label for label in lacking if label in said]:
            raise Fault(f"a link ends at {named[0]!r}, which {source} lacks")
        warn(f"{source} has no site at {len(lacking)} end(s), which are named {listing(lacking)}")
    draft.notes.append(f"the sites are those of {source}")
    return draft
