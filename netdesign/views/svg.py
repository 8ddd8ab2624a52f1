"""Maps as inline SVG: the one drawing behind the report, the notebook display and the explorer.

They need no plotting library and no style sheet. Links differ in width or dashes as well as in
colour, so they can be told apart in grey.
"""

import cmath
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from html import escape
from itertools import pairwise

from netdesign.model.geometry import Point
from netdesign.results.comparison import Comparison
from netdesign.views.amounts import plain
from netdesign.views.labels import place_labels, text_width
from netdesign.views.layout import DESIGN, FAINT, FEEDERS, HUB, INK, Layout
from netdesign.views.names import link_name

FONT = 11
_MARGIN, _SCALE_ROOM = 10, 30
_LONGEST_NAME = 48
_MOST_NAMED = 1000
_SMALLEST_SCALE = 0.6  # below this, names cannot be read and the map scrolls instead


@dataclass(frozen=True)
class Look:
    meaning: str
    colour: str
    width: float
    dashes: str = "none"

    @property
    def attributes(self) -> dict[str, object]:
        return {"color": self.colour, "stroke-width": self.width, "stroke-dasharray": self.dashes}


@dataclass(frozen=True)
class Gauge:
    """A link's own width, a short label on it, and what pointing at it tells."""

    width: float
    label: str
    details: str


# From the bottom of the drawing to the top.
LOOKS = {
    "impossible": Look("In no remaining design", "#9aa3ad", 1, "1 4"),
    "unused": Look("Not built", FAINT, 1),
    "dropped": Look("Dropped", "#b03a78", 2.2, "5 4"),
    "existing": Look("Existing link", INK, 1.9),
    "new": Look("New link", DESIGN, 3.4),
    **{f"feeder{i}": Look("Feeder, each in a colour", c, 3.4) for i, c in enumerate(FEEDERS)},
    "kept": Look("Kept", DESIGN, 2.6),
    "added": Look("Added", HUB, 5.5),
}
_NO_GAUGES: Mapping[int, Gauge] = {}
_SITE = f'<circle r="3.4" fill="white" stroke="{INK}" stroke-width="1.5"/>'
_HUB = f'<path d="M-5.5-5.5h11v11h-11z" fill="{HUB}" stroke="{INK}" stroke-width="1.5"/>'
_LEFT_OUT = '<path d="M-3-3l6 6m0-6l-6 6" stroke="#6b7580" stroke-width="1.5"/>'


def looks_of(
    links: Iterable[int],
    existing: Iterable[int] = (),
    against: Iterable[int] | None = None,
    feeders: Mapping[int, int] | None = None,
) -> dict[int, str]:
    """The look of each link of a design, and of its changes `against` another."""
    built, old = set(links), set(existing)
    fed = {link: f"feeder{number % len(FEEDERS)}" for link, number in (feeders or {}).items()}
    looks = {link: "existing" if link in old else fed.get(link, "new") for link in built}
    if against is not None:
        other = set(against)
        looks |= dict.fromkeys(built - other, "added") | dict.fromkeys(other - built, "dropped")
    return looks


def changes_of(comparison: Comparison) -> dict[int, str]:
    """The look of each link of either design."""
    groups = {"kept": comparison.kept, "dropped": comparison.removed, "added": comparison.added}
    return {comparison.network.link_number(link): look for look in groups for link in groups[look]}


class Map:
    """A network's sites and names, placed once; names keep off the `prominent` links most."""

    def __init__(self, layout: Layout, prominent: Iterable[int] | None = None) -> None:
        self.layout = layout
        network = layout.network
        area = max(layout.width, 0.3) * max(layout.height, 0.3)
        self._side = min(max(66 * math.sqrt(len(network.nodes) / area), 380), 1000)
        self._sites = list(map(self._at, layout.points))
        links = range(len(network.links))
        self._lines = [_thinned(list(map(self._at, layout.line(link)))) for link in links]
        named = range(len(network.nodes)) if len(network.nodes) <= _MOST_NAMED else layout.hubs
        self._names = {node: _shortened(network.nodes[node]) for node in list(named)[:_MOST_NAMED]}
        widths = {
            node: text_width(name) * (1.08 if node in layout.hubs else 1)
            for node, name in self._names.items()
        }
        clear = set(links if prominent is None else prominent)
        lines = [(line, 0.9 if link in clear else 0.15) for link, line in enumerate(self._lines)]
        self._labels = place_labels(self._sites, widths, layout.hubs, lines, FONT)

    def svg(
        self, looks: Mapping[int, str], title: str, gauges: Mapping[int, Gauge] = _NO_GAUGES
    ) -> str:
        """`looks` names one of `LOOKS` for each link that stands out."""
        left, top, right, bottom = self._bounds()
        width, height = right - left, bottom - top
        depth = {name: place for place, name in enumerate(LOOKS)}
        links = sorted(range(len(self._lines)), key=lambda link: depth[looks.get(link, "unused")])
        return (
            f'<svg class="nd-map" viewBox="{left} {top} {width} {height}" width="{width}" '
            f'role="img" aria-label="{escape(title)}" font-size="{FONT}" '
            'font-family="Arial,Helvetica,sans-serif" text-rendering="geometricPrecision" '
            f'style="max-width:100%;min-width:{self.least_width}px;height:auto;'
            'background:white"><g fill="none" stroke="currentColor" stroke-linejoin="round">'
            + "".join(
                self._link(link, looks.get(link, "unused"), gauges.get(link)) for link in links
            )
            + "</g>"
            + "".join(self._gauge(link, gauge.label) for link, gauge in gauges.items())
            + "".join(self._pin(node, self._leader(node)) for node in self._labels)
            + "".join(self._pin(node, self._mark(node)) for node in range(len(self._sites)))
            + "".join(self._pin(node, self._name(node)) for node in self._labels)
            + self._scale_bar(left + _MARGIN, bottom - _MARGIN)
            + "</svg>"
        )

    def legend(self, looks: Iterable[str], marks: Mapping[str, str] | None = None) -> str:
        """For these looks, the sites, and further `marks`: shapes by their meaning."""
        shown = set(looks)
        shapes = {
            look.meaning: f'<path d="M-13 0h26" stroke="currentColor" {_written(look)}/>'
            for name, look in reversed(LOOKS.items())
            if name in shown
        }
        shapes |= {**({"Hub": _HUB} if self.layout.hubs else {}), "Site": _SITE, **(marks or {})}
        shapes |= {"Site left out": _LEFT_OUT} if self.layout.left_out else {}
        items = "".join(
            '<span style="display:inline-block;margin-right:1em"><svg viewBox="-14 -8 28 16" '
            'width="28" height="16" aria-hidden="true" style="vertical-align:middle">'
            f"{shape}</svg> {meaning}</span> "
            for meaning, shape in shapes.items()
        )
        style = f"font-size:13px;color:{INK};background:white"
        return f'<div class="nd-legend" style="{style}">{items}</div>'

    def figure(
        self, looks: Mapping[int, str], title: str, gauges: Mapping[int, Gauge] = _NO_GAUGES
    ) -> str:
        """The map with its legend."""
        spare = ["unused"] if len(looks) < len(self._lines) else []
        drawing = self.svg(looks, title, gauges)
        picture = f'<div class="nd-scroll" style="overflow-x:auto">{drawing}</div>'
        return picture + self.legend([*looks.values(), *spare])

    @property
    def width(self) -> int:
        left, _, right, _ = self._bounds()
        return right - left

    @property
    def least_width(self) -> int:
        return round(_SMALLEST_SCALE * self.width)

    def _at(self, point: Point) -> Point:
        return point[0] * self._side, (self.layout.height - point[1]) * self._side

    def _bounds(self) -> tuple[int, int, int, int]:
        corners = [0j, complex(max(self.layout.width * self._side, 150), self._at((0, 0))[1])]
        corners += [complex(*point) for line in self._lines for point in line]
        for node, label in self._labels.items():
            centre = complex(*self._sites[node]) + label.centre
            corners += [centre + sign * complex(label.width, label.height) / 2 for sign in (-1, 1)]
        xs, ys = [round(z.real) for z in corners], [round(z.imag) for z in corners]
        bottom = max(ys) + _MARGIN + _SCALE_ROOM
        return min(xs) - _MARGIN, min(ys) - _MARGIN, max(xs) + _MARGIN, bottom

    def _gauge(self, link: int, label: str) -> str:
        """The label, if the link is long enough to hold it."""
        line, label = self._lines[link], label.replace(" × ", "×")
        width = 9 * text_width(label) + 4
        if math.dist(line[0], line[-1]) < width + 16:
            return ""
        place, heading = _along(line, 0.4 if self.layout.network.directed else 0.5)
        angle = (math.degrees(cmath.phase(heading)) + 90) % 180 - 90
        return _pinned(
            place,
            f'<g class="nd-gauge" transform="rotate({angle:.0f})" pointer-events="none">'
            f'<rect x="{-width / 2:.1f}" y="-5.5" width="{width:.1f}" height="11" fill="white"/>'
            f'<text y="3" font-size="9" text-anchor="middle" fill="{INK}">{escape(label)}</text>'
            "</g>",
        )

    def _link(self, link: int, look: str, gauge: Gauge | None) -> str:
        pen = replace(LOOKS[look], width=round(gauge.width, 1)) if gauge else LOOKS[look]
        network, line = self.layout.network, self._lines[link]
        arrow, told = "", link_name(network, link) + (f": {gauge.details}" if gauge else "")
        if network.directed:
            place, heading = _along(line, 0.65)
            size = 3 + pen.width * 1.1
            a, b, c = (heading * size * corner for corner in (1, -1 + 0.8j, -1 - 0.8j))
            outline = _path([(z.real, z.imag) for z in (a, b, c)])
            arrow = _pinned(place, f'<path d="{outline}z" fill="currentColor" stroke="none"/>')
        return (
            f'<g class="nd-link" data-link="{link}" data-look="{look}" {_written(pen)}>'
            f'<title>{escape(told)}</title><path d="{_path(line)}"/>{arrow}</g>'
        )

    def _pin(self, node: int, shape: str) -> str:
        return shape and _pinned(self._sites[node], shape)

    def _mark(self, node: int) -> str:
        kind, shape = ("hub", _HUB) if node in self.layout.hubs else ("site", _SITE)
        shape = _LEFT_OUT if node in self.layout.left_out else shape
        name = escape(str(self.layout.network.nodes[node]))
        return f'<g class="nd-{kind}"><title>{name}</title>{shape}</g>'

    def _leader(self, node: int) -> str:
        end = self._labels[node].leader
        if end is None:
            return ""
        outline = _path([(0, 0), (end.real, end.imag)])
        return f'<path class="nd-leader" d="{outline}" stroke="{INK}" stroke-width=".5"/>'

    def _name(self, node: int) -> str:
        # `textLength` holds the name to its room in whatever font the reader has.
        label = self._labels[node]
        bold = ' font-weight="bold"' if node in self.layout.hubs else ""
        return (
            f'<text class="nd-name" x="{label.centre.real - label.width / 2:.1f}" '
            f'y="{label.centre.imag + 0.35 * FONT:.1f}" textLength="{label.width:.1f}" '
            f'lengthAdjust="spacingAndGlyphs" fill="{INK}" stroke="white" stroke-width="2.5" '
            f'stroke-linejoin="round" paint-order="stroke"{bold}>{escape(self._names[node])}</text>'
        )

    def _scale_bar(self, x: int, y: int) -> str:
        span = self.layout.span
        if span is None:
            return f'<text class="nd-scale" x="{x}" y="{y}" fill="{INK}">Not to scale</text>'
        most = span * 110 / self._side
        power = 10.0 ** math.floor(math.log10(most))
        distance = max((step * power for step in (2, 5) if step * power <= most), default=power)
        length = distance / span * self._side
        return (
            f'<g class="nd-scale" data-per-pixel="{span / self._side}" '
            f'data-unit="{self.layout.unit}" transform="translate({x} {y})">'
            f'<path d="M0-4v4h{length:.1f}v-4" fill="none" stroke="{INK}"/>'
            f'<text x="3" y="-7" fill="{INK}">{plain(distance)} {self.layout.unit}</text></g>'
        )


def _written(look: Look) -> str:
    return " ".join(f'{name}="{value}"' for name, value in look.attributes.items())


def _pinned(point: Point, shape: str) -> str:
    """A shape that keeps its size when the explorer zooms."""
    return (
        f'<g transform="translate({point[0]:.1f} {point[1]:.1f})"><g class="nd-pin">{shape}</g></g>'
    )


def _path(line: list[Point]) -> str:
    return "M" + "L".join(f"{x:.1f} {y:.1f}" for x, y in line)


def _shortened(node: object) -> str:
    name = " ".join(str(node).split())
    return name if len(name) <= _LONGEST_NAME else f"{name[:30]}…{name[-16:]}"


def _thinned(line: list[Point]) -> list[Point]:
    """Without the corners of a surveyed course that are too close to see."""
    kept = line[:1]
    for point in line[1:-1]:
        if math.dist(point, kept[-1]) >= 0.5:
            kept.append(point)
    return [*kept, line[-1]]


def _along(line: list[Point], share: float) -> tuple[Point, complex]:
    """The point at this share of the line's length, and the heading there."""
    legs = [(complex(*a), complex(*b) - complex(*a)) for a, b in pairwise(line)]
    left = share * sum(abs(leg) for _, leg in legs)
    for start, leg in legs:
        if left <= abs(leg):
            heading = cmath.rect(1, cmath.phase(leg))
            place = start + heading * left
            return (place.real, place.imag), heading
        left -= abs(leg)
    return line[-1], 1
