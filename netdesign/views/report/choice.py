"""The sections on the recommended design, the runners-up and the links that are left out."""

import math
from collections.abc import Sequence

from netdesign.errors import counted
from netdesign.questions.roles import feeders_of
from netdesign.results.design import weighs_nodes
from netdesign.views.amounts import Lengths, percent, plain
from netdesign.views.names import series
from netdesign.views.report.case import Case
from netdesign.views.report.markup import figures, note, paragraph, section, table, tag
from netdesign.views.report.outages import Outages
from netdesign.views.svg import looks_of
from zdd_core import exact

_PHONE = 400  # pixels across


class Choice:
    def __init__(self, case: Case) -> None:
        self._case, self._km = case, Lengths(case.network)
        if case.designs is not None:
            self._costs = list(case.designs.link_costs(case.weight).values())
            self._shares = list(case.designs.frequencies().values())

    def recommendation(self, outages: Outages) -> str:
        case = self._case
        built = case.design.numbers
        new = [link for link in built if link not in case.existing]
        kept = [link for link in built if link in case.existing]
        size = f"beside {counted(len(kept), 'existing link')}" if kept else ""
        split = ""
        if case.total(kept) and not case.measure.counts_links:
            split = f"The new links account for {case.measure(case.total(new))} of the total."
        name = "Size" if case.measure.counts_links else f"Total {case.measure.name}"
        feeders = feeders_of(case.network, case.constraint, built)
        new.sort(key=lambda link: case.names([link]))
        listed = self._table("build", new, True) if new else paragraph("None.")
        if kept:
            listed += note(f"Existing links that it keeps: {series(case.names(kept), 500)}.")
        return section(
            "recommendation",
            "Recommendation",
            figures(
                (name, case.measure(case.cost), self._standing()),
                *self._value(),
                ("To build", counted(len(new), "link"), size),
                *outages.headline(),
                *self._total_length(new, kept),
            ),
            paragraph(self._proof(), split, outages.meaning(), outages.off_the_hubs()),
            '<div class="beside">',
            self._figure(looks_of(built, case.existing, None, feeders), "The recommended design"),
            f"<div>{tag('h3', 'Links to build')}{listed}</div></div>",
        )

    def alternatives(self, outages: Outages) -> str:
        case, pictures = self._case, []
        first = set(case.design.numbers)
        for place, design in enumerate(case.ranked[1:], 2):
            links = set(design.numbers)
            changes = [
                f"{verb} {series(case.names(sorted(changed)))}."
                for verb, changed in (("Adds", links - first), ("Drops", first - links))
                if changed
            ]
            extra = case.measure.extra(case.total(links - first) - case.total(first - links))
            title = f"Design {place}: {case.measure(design.cost)} ({extra})"
            caption = paragraph(*changes, outages.brief(design))
            pictures.append(self._figure(looks_of(links, case.existing, first), title, caption))
        if not pictures:
            return ""
        return section(
            "alternatives",
            "The next cheapest designs",
            note("Changes are against the recommended design."),
            f'<div class="beside">{"".join(pictures)}</div>',
        )

    def left_out(self) -> str:
        case = self._case
        links = sorted(set(range(len(case.network.links))).difference(case.design.numbers))
        if case.designs is None or not links:
            return ""
        links.sort(key=lambda link: math.inf if (c := self._costs[link][0]) is None else c)
        return section("unbuilt", "Links that it leaves out", self._table("left", links, False))

    def _figure(self, looks: dict[int, str], title: str, caption: str = "") -> str:
        drawing = self._case.map
        caption = caption and f"<figcaption>{caption}</figcaption>"
        basis = f"flex:1 1 {0.85 * drawing.width:.0f}px;max-width:min(100%,{drawing.width}px)"
        picture = drawing.figure(looks, title)
        if drawing.least_width > _PHONE:
            picture = f'<div class="wide">{note("The map scrolls sideways.")}</div>{picture}'
        return f'<figure style="{basis}">{tag("h3", title)}{picture}{caption}</figure>'

    def _standing(self) -> str:
        case = self._case
        if case.bound is None:
            return ""
        if case.bound >= case.cost:
            return "proved cheapest"
        if not case.cost or not math.isfinite(case.bound):
            return "not proved cheapest"
        return (
            f"not proved cheapest: gap {percent(float((case.cost - case.bound) / abs(case.cost)))}"
        )

    def _value(self) -> list[tuple[str, str, str]]:
        design = self._case.design
        proof = "proved the best" if design.optimal else "not proved the best"
        if design.value is not None:
            return [("Value reached", plain(design.value), proof)]
        if design.node_weight is not None:
            return [("With the sites' costs and prizes", plain(design.cost), proof)]
        return []

    def _proof(self) -> str:
        case, design = self._case, self._case.design
        if design.value is not None:
            tie = ", and none that reaches as much is cheaper" if design.optimal else ""
            return f"No design within the budget reaches a value over {plain(design.bound)}{tie}."
        if weighs_nodes(design):
            return f"With the sites' costs and prizes, no design comes under {plain(design.bound)}."
        if case.bound is None or not math.isfinite(case.bound):
            return "Nothing is known here of whether another design is cheaper."
        among = "of this set" if case.constraint is None else "that meets the requirements"
        if case.bound >= case.cost:
            return f"No design {among} is cheaper."
        return (
            f"This design is not proved to be the cheapest. No design {among} comes under "
            f"{case.measure(case.bound)}, so another could save at most "
            f"{case.measure(case.cost - case.bound)}."
        )

    def _table(self, name: str, links: Sequence[int], built: bool) -> str:
        case = self._case
        columns: dict[str, Sequence[str]] = {"Link": case.names(links)}
        if not case.measure.counts_links:
            columns[case.measure.name] = [case.measure(case.total([link])) for link in links]
        if self._km.known(links) and not case.measure.name.lower().startswith("length"):
            columns["Length"] = [self._km([link]) for link in links]
        if case.designs is None:
            return table(name, columns)
        costs = [self._costs[link][built] for link in links]
        heading = "Without it" if built else "With it"
        beyond = "none in this set" if case.constraint is None else "no design"
        if case.cap is not None:
            beyond = f"over {case.measure(exact(case.cap) - exact(case.cost))}"
        columns[heading] = [
            beyond if cost is None else case.measure.extra(cost - case.cost) for cost in costs
        ]
        columns["Share of designs"] = [percent(self._shares[link]) for link in links]
        need = "do without" if built else "have"
        return table(name, columns) + note(
            f"“{heading}” is what the cheapest design costs extra if it must {need} the link.",
            "" if case.cap is None else "Where it says “over”, there may be no such design.",
            "That and the share speak of the designs that are counted under “The problem”.",
        )

    def _total_length(self, new: list[int], kept: list[int]) -> list[tuple[str, str, str]]:
        km = self._km
        if not new + kept or not km.known(new + kept):
            return [("Length to build", km(new), "")] if new and km.known(new) else []
        if self._case.measure.name.lower() == "length" and not kept:  # the first figure says it
            return []
        return [("Total length", km(new + kept), f"of which {km(new)} is new" if kept else "")]
