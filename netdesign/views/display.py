"""How designs and design sets show in a notebook."""

from html import escape

from netdesign.errors import counted, listing
from netdesign.results.design import Design, design_title
from netdesign.results.design_set import DesignSet, set_title
from netdesign.views.layout import DESIGN, Layout
from netdesign.views.svg import map_svg

_DRAWN_LINKS = 2000
# Without these classes, notebooks would typeset names that hold dollar signs.
_BOX = '<div class="tex2jax_ignore mathjax_ignore">{}</div>'


def design_svg(design: Design, layout: Layout) -> str:
    return map_svg(layout, dict.fromkeys(design.numbers, (DESIGN, 2.4)), design_title(design))


def design_html(design: Design) -> str:
    small = len(design.network.links) <= _DRAWN_LINKS
    picture = design_svg(design, Layout(design.network)) if small else ""
    return _BOX.format(
        f"<b>Design</b> of {design_title(design)}<br>{picture}<details><summary>Links</summary>"
        f"<code>{escape(listing(design.links, 200))}</code></details>"
    )


def set_html(designs: DesignSet) -> str:
    rows = {"Diagram": counted(designs.zdd.node_count, "node")}
    if name := designs.network.attributes.get("name"):
        rows = {"Network": str(name), **rows}
    if designs.constraint is not None:
        rows["Constraints"] = f"{designs.constraint!r:.600}"
    rows["Next"] = (
        "cheapest(weight), by_cost(weight), sample(n), frequencies(), where(constraint)"
        if designs
        else "netdesign.explain(graph, constraint) says why there is none"
    )
    cells = "".join(
        f'<tr><th>{name}</th><td style="text-align:left"><code>{escape(text)}</code></td></tr>'
        for name, text in rows.items()
    )
    return _BOX.format(f"<b>DesignSet</b> of {set_title(designs)}<table>{cells}</table>")
