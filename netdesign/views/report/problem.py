"""The sections on what was asked, and on what each requirement costs."""

from netdesign.errors import counted
from netdesign.questions.requirements import Waiver, waivers
from netdesign.results.design import weighs_nodes
from netdesign.results.wording import digits
from netdesign.views.amounts import large
from netdesign.views.report.case import Case
from netdesign.views.report.markup import bullets, note, paragraph, section, table
from netdesign.views.words import sentence


def problem(case: Case) -> str:
    network = case.network
    sites, links = counted(len(network.nodes), "site"), counted(len(network.links), "possible link")
    aim = "number of links" if case.measure.counts_links else f"total {case.measure.name}"
    if case.ranked and case.design.value is not None:
        aim = f"value, which is that of the sites that they reach, and then by their {aim}"
    elif case.ranked and weighs_nodes(case.design):
        aim += ", with the costs and prizes of the sites that they reach"
    parts = [
        paragraph(f"The network has {sites} and {links}. Designs are compared by their {aim}.")
    ]
    if case.constraint is None:
        origin = (
            "the design does not record them"
            if case.designs is None
            else "the set was loaded from a file, or combined from other sets"
        )
        parts.append(paragraph(f"The constraints are unknown: {origin}."))
    elif case.requirements:
        sentences = [sentence(network, rule) for rule in case.requirements]
        parts += [paragraph("A design must meet these requirements:"), bullets(sentences)]
    else:
        parts.append(paragraph("There are no requirements: any choice of links is a design."))
    if case.cap is not None:
        parts.append(paragraph(f"Only designs of up to {case.measure(case.cap)} are considered."))
    if case.designs:
        count = case.designs.count()
        verb = "The set holds" if case.constraint is None else "That leaves"
        parts.append(
            f'<p>{verb} <b class="count" title="{digits(count)}">{large(count)} '
            f"design{'' if count == 1 else 's'}</b>.</p>"
        )
    return section("problem", "The problem", *parts)


def requirement_costs(case: Case) -> str:
    if weighs_nodes(case.design):  # a saving on links alone would mislead
        return ""
    with case.limited(timed=False):
        found = list(
            waivers(case.network, case.requirements, case.weight, case.cost, case.seconds())
        )
    if not found:
        return ""
    rows = [_row(case, waiver) for waiver in found]
    columns = {
        "Requirement": [sentence(case.network, waiver.requirement) for waiver in found],
        "Cheapest without it": [least for least, _ in rows],
        "Saving": [saving for _, saving in rows],
    }
    unproved = "Where a figure is not proved, the search for it ran into a limit on time or memory."
    return section(
        "requirements",
        "What each requirement costs",
        table("waivers", columns),
        note(
            "Each row drops one requirement and keeps the rest, so the savings do not add up.",
            "They are against the recommended design.",
            "" if all(waiver.proved for waiver in found) else unproved,
        ),
    )


def _row(case: Case, waiver: Waiver) -> tuple[str, str]:
    least, saving = case.measure(waiver.cost), case.measure(case.cost - waiver.cost)
    if waiver.proved:
        return least, saving
    if waiver.bound is None:
        return f"{least} or less (not proved)", "not known"
    most = case.measure(case.cost - waiver.bound)
    return f"{case.measure(waiver.bound)} to {least} (not proved)", f"{saving} to {most}"
