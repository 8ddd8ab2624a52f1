"""Pictures of designs with matplotlib (the `plot` extra)."""

import math
from collections.abc import Iterable, Mapping, Sequence
from types import ModuleType
from typing import Any

from netdesign.errors import optional
from netdesign.results.design import Design, design_title
from netdesign.results.design_set import DesignSet
from netdesign.views.layout import DESIGN, FAINT, HUB, INK, Layout
from zdd_core import InputError, InputTypeError

_MOST_PANELS = 36
_INCHES = 5.5
_COLOUR_BAR_INCHES = 1.2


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
    """Draw designs side by side, each over the faint full network. Returns the figure.

    `hubs` are marked; they default to the nodes that the constraints name. `labels` names every
    node (True) or none (False); by default, the hubs, or every node of a small network.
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
    hubs: Iterable[Any] | None = None,
    labels: bool | None = None,
) -> Any:
    layout = Layout(design.network, hubs)
    ax = _draw(layout, dict.fromkeys(design.numbers, (DESIGN, 2.0)), ax, labels)
    ax.set_title(design_title(design) if title is None else title, fontsize=11, parse_math=False)
    return ax


def plot_values(
    designs: DesignSet,
    values: Mapping[Any, float] | None = None,
    ax: Any = None,
    *,
    label: str | None = None,
    log: bool = False,
    cmap: str = "viridis_r",
    hubs: Iterable[Any] | None = None,
    labels: bool | None = None,
) -> Any:
    if values is None:
        values, label = designs.frequencies(), "share of designs" if label is None else label
    if not isinstance(values, Mapping):
        raise InputTypeError(f"values must be a dict by link, not {values!r:.80}")
    network = designs.network
    shown = {network.link_number(link): v for link, v in values.items() if v > 0 or not log}
    scale = matplotlib("colors").LogNorm if log else matplotlib("colors").Normalize
    low, high = min(shown.values(), default=1), max(shown.values(), default=1)
    margin = (abs(low) or 1) / 10 if math.isclose(low, high) else 0
    norm = scale(low - margin, high + margin)
    colours = matplotlib("cm").ScalarMappable(norm, cmap)
    styles = {link: (colours.to_rgba(v), 1.4 + 2.2 * float(norm(v))) for link, v in shown.items()}
    layout = Layout(network, hubs)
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
    layout: Layout, styles: Mapping[int, tuple[Any, float]], ax: Any, labels: bool | None
) -> Any:
    network = layout.network
    if ax is None:
        ax = _figure(layout)[1][0, 0]
    patches, path = matplotlib("patches"), matplotlib("path").Path
    for link in range(len(network.links)):
        colour, width = styles.get(link, (FAINT, 0.9))
        curve = path(layout.curve(link), [path.MOVETO, path.CURVE3, path.CURVE3])
        style = {"linewidth": width, "zorder": 1 + width / 10}
        if network.directed:
            start, _, end = layout.curve(link)
            patch = patches.FancyArrowPatch(
                start,
                end,
                connectionstyle=f"arc3,rad={layout.bends[link]}",
                arrowstyle="-|>",
                mutation_scale=11,
                shrinkB=5,
                color=colour,
                **style,
            )
        else:
            patch = patches.PathPatch(curve, fill=False, edgecolor=colour, **style)
        ax.add_patch(patch)
    marked = [node in layout.hubs for node in range(len(layout.points))]
    ax.scatter(
        [x for x, _ in layout.points],
        [y for _, y in layout.points],
        s=[70 if hub else 18 for hub in marked],
        c=[HUB if hub else INK for hub in marked],
        edgecolors="white",
        linewidths=0.7,
        zorder=3,
    )
    halo = [matplotlib("patheffects").withStroke(linewidth=2.5, foreground="white")]
    for node, side in layout.labelled(labels).items():
        ax.annotate(
            str(network.nodes[node]),
            layout.points[node],
            xytext=(0, 9 * side),
            textcoords="offset points",
            ha="center",
            va="center",
            fontsize=8,
            color=INK,
            path_effects=halo,
            parse_math=False,
            zorder=4,
        )
    ax.margins(0.07)
    ax.set_aspect("equal", adjustable="datalim")
    ax.set_axis_off()
    return ax
