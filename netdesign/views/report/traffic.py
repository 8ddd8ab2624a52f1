"""The section on how full the links are."""

from netdesign.constraints import Constraint
from netdesign.constraints.serving import traffic_rules
from netdesign.model.weights import link_values
from netdesign.results.routing import Routing
from netdesign.views.amounts import Measure, percent
from netdesign.views.report.case import TOO_HARD, Case
from netdesign.views.report.markup import note, paragraph, section, table
from netdesign.views.words import sentence
from zdd_core import LimitError


def traffic(case: Case) -> str:
    rules = traffic_rules(case.constraint)
    parts = [
        paragraph(sentence(case.network, rule) if rules[1:] else "")
        + _loads(case, rule, f"loads{place or ''}")
        for place, rule in enumerate(rules)
    ]
    return section("traffic", "The traffic on each link", *parts) if parts else ""


def _loads(case: Case, rule: Constraint, name: str) -> str:
    try:
        with case.limited():
            routing = Routing(case.network, case.design.numbers, rule)
    except LimitError:
        return paragraph(TOO_HARD)
    loads = dict(zip(case.design.numbers, routing.loads().values(), strict=True))
    sizes = link_values(case.network, routing.capacity)
    shares = {link: load and load / float(sizes[link]) for link, load in loads.items()}
    links = sorted(loads, key=lambda link: -shares[link])
    measure = Measure(case.network, routing.capacity, "capacity", counting=False)
    columns = {
        "Link": case.names(links),
        "Load": [measure(loads[link]) for link in links],
        "Capacity": [measure(sizes[link]) for link in links],
        "Used": [percent(round(shares[link], 12)) for link in links],
    }
    return table(name, columns) + note(
        "This is one way to carry the traffic while nothing has failed:",
        "over as few links as the capacities allow, even where that fills a link.",
        "" if case.network.directed else "A load counts both directions.",
    )
