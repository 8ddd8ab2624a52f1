"""The sections on what was asked, and on what each requirement costs."""

from netdesign.constraints.base import conjuncts
from netdesign.errors import counted
from netdesign.results.wording import digits
from netdesign.views.amounts import large
from netdesign.views.report.case import Case
from netdesign.views.report.markup import bullets, paragraph, section
from netdesign.views.words import sentence


def problem(case: Case) -> str:
    network = case.network
    sites, links = counted(len(network.nodes), "site"), counted(len(network.links), "possible link")
    aim = "number of links" if case.measure.counts_links else f"total {case.measure.name}"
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
    elif rules := conjuncts(case.constraint):
        sentences = dict.fromkeys(sentence(network, rule) for rule in rules)
        parts += [paragraph("A design must meet these requirements:"), bullets(sentences)]
    else:
        parts.append(paragraph("There are no requirements: any choice of links is a design."))
    if case.designs:
        count = case.designs.count()
        verb = "The set holds" if case.constraint is None else "That leaves"
        parts.append(
            f'<p>{verb} <b class="count" title="{digits(count)}">{large(count)} '
            f"design{'' if count == 1 else 's'}</b>.</p>"
        )
    return section("problem", "The problem", *parts)
