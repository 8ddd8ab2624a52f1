"""One self-contained HTML page that recommends a design, for a reader who has no notebook."""

from collections.abc import Iterable
from typing import Any

from netdesign.constraints import Constraint
from netdesign.io.files import PathLike, write_atomically
from netdesign.model.risks import Groups
from netdesign.model.weights import Weight
from netdesign.results.design import Design
from netdesign.results.design_set import DesignSet
from netdesign.results.sized import SizedDesign
from netdesign.views.report.case import Case
from netdesign.views.report.choice import Choice
from netdesign.views.report.markup import document, paragraph, section, tag
from netdesign.views.report.outages import Outages
from netdesign.views.report.problem import problem, requirement_costs
from netdesign.views.report.sites import sites
from netdesign.views.report.traffic import materials, traffic


def write_report(
    subject: DesignSet | Design, path: PathLike, weight: Weight | None, **options: Any
) -> None:
    write_atomically(path, [page(subject, weight, **options).encode(errors="replace")])


def page(
    designs: DesignSet | Design,
    weight: Weight | None = None,
    *,
    top: int = 3,
    availability: Weight | None = None,
    nodes: Weight | None = None,
    groups: Groups | None = None,
    savings: bool = True,
    front: bool = False,
    service: Constraint | None = None,
    hubs: Iterable[Any] | None = None,
    existing: Iterable[Any] | None = None,
    title: str | None = None,
    notes: Iterable[str] = (),
    timeout: float | None = 20,
    memory: float | str | None = None,
    threads: int | None = None,
) -> str:
    """The report on a design, or on the `top` cheapest of a set. docs/views.md has the options."""
    case = Case(designs, weight, top, hubs, existing, timeout, memory, threads)
    title = title or f"Design for {case.network.attributes.get('name') or 'the network'}"
    remarks = [tag("pre", str(note)) for note in ([notes] if isinstance(notes, str) else notes)]
    if not case.ranked:
        verdict = (
            "The set is empty." if case.constraint is None else "No design meets the requirements."
        )
        picture = case.map.figure({}, "The possible links")
        first = section(
            "recommendation", "There is no design", paragraph(verdict), *remarks, picture
        )
        return document(title, [first, problem(case)])
    choice, outages = Choice(case), Outages(case, availability, nodes, groups, service)
    # The quick questions come first, and the searches share the time that they leave.
    served, loads, first = sites(case), traffic(case), choice.recommendation(outages)
    weakest, others = outages.weakest_sites(), choice.alternatives(outages)
    return document(
        title,
        [
            first,
            section("notes", "Notes", *remarks) if remarks else "",
            problem(case),
            materials(case),
            # Without a requirement the links would be sized otherwise, so their costs do not hold.
            requirement_costs(case) if savings and not isinstance(designs, SizedDesign) else "",
            served,
            loads,
            weakest,
            outages.front() if front else "",
            others,
            choice.left_out(),
        ],
    )
