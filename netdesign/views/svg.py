"""Maps as inline SVG, for notebooks and reports. They need no plotting library."""

from collections.abc import Mapping
from html import escape

from netdesign.model.geometry import Point
from netdesign.views.layout import FAINT, HUB, INK, Layout

_SIDE, _MARGIN = 400, 34


def map_svg(layout: Layout, styles: Mapping[int, tuple[str, float]], title: str) -> str:
    """`styles` gives the colour and width of the links that stand out; the rest are faint."""
    network = layout.network

    def at(point: Point) -> Point:
        return _MARGIN + point[0] * _SIDE, _MARGIN + (layout.height - point[1]) * _SIDE

    shapes = []
    for link in sorted(range(len(network.links)), key=lambda i: styles.get(i, ("", 0))[1]):
        colour, width = styles.get(link, (FAINT, 1.0))
        (x1, y1), (cx, cy), (x2, y2) = map(at, layout.curve(link))
        shapes.append(
            f'<path d="M{x1:.1f} {y1:.1f}Q{cx:.1f} {cy:.1f} {x2:.1f} {y2:.1f}" fill="none" '
            f'stroke="{colour}" stroke-width="{width:.1f}">'
            f"<title>{escape(repr(network.links[link]))}</title></path>"
        )
        if network.directed:
            x, y = (x1 + 2 * cx + x2) / 4, (y1 + 2 * cy + y2) / 4
            scale = 5 / (abs(complex(x2 - x1, y2 - y1)) or 1)
            dx, dy = (x2 - x1) * scale, (y2 - y1) * scale
            corners = [(x + dx, y + dy), (x - dx - dy, y - dy + dx), (x - dx + dy, y - dy - dx)]
            outline = " ".join(f"{a:.1f},{b:.1f}" for a, b in corners)
            shapes.append(f'<polygon points="{outline}" fill="{colour}"/>')
    for node, (x, y) in enumerate(map(at, layout.points)):
        radius, colour = (5.5, HUB) if node in layout.hubs else (2.8, INK)
        shapes.append(
            f'<circle cx="{x:.1f}" cy="{y:.1f}" r="{radius}" fill="{colour}" stroke="white">'
            f"<title>{escape(str(network.nodes[node]))}</title></circle>"
        )
    for node, side in layout.labelled().items():
        x, y = at(layout.points[node])
        shapes.append(
            f'<text x="{x:.1f}" y="{y + 4 - 13 * side:.1f}" text-anchor="middle" font-size="11" '
            f'fill="{INK}" '
            f'stroke="white" stroke-width="3" paint-order="stroke">'
            f"{escape(str(network.nodes[node]))}</text>"
        )
    width, height = (2 * _MARGIN + side * _SIDE for side in (layout.width, layout.height))
    return (
        f'<svg viewBox="0 0 {width:.0f} {height:.0f}" width="{width:.0f}" role="img" '
        f'aria-label="{escape(title)}" font-family="sans-serif" '
        f'style="max-width:100%;height:auto;background:white;overflow:visible">'
        f"{''.join(shapes)}</svg>"
    )
