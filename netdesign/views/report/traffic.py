"""The sections on how full the links are, and on the modules to buy."""

import math
from typing import Any

from netdesign.constraints import Constraint
from netdesign.constraints.serving import bounds_miss_traffic, traffic_rules
from netdesign.constraints.sized import Scenarios
from netdesign.model.network import Link
from netdesign.model.weights import link_values
from netdesign.results.design import Design
from netdesign.results.routing import Routing
from netdesign.results.sized import SizedDesign
from netdesign.views.amounts import Measure, percent, plain
from netdesign.views.names import series
from netdesign.views.report.case import TOO_HARD, Case
from netdesign.views.report.markup import note, paragraph, section, table
from netdesign.views.svg import Gauge, looks_of
from netdesign.views.words import sentence
from zdd_core import LimitError

_UNBOUNDED = (
    "The limits on distance and hops say only that a short route exists. They do not bind the "
    "traffic, which may go a long way round where that route is full. To bind it, give Carries its "
    "own limit= or hops= (--traffic-distance or --traffic-hops)."
)


def traffic(case: Case) -> str:
    rules = traffic_rules(case.constraint)
    parts = [
        paragraph(sentence(case.network, rule) if rules[1:] else "")
        + _loads(case, rule, f"loads{place or ''}", alone=not rules[1:])
        for place, rule in enumerate(rules)
    ]
    if bounds_miss_traffic(case.constraint):
        parts.append(paragraph(_UNBOUNDED))
    return section("traffic", "The traffic on each link", *parts) if parts else ""


def _loads(case: Case, rule: Constraint, name: str, alone: bool) -> str:
    design, network = case.design, case.network
    try:
        with case.limited():
            routing = Routing(network, design.numbers, rule, design.tolls)
    except LimitError:
        return paragraph(TOO_HARD)
    loads = dict(zip(design.numbers, routing.loads().values(), strict=True))
    worst = _worst(case) if alone else {}
    sizes = link_values(network, routing.capacity)
    shares = {link: load and load / float(sizes[link]) for link, load in loads.items()}
    links = sorted(loads, key=lambda link: -shares[link])
    measure = Measure(network, routing.capacity, "capacity", counting=False)
    columns = {"Link": case.names(links)}
    if isinstance(design, SizedDesign):
        columns["Modules"] = [design.modules_text(network.links[i]) or "none" for i in links]
    columns["Load"] = [measure(loads[link]) for link in links]
    if worst:
        columns["Worst load"] = [measure(worst[network.links[link]]) for link in links]
    columns["Capacity"] = [measure(sizes[link]) for link in links]
    columns["Used"] = [percent(round(shares[link], 12)) for link in links]
    picture = _picture(case, links, sizes, columns) if isinstance(design, SizedDesign) else ""
    aim = "at the least routing cost that" if design.tolls else "over as few links as"
    return (
        picture
        + table(name, columns)
        + note(
            "This is one way to carry the traffic while nothing has failed:",
            f"{aim} the capacities allow, even where that fills a link.",
            "" if network.directed else "A load counts both directions.",
            "The worst load is the highest after any failure that must be survived." * bool(worst),
            f"Worst loads are left out. {TOO_HARD}" * (worst is None),
        )
    )


def _worst(case: Case) -> dict[Link, float] | None:
    """Empty where nothing may fail, and None at a limit."""
    assert case.constraint is not None
    design = Design(case.network, case.design.numbers)
    design.constraint, design.tolls = case.constraint, case.design.tolls
    try:
        with case.limited():
            scenarios = Scenarios(case.network, case.constraint).of(frozenset(design.numbers))
            return design.loads(worst=True) if any(lost for _, lost in scenarios) else {}
    except LimitError:
        return None


def _picture(case: Case, links: list[int], sizes: list[Any], columns: dict[str, list[str]]) -> str:
    top = max((sizes[link] for link in links), default=0) or 1
    gauges = {}
    for place, link in enumerate(links):
        told = ", ".join(f"{name.lower()} {texts[place]}" for name, texts in [*columns.items()][1:])
        gauges[link] = Gauge(
            1.5 + 7 * math.sqrt(sizes[link] / top), columns["Modules"][place], told
        )
    picture = case.map.figure(looks_of(links, case.existing), "Capacities", gauges)
    return picture + note("A wider link has more capacity. Point at one for its loads.")


def materials(case: Case) -> str:
    if not isinstance(design := case.design, SizedDesign) or not (
        items := design.bill(by_price=False)
    ):
        return ""
    size = Measure(case.network, "capacity", counting=False)
    columns = {
        "Module": [size(item.capacity) for item in items],
        "Count": [f"{item.modules:,}" for item in items],
    }
    if any(item.quantity != item.modules for item in items):
        columns["Quantity"] = [plain(item.quantity) for item in items]
    columns["Price"] = ["by link" if item.price is None else plain(item.price) for item in items]
    columns["Cost"] = [plain(item.cost) for item in items]
    parts = [f"{plain(cost)} for {name}" for name, cost in design.costs.items() if cost]
    return section(
        "materials",
        "Bill of materials",
        table("bill", columns),
        paragraph(f"The total is {series(parts)}." * bool(parts[1:])),
        note("A quantity is the count times what a price is per, such as length.")
        * ("Quantity" in columns),
    )
