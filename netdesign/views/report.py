"""One self-contained HTML page on a design set, to hand to a colleague."""

from collections.abc import Iterable, Sequence
from html import escape
from itertools import islice
from typing import Any

from netdesign.constraints import (
    BoundedRings,
    Constraint,
    EdgeConnected,
    Hops,
    SpanningConnected,
    VertexConnected,
)
from netdesign.constraints.base import conjuncts
from netdesign.errors import counted
from netdesign.io.files import PathLike, write_atomically
from netdesign.model.network import Link
from netdesign.model.weights import Weight
from netdesign.results.design import Design, design_title
from netdesign.results.design_set import DesignSet
from netdesign.results.wording import cost_text, count_text, digits
from netdesign.views.display import design_svg
from netdesign.views.layout import HUB, INK, Layout
from netdesign.views.svg import map_svg
from zdd_core import whole_number

_STYLE = f"""
body {{ font: 15px/1.5 system-ui, sans-serif; color: {INK}; max-width: 72rem; margin: 2rem auto;
  padding: 0 1rem; overflow-wrap: anywhere; }}
h1 {{ margin-bottom: 0; }} h2 {{ margin-top: 2rem; border-bottom: 1px solid #d3d8de; }}
.count {{ font-size: 1.3rem; margin-top: .3rem; }}
.maps {{ display: grid; gap: 1.5rem; grid-template-columns: repeat(auto-fit, minmax(17rem, 1fr)); }}
figure {{ margin: 0; }} figcaption, .note {{ font-size: .9rem; }}
table {{ border-collapse: collapse; font-size: .9rem; font-variant-numeric: tabular-nums; }}
th, td {{ padding: .15rem .7rem; text-align: right; border-bottom: 1px solid #e8ebee;
  overflow-wrap: normal; }}
th:first-child, td:first-child {{ text-align: left; }}
.scroll {{ overflow-x: auto; }} .hub {{ color: {HUB}; }}
"""


def write_report(designs: Any, path: PathLike, weight: Weight, **options: Any) -> None:
    write_atomically(path, [page(designs, weight, **options).encode()])


def page(
    designs: DesignSet,
    weight: Weight = 1,
    *,
    top: int = 3,
    availability: Weight = 0.99,
    title: str | None = None,
    notes: Iterable[str] = (),
) -> str:
    """The problem, the count, the `top` cheapest designs on the map, and the links' importance
    when each link works with the given `availability`. `notes` are shown as plain text."""
    network = designs.network
    title = title or f"Designs for {network.attributes.get('name') or 'the network'}"
    layout = Layout(network)
    conditions = conjuncts(designs.constraint) if designs.constraint is not None else ()
    facts = [
        f"{counted(len(network.nodes), 'node')} and {counted(len(network.links), 'possible link')}",
        f"Cost: {_weight_text(weight)}",
    ]
    items = [*map(escape, facts), *map(_in_words, conditions)]
    count = designs.count()
    body = [
        f'<h1>{escape(title)}</h1><p class="count" title="{digits(count)}">{count_text(count)}</p>',
        f"<h2>The problem</h2><ul>{''.join(f'<li>{item}</li>' for item in items)}</ul>",
        *(f"<pre>{escape(note)}</pre>" for note in notes),
    ]
    if designs:
        best = list(islice(designs.by_cost(weight), whole_number(top, "top", least=1)))
        body += [_best_designs(best, layout), _importance(designs, layout, weight, availability)]
    return (
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        '<meta http-equiv="Content-Security-Policy" '
        "content=\"default-src 'none'; style-src 'unsafe-inline'\">"
        f"<title>{escape(title)}</title><style>{_STYLE}</style></head>\n<body>\n"
        + "\n".join(body)
        + "\n</body></html>\n"
    )


def _weight_text(weight: Weight) -> str:
    if isinstance(weight, str):
        return f"the sum of each link's {weight}"
    return "the number of links" if weight == 1 else "the sum of the given weights"


def _in_words(constraint: Constraint) -> str:
    """For a reader who does not know the library; the rarer constraints are shown as code."""
    match constraint:
        case SpanningConnected():
            return "Every node is connected."
        case BoundedRings():
            return f"Every link lies on a ring of at most {constraint.l} links."
        case Hops():
            need = f"within {counted(constraint.h, 'hop')}"
        case EdgeConnected():
            need = f"joined by {counted(constraint.k, 'path')} with no link in common"
        case VertexConnected():
            need = f"joined by {counted(constraint.k, 'path')} that share only their ends"
        case _:
            return f"<code>{escape(repr(constraint))}</code>"
    pairs = [escape(f"{source} to {target}") for source, target in constraint.pairs]
    more = f" and {len(pairs) - 12:,} more" if pairs[12:] else ""
    return f"Each of these pairs is {need}: {', '.join(pairs[:12]) or 'none'}{more}."


def _link_text(link: Link, directed: bool) -> str:
    key = f" [{link[2]}]" if len(link) > 2 else ""
    return escape(f"{link[0]} {'→' if directed else '–'} {link[1]}{key}")


def _best_designs(best: Sequence[Design], layout: Layout) -> str:
    figures = []
    for place, design in enumerate(best, 1):
        changes = ""
        for verb, have, lack in (("Adds", design, best[0]), ("Drops", best[0], design)):
            links = [link for link in have.links if link not in lack]
            names = ", ".join(_link_text(link, layout.network.directed) for link in links[:8])
            changes += f"<br>{verb} {names}{' …' if links[8:] else ''}" if links else ""
        figures.append(
            f"<figure>{design_svg(design, layout)}<figcaption><b>{place}. {design_title(design)}"
            f"</b>{changes}</figcaption></figure>"
        )
    hubs = ' <span class="hub">●</span> marks a hub.' if layout.hubs else ""
    return (
        '<h2>The best designs</h2><p class="note">Blue links are built and grey ones are not. '
        f'Changes are against the first design.{hubs}</p><div class="maps">{"".join(figures)}</div>'
    )


def _importance(designs: DesignSet, layout: Layout, weight: Weight, availability: Weight) -> str:
    network = layout.network
    shares, costs = designs.frequencies(), designs.link_costs(weight)
    slopes = designs.importance(availability)
    optimum = designs.cheapest(weight).cost

    def extra(cost: float | None) -> str:
        return "no design" if cost is None else f"+{cost_text(cost - optimum)}"

    rows = "".join(
        f"<tr><td>{_link_text(link, network.directed)}</td><td>{shares[link]:.1%}</td>"
        f"<td>{slopes[link]:.2e}</td><td>{extra(costs[link][1])}</td>"
        f"<td>{extra(costs[link][0])}</td></tr>"
        for link in sorted(network.links, key=lambda link: -shares[link])
    )
    low, high = min(shares.values(), default=0), max(shares.values(), default=0)
    styles = {}
    for number, link in enumerate(network.links):
        level = (shares[link] - low) / ((high - low) or 1)
        styles[number] = f"hsl(212 70% {80 - 58 * level:.0f}%)", 1 + 4 * level
    given = f"of {availability}" if isinstance(availability, float | int) else "as given"
    return (
        '<h2>Importance of the links</h2><div class="maps">'
        f"<figure>{map_svg(layout, styles, 'Share of designs that use each link')}</figure>"
        f'<div class="note"><p>The darker and thicker a link, the more designs use it: from '
        f"{low:.0%} to {high:.0%}.</p><p>With every link built, and a link availability {given}, "
        "the chance that the working links do not form one of the designs is "
        f"{designs.failure_probability(availability):.3g}. A link's <i>importance</i> is how much "
        "that chance rises between the link surely working and surely failing.</p><p>The last two "
        "columns give how much more the cheapest design costs if it must do without the link, or "
        'must have it.</p></div></div><div class="scroll"><table><tr><th>Link</th>'
        f"<th>Share of designs</th><th>Importance</th><th>Without it</th><th>With it</th></tr>"
        f"{rows}</table></div>"
    )
