"""Write a design for other tools, by its format. `read` opens every one."""

from __future__ import annotations

import csv
import io
import json
import os
import re
from collections.abc import Iterable, Mapping
from typing import Any

import networkx as nx

from netdesign.io import maps
from netdesign.io.files import PathLike, write_atomically
from netdesign.io.records import Records, plain, renamed, require_xml, scalar, sizes_of
from netdesign.model.geometry import position
from netdesign.model.network import graph_class
from netdesign.results.design import Design
from zdd_core import InputError, InputTypeError

# Text that a spreadsheet would run gets an apostrophe in front, which `read` takes off again.
FORMULA = re.compile(r"'*\s*[=+\-@]|'*[\t\r]")


def format_of(path: PathLike, format: str | None = None) -> str:
    chosen = format or os.path.splitext(path)[1][1:].lower()
    if chosen not in (known := [*_OF_GRAPHS, *_OF_RECORDS]):
        raise InputError(
            f"a design is written as {', '.join(known[:-1])} or {known[-1]}, not as {chosen!r}"
        )
    return chosen


def write(
    design: Design,
    path: PathLike,
    format: str | None = None,
    *,
    existing: Iterable[Any] | None = None,
) -> None:
    """Write a design for other tools: its links, their attributes and, except in CSV, its sites.

    Parameters
    ----------
    design : Design
        What to write.
    path : path
        A file that is there is replaced, once the new one is complete.
    format : str, optional
        "csv", "graphml", "json", "geojson", "kml", "gpkg" or "xlsx"; by default the path's ending.
    existing : list of links, optional
        The links that maps and workbooks mark as existing; by default, those of a `Require`.

    Raises
    ------
    InputError
        If the format cannot hold the design, as GeoJSON cannot without longitude and latitude.
    FileAccessError
        If the file cannot be written, or is read-only.
    MissingPackageError
        If "gpkg" lacks the extra `gis`, or "xlsx" the extra `excel`.

    Examples
    --------
    >>> import netdesign as nd
    >>> nd.write(nd.cheapest(nd.datasets.sndlib("polska")), "plan.geojson")
    >>> nd.read("plan.geojson").number_of_edges()
    11
    """
    if not isinstance(design, Design):
        raise InputTypeError(f"a Design was expected, not {design!r:.80}")
    write_atomically(path, [encoded(design, format_of(path, format), existing)])


def encoded(design: Design, format: str, existing: Iterable[Any] | None = None) -> bytes:
    names: dict[str, Any] = {}
    for node in design.network.nodes if format != "json" else ():
        if names.setdefault(str(node), node) is not node:
            raise InputError(f"nodes {names[str(node)]!r} and {node!r} would be written alike")
    if format in _OF_RECORDS:
        return _OF_RECORDS[format](Records(design, existing))
    graph = design.graph()
    for link, figures in sizes_of(design).items():
        graph.edges[design.network.links[link]].update(figures)
    if design.cost is not None:
        graph.graph["cost"] = design.cost
    return _OF_GRAPHS[format](graph)


def _links(graph: Any) -> list[dict[str, Any]]:
    columns = ("source", "target", "key") if graph.is_multigraph() else ("source", "target")
    edges: Iterable[Any] = graph.edges(
        data=True, **({"keys": True} if graph.is_multigraph() else {})
    )
    return [dict(zip(columns, link, strict=True)) | renamed(data, columns) for *link, data in edges]


def _csv(graph: Any) -> bytes:
    def cell(value: Any) -> Any:
        value = scalar(value)
        return f"'{value}" if isinstance(value, str) and FORMULA.match(value) else value

    rows = _links(graph)
    for row in rows:
        row.update({end: str(row[end]) for end in ("source", "target") if type(row[end]) is tuple})
    columns = list(dict.fromkeys(["source", "target", *(name for row in rows for name in row)]))
    text = io.StringIO()
    table: list[list[Any]] = [columns, *([row.get(name) for name in columns] for row in rows)]
    csv.writer(text).writerows([cell(value) for value in line] for line in table)
    # Excel needs the byte-order mark to see UTF-8; other tools are better off without it.
    return text.getvalue().encode("utf-8" if text.getvalue().isascii() else "utf-8-sig")


def _json(graph: Any) -> bytes:
    document = {
        "directed": graph.is_directed(),
        "multigraph": graph.is_multigraph(),
        "graph": graph.graph,
        "nodes": [{"id": v} | renamed(data, ("id",)) for v, data in graph.nodes(data=True)],
        "edges": _links(graph),
    }
    return json.dumps(plain(document), indent=1).encode()


def _graphml(graph: Any) -> bytes:
    def flat(data: Mapping[Any, Any]) -> dict[str, Any]:
        values = {str(name): scalar(value) for name, value in data.items()}
        require_xml([*values, *values.values()], "GraphML")
        return {name: value for name, value in values.items() if value is not None}

    axes = ("x", "y") if graph.graph.get("coordinates") == "pixel" else ("Longitude", "Latitude")
    out = graph_class(graph.is_directed(), graph.is_multigraph())()
    out.graph.update(flat(renamed(graph.graph, ("id", "node_default", "edge_default"))))
    for node, data in graph.nodes(data=True):
        if point := position(data):
            del data["pos"]
            data.update(zip(axes, point, strict=True))
        out.add_nodes_from([(str(node), flat(renamed(data, ("label",)) | {"label": str(node)}))])
    for place, (u, v, data) in enumerate(graph.edges(data=True)):
        key = [place] if out.is_multigraph() else []  # networkx writes it as the edge's id
        out.add_edges_from([(str(u), str(v), *key, flat(data))])
    stream = io.BytesIO()
    nx.write_graphml_xml(out, stream, infer_numeric_types=True)
    return stream.getvalue()


def _xlsx(records: Records) -> bytes:
    from netdesign.views.workbook import workbook  # it words the requirements, as a report does

    return workbook(records)


_OF_GRAPHS = {"csv": _csv, "graphml": _graphml, "json": _json}
_OF_RECORDS = {"geojson": maps.geojson, "kml": maps.kml, "gpkg": maps.geopackage, "xlsx": _xlsx}
