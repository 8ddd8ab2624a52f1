"""How designs and design sets show in a notebook."""

from html import escape

from netdesign.constraints.base import terms
from netdesign.errors import counted
from netdesign.questions.roles import existing_links, feeders_of, hubs_of
from netdesign.results.comparison import Comparison
from netdesign.results.design import Design, as_built, design_title
from netdesign.results.design_set import DesignSet, set_title
from netdesign.views.layout import Layout
from netdesign.views.names import link_name, series
from netdesign.views.svg import Map, changes_of, looks_of
from netdesign.views.words import sentence

_DRAWN_LINKS = 2000
# Without these classes, notebooks would typeset names that hold dollar signs.
_BOX = '<div class="tex2jax_ignore mathjax_ignore">{}</div>'


def design_html(design: Design) -> str:
    network, title, picture = design.network, design_title(design), ""
    if len(network.links) <= _DRAWN_LINKS:
        layout = Layout(network, hubs_of(network, as_built(design)), design.numbers)
        feeders = feeders_of(network, design.constraint, design.numbers)
        looks = looks_of(design.numbers, existing_links(network, design.constraint), None, feeders)
        picture = Map(layout, design.numbers).figure(looks, title)
    if design.optimal is not None:
        title += ", proved optimal" if design.optimal else ", not proved optimal"
    links = series((link_name(network, link) for link in design.numbers), 200)
    return _BOX.format(
        f"<b>Design</b> of {title}{picture}"
        f"<details><summary>Links</summary>{escape(links)}</details>"
    )


def comparison_html(comparison: Comparison) -> str:
    network, after, picture = comparison.network, comparison.after, ""
    looks = changes_of(comparison)
    if len(network.links) <= _DRAWN_LINKS:
        layout = Layout(network, hubs_of(after.network, as_built(after)))
        picture = Map(layout, looks).figure(looks, str(comparison))
    lists = ""
    for title, look in (("Added", "added"), ("Removed", "dropped")):
        if names := [link_name(network, link) for link in sorted(looks) if looks[link] == look]:
            lists += f"<details><summary>{title}</summary>{escape(series(names, 200))}</details>"
    return _BOX.format(f"<b>Comparison</b>: {comparison}{picture}{lists}")


def set_html(designs: DesignSet) -> str:
    rows = {"Diagram": counted(designs.zdd.node_count, "node")}
    if name := designs.network.attributes.get("name"):
        rows = {"Network": str(name), **rows}
    rows["Constraints"] = "Unknown: the set was loaded or combined."
    if designs.constraint is not None:
        rules = terms(designs.constraint) or [designs.constraint]
        rows["Constraints"] = " ".join(sentence(designs.network, rule) for rule in rules[:12])
        rows["Constraints"] += f" And {len(rules) - 12:,} more." if rules[12:] else ""
    rows["Next"] = (
        "cheapest(weight), explore(weight), by_cost(weight), sample(n), where(constraint)"
        if designs
        else "netdesign.explain(graph, constraint) says why there is none"
    )
    cells = "".join(
        f'<tr><th>{name}</th><td style="text-align:left">{escape(text)}</td></tr>'
        for name, text in rows.items()
    )
    return _BOX.format(f"<b>DesignSet</b> of {set_title(designs)}<table>{cells}</table>")
