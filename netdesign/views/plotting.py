"""Pictures of designs with matplotlib (the `plot` extra)."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from types import ModuleType
from typing import Any

from netdesign.errors import listing, optional
from netdesign.model.geometry import Point
from netdesign.questions.roles import existing_links, feeders_of, hubs_of
from netdesign.results.comparison import Comparison
from netdesign.results.design import Design, as_built, design_title
from netdesign.results.design_set import DesignSet
from netdesign.results.routing import Route
from netdesign.views.labels import place_labels, text_width
from netdesign.views.layout import DESIGN, FAINT, FEEDERS, HUB, INK, Layout
from netdesign.views.svg import LOOKS, changes_of
from zdd_core import InputError, InputTypeError

_MOST_PANELS = 36
_INCHES = 5.5
_COLOUR_BAR_INCHES = 1.2
_COLOURS, _NO_VALUE = "viridis_r", "#6b7580"
_ALL_NAMED = 16
_FONT_POINTS = 8
_MARGIN = 0.07
_WIDE_FONT = 1.15  # matplotlib's, against a plain sans-serif
_ARROW_GAP = 0.012


def matplotlib(part: str = "pyplot") -> ModuleType:
    return optional(f"matplotlib.{part}", "plot")


def plot(
    designs: Design | Iterable[Design],
    *,
    columns: int = 3,
    titles: Sequence[str] | None = None,
    hubs: Iterable[Any] | None = None,
    labels: bool | None = None,
) -> Any:
    """Draw designs side by side, each over the faint full network.

    Parameters
    ----------
    designs : Design or list of Design
        Up to 36.
    columns : int
        How many to a row.
    titles : list of str, optional
        One for each design. By default, its size and cost.
    hubs : list of nodes, optional
        The nodes to mark. By default, those that the constraints name.
    labels : bool, optional
        Name every node, or none. By default the hubs are named, or every node of a small network.

    Returns
    -------
    matplotlib figure

    Raises
    ------
    InputError
        If there are no designs or too many, or the titles do not match them.
    MissingPackageError

    Examples
    --------
    >>> import networkx as nx, netdesign as nd
    >>> figure = nd.plot(nd.solve(nx.wheel_graph(5)).diverse(2, 1), titles=["A", "B"])
    """
    if isinstance(designs, DesignSet):
        raise InputTypeError("choose designs to draw first, with cheapest, diverse or sample")
    panels = []
    for design in [designs] if isinstance(designs, Design) else designs:
        if not isinstance(design, Design):
            raise InputTypeError(f"a Design was expected, not {design!r:.80}")
        panels.append(design)
        if len(panels) > _MOST_PANELS:
            raise InputError(f"at most {_MOST_PANELS} designs fit in one picture")
    if not panels or (titles is not None and len(titles) != len(panels)):
        raise InputError("give at least one design, and as many titles as designs")
    columns = max(1, min(columns, len(panels)))
    rows = math.ceil(len(panels) / columns)
    hubs = None if hubs is None else list(hubs)
    figure, grid = _figure(Layout(panels[0].network), rows, columns)
    for ax in grid.flat:
        ax.set_axis_off()
    for place, design in enumerate(panels):
        title = None if titles is None else titles[place]
        plot_design(design, grid.flat[place], title=title, hubs=hubs, labels=labels)
    return figure


def plot_design(
    design: Design,
    ax: Any = None,
    *,
    title: str | None = None,
    values: Mapping[Any, float] | None = None,
    routes: Iterable[Route] | None = None,
    hubs: Iterable[Any] | None = None,
    labels: bool | None = None,
    **colouring: Any,
) -> Any:
    """With `values`, a dict by link, colour the design's links as `plot_values` does.
    With `routes`, such as `design.routes()[u, v]`, colour their links by what they carry."""
    if routes is not None:
        if values is not None:
            raise InputError("give a plot either values or routes, not both")
        values, ends = _carried(routes)
        hubs, colouring = ends if hubs is None else hubs, {"label": "amount", **colouring}
    layout = _layout(design, hubs)
    if values is not None:
        ax = _draw_values(layout, values, design.numbers, ax, labels, **colouring)
    elif colouring:
        raise InputTypeError(f"a design's plot takes no {listing(list(colouring))} without values")
    else:
        existing = existing_links(design.network, design.constraint)
        feeders = feeders_of(design.network, design.constraint, design.numbers)
        colours = {link: FEEDERS[number % len(FEEDERS)] for link, number in feeders.items()}
        styles = {
            link: (INK, 1.2) if link in existing else (colours.get(link, DESIGN), 2.4)
            for link in design.numbers
        }
        ax = _draw(layout, styles, ax, labels)
    ax.set_title(design_title(design) if title is None else title, fontsize=11, parse_math=False)
    return ax


def plot_comparison(
    comparison: Comparison,
    ax: Any = None,
    *,
    title: str | None = None,
    hubs: Iterable[Any] | None = None,
    labels: bool | None = None,
) -> Any:
    after, looks = comparison.after, changes_of(comparison)
    hubs = hubs_of(after.network, as_built(after)) if hubs is None else hubs
    pens = {
        name: (look.colour, 0.7 * look.width, "-" if look.dashes == "none" else "--")
        for name, look in LOOKS.items()
        if name in looks.values()
    }
    styles = {link: pens[look] for link, look in looks.items()}
    ax = _draw(Layout(comparison.network, hubs), styles, ax, labels)
    keys = [
        matplotlib("lines").Line2D([], [], c=colour, lw=width, ls=dashes, label=LOOKS[name].meaning)
        for name, (colour, width, dashes) in reversed(pens.items())
    ]
    below = {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "ncols": 3, "frameon": False}
    ax.legend(handles=keys, fontsize=9, **below)
    ax.set_title(str(comparison) if title is None else title, size=11, parse_math=False, wrap=True)
    return ax


def plot_values(
    designs: DesignSet,
    values: Mapping[Any, float] | None = None,
    ax: Any = None,
    *,
    label: str | None = None,
    log: bool = False,
    cmap: str = _COLOURS,
    hubs: Iterable[Any] | None = None,
    labels: bool | None = None,
) -> Any:
    if values is None:
        values, label = designs.frequencies(), "share of designs" if label is None else label
    return _draw_values(_layout(designs, hubs), values, None, ax, labels, label, log, cmap)


def _carried(routes: Iterable[Route]) -> tuple[dict[Any, float], list[Any]]:
    """The amount on each link, and the routes' ends."""
    amounts: dict[Any, float] = {}
    ends = []
    for route in routes:
        if not isinstance(route, Route):
            raise InputTypeError(f"routes must be like design.routes()[u, v], not {routes!r:.80}")
        amounts |= {link: amounts.get(link, 0) + route.amount for link in route.links}
        ends += [route.nodes[0], route.nodes[-1]]
    return amounts, ends


def _layout(shown: Design | DesignSet, hubs: Iterable[Any] | None) -> Layout:
    rule, built = (
        (as_built(shown), shown.numbers) if isinstance(shown, Design) else (shown.constraint, None)
    )
    return Layout(shown.network, hubs_of(shown.network, rule) if hubs is None else hubs, built)


def _draw_values(
    layout: Layout,
    values: Mapping[Any, float],
    built: Sequence[int] | None,
    ax: Any,
    labels: bool | None,
    label: str | None = None,
    log: bool = False,
    cmap: str = _COLOURS,
) -> Any:
    """Where only some links are `built`, the others stay faint, whatever their values."""
    if not isinstance(values, Mapping):
        raise InputTypeError(f"values must be a dict by link, not {values!r:.80}")
    shown = {layout.network.link_number(k): float(v) for k, v in values.items() if v > 0 or not log}
    if built is not None:
        shown = {link: shown[link] for link in built if link in shown}
    scale = matplotlib("colors").LogNorm if log else matplotlib("colors").Normalize
    low, high = min(shown.values(), default=1), max(shown.values(), default=1)
    margin = (abs(low) or 1) / 10 if math.isclose(low, high) else 0
    norm = scale(low - margin, high + margin)
    colours = matplotlib("cm").ScalarMappable(norm, cmap)
    styles: dict[int, tuple[Any, float]] = dict.fromkeys(built or (), (_NO_VALUE, 1.2))
    styles |= {link: (colours.to_rgba(v), 1.4 + 2.2 * float(norm(v))) for link, v in shown.items()}
    if ax is None:
        figure, grid = _figure(layout)
        figure.set_figwidth(figure.get_figwidth() + _COLOUR_BAR_INCHES)
        ax = grid[0, 0]
    _draw(layout, styles, ax, labels)
    ax.figure.colorbar(colours, ax=ax, shrink=0.7).set_label(label or "", parse_math=False)
    return ax


def _figure(layout: Layout, rows: int = 1, columns: int = 1) -> tuple[Any, Any]:
    width, height = (_INCHES * max(side, 0.4) + 0.5 for side in (layout.width, layout.height))
    return matplotlib().subplots(
        rows, columns, figsize=(columns * width, rows * height), squeeze=False, layout="constrained"
    )


def _draw(
    layout: Layout, styles: Mapping[int, tuple[Any, ...]], ax: Any, labels: bool | None
) -> Any:
    """A style is a colour, a width and perhaps dashes."""
    network = layout.network
    if ax is None:
        ax = _figure(layout)[1][0, 0]
    patches, path = matplotlib("patches"), matplotlib("path").Path
    for link in range(len(network.links)):
        colour, width, *dashes = styles.get(link, (FAINT, 0.9))
        style = {"linewidth": width, "linestyle": (*dashes, "-")[0], "zorder": 1 + width / 10}
        if network.directed:
            patch = patches.FancyArrowPatch(
                path=path(_short_of_the_head(layout.line(link))),
                arrowstyle="-|>",
                mutation_scale=11,
                color=colour,
                **style,
            )
        else:
            patch = patches.PathPatch(path(layout.line(link)), fill=False, color=colour, **style)
        ax.add_patch(patch)
    marked = [node in layout.hubs for node in range(len(layout.points))]
    ax.scatter(
        [x for x, _ in layout.points],
        [y for _, y in layout.points],
        s=[70 if hub else 18 for hub in marked],
        c=[HUB if hub else FAINT if v in layout.left_out else INK for v, hub in enumerate(marked)],
        edgecolors="white",
        linewidths=0.7,
        zorder=3,
    )
    _name_nodes(layout, styles, ax, labels)
    ax.margins(_MARGIN)
    ax.set_aspect("equal", adjustable="datalim")
    ax.set_axis_off()
    return ax


def _short_of_the_head(line: list[Point]) -> list[Point]:
    """So that the node does not hide the arrow's tip."""
    head, gap = line[-1], min(_ARROW_GAP, math.dist(line[0], line[-1]) / 3)
    while len(line) > 1 and math.dist(line[-1], head) <= gap:
        line = line[:-1]
    share = gap / (math.dist(line[-1], head) or 1)
    x, y = (end + (start - end) * share for start, end in zip(line[-1], head, strict=True))
    return [*line, (x, y)]


def _name_nodes(layout: Layout, prominent: Iterable[int], ax: Any, labels: bool | None) -> None:
    nodes = layout.network.nodes
    everyone = len(nodes) <= _ALL_NAMED if labels is None else labels
    named = range(len(nodes)) if everyone else layout.hubs if labels is None else ()
    room = ax.bbox.size * 72 / ax.figure.dpi / (1 + 2 * _MARGIN)
    side = min(room[0] / max(layout.width, 0.1), room[1] / max(layout.height, 0.1))  # in points
    places = place_labels(
        layout.points,
        {node: _WIDE_FONT * text_width(str(nodes[node])) for node in named},
        layout.hubs,
        [(layout.line(link), 0.9) for link in prominent],
        _FONT_POINTS / side,
    )
    halo = [matplotlib("patheffects").withStroke(linewidth=2.5, foreground="white")]
    leader = {"arrowstyle": "-", "linewidth": 0.4, "color": INK, "shrinkA": 0}
    for node, place in places.items():
        ax.annotate(
            str(nodes[node]),
            layout.points[node],
            xytext=(place.centre.real * side, place.centre.imag * side),
            textcoords="offset points",
            arrowprops=None if place.leader is None else leader,
            ha="center",
            va="center",
            fontsize=_FONT_POINTS,
            color=INK,
            path_effects=halo,
            parse_math=False,
            zorder=4,
        )
