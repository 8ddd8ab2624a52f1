"""The section on how each site is served."""

from netdesign.errors import counted
from netdesign.views.amounts import Lengths
from netdesign.views.names import isolated, route_name
from netdesign.views.report.case import TOO_HARD, Case
from netdesign.views.report.markup import note, section, table
from netdesign.views.serving import TOO_MANY, far_end, routes_by_site
from zdd_core import LimitError

_HEADINGS = "Site", "Links", "To", "Route", "Length", "Hops"


def sites(case: Case) -> str:
    network, hubs, km = case.network, set(case.anchors), Lengths(case.network)
    try:
        with case.limited():
            routes = routes_by_site(case.design, hubs, 100 + 3 * len(network.nodes))
        remark = TOO_MANY if routes is None else ""
    except LimitError:
        routes, remark = None, f"The routes are not listed. {TOO_HARD}"
    degrees = dict(case.design.graph().degree)
    rows = []
    for site in sorted(filter(degrees.get, degrees), key=lambda site: site not in hubs):
        first = [isolated(site) + " (hub)" * (site in hubs), str(degrees[site])]
        for route in (routes or {}).get(site, ()):
            way = route_name(network, route.nodes)
            length = km(network.link_numbers(route.links))
            rows.append([*first, str(far_end(site, route)), way, length, str(len(route.links))])
            first = ["", ""]
        if first[1]:
            rows.append([*first, "", "", "", ""])
    if not rows:
        return ""
    columns = dict(zip(_HEADINGS, zip(*rows, strict=True), strict=True))
    unreached = sum(not degree for degree in degrees.values())
    return section(
        "served",
        "The sites",
        table("routes" if routes else "degrees", {h: c for h, c in columns.items() if any(c)}),
        note(
            "These routes meet the requirements while nothing has failed." if routes else remark,
            f"The design does not reach {counted(unreached, 'other site')}." if unreached else "",
        ),
    )
