"""How counts, designs and design sets read in a terminal and in a notebook."""

from __future__ import annotations

from decimal import ROUND_DOWN, Context, Decimal
from html import escape
from typing import TYPE_CHECKING, Any

from netdesign.errors import counted, listing
from netdesign.layout import DESIGN, Layout
from netdesign.svg import map_svg
from zdd_core import LimitError

if TYPE_CHECKING:
    from netdesign.design import Design
    from netdesign.design_set import DesignSet

_DRAWN_LINKS = 2000
# Without these classes, notebooks would typeset names that hold dollar signs.
_BOX = '<div class="tex2jax_ignore mathjax_ignore">{}</div>'


def digits(count: int) -> str:
    """All of them; `str` refuses more than 4,300."""
    return format(Decimal(count), "f")


def scientific(count: int, figures: int = 3) -> str:
    """Cut off, not rounded, as the paper prints its counts."""
    short = Context(prec=figures, rounding=ROUND_DOWN).create_decimal(count)
    return format(short, f".{figures - 1}e").replace("+", "") if count >= 1000 else str(count)


def count_text(count: int) -> str:
    if count >= 10**40:
        return f"about {scientific(count)} designs"
    return counted(count, "design") + (f" ({scientific(count)})" if count >= 10**9 else "")


def cost_text(cost: Any) -> str:
    if isinstance(cost, float):
        return f"{cost:,.2f}" if 10 <= abs(cost) < 1e15 else f"{cost:.4g}"
    return f"{cost:,}" if isinstance(cost, int) else str(cost)


def design_title(design: Design) -> str:
    cost = "" if design.cost is None else f", cost {cost_text(design.cost)}"
    return counted(len(design), "link") + cost


def design_svg(design: Design, layout: Layout) -> str:
    return map_svg(layout, dict.fromkeys(design._numbers, (DESIGN, 2.4)), design_title(design))


def design_html(design: Design) -> str:
    small = len(design._network.links) <= _DRAWN_LINKS
    picture = design_svg(design, Layout(design._network)) if small else ""
    return _BOX.format(
        f"<b>Design</b> of {design_title(design)}<br>{picture}<details><summary>Links</summary>"
        f"<code>{escape(listing(design.links, 200))}</code></details>"
    )


def set_title(designs: DesignSet) -> str:
    try:
        count = count_text(designs.count())
    except LimitError:
        count = "designs too many to count within its limits"
    network = designs._network
    nodes, links = counted(len(network.nodes), "node"), counted(len(network.links), "link")
    return f"{count} on {nodes} and {links}"


def set_html(designs: DesignSet) -> str:
    rows = {"Diagram": counted(designs.zdd.node_count, "node")}
    if name := designs._network.attributes.get("name"):
        rows = {"Network": str(name), **rows}
    if designs._recipe is not None:
        rows["Constraints"] = f"{designs._recipe!r:.600}"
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
