"""Points and lines as a map's file gives them, before they are joined into a network."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from typing import Any

from netdesign.errors import listing
from netdesign.io.readers.columns import end_columns
from netdesign.io.readers.fault import Fault
from netdesign.io.readers.sites import Site
from netdesign.model.geometry import Point

Course = tuple[Point, ...]


@dataclass
class Route:
    parts: list[Course]
    data: dict[str, Any]
    line: int | None = None
    ends: tuple[Any, Any] = (None, None)  # the keys of the sites that it says it joins


@dataclass
class Drawing:
    format: str
    sites: list[Site] = field(default_factory=list)  # each with `pos`
    routes: list[Route] = field(default_factory=list)
    others: list[dict[str, Any]] = field(default_factory=list)  # areas, or with no geometry
    planar: bool = False
    layered: bool = False  # whether the format has layers or folders
    units: dict[str, str] = field(default_factory=dict)
    mentioned: list[Site] = field(default_factory=list)  # described within a span

    def end_names(self) -> list[str]:
        """The two properties, such as `from` and `to`, that name the lines' ends, if any do."""
        header = list(dict.fromkeys(name for route in self.routes for name in route.data))
        found = end_columns(header)
        return [header[column] for column in found[0]] if len(found) == 1 else []


@dataclass
class Link:
    """A route, or a piece of one, between two nodes."""

    ends: list[Any]
    course: list[Point]
    route: Route


def chosen_layers(known: Collection[str], layer: str | Sequence[str] | None) -> Collection[str]:
    chosen = known if layer is None else [layer] if isinstance(layer, str) else layer
    if unknown := [name for name in chosen if name not in known]:
        raise Fault(f"there is no layer {unknown[0]!r}; the layers are {listing(list(known), 30)}")
    return chosen
