"""Write a design as CSV, GraphML or JSON, for other tools. `read` opens all three."""

import csv
import io
import json
import math
import numbers
import os
import re
from collections.abc import Iterable, Mapping
from typing import Any

import networkx as nx

from netdesign.io.files import PathLike, write_atomically
from netdesign.model.geometry import position
from netdesign.model.network import graph_class
from netdesign.results.design import Design
from zdd_core import InputError, InputTypeError

# Text that a spreadsheet would run gets an apostrophe in front, which `read` takes off again.
FORMULA = re.compile(r"'*\s*[=+\-@]|'*[\t\r]")
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def format_of(path: PathLike, format: str | None = None) -> str:
    chosen = format or os.path.splitext(path)[1][1:].lower()
    if chosen not in _WRITERS:
        raise InputError(f"a design is written as csv, graphml or json, not as {chosen!r}")
    return chosen


def write(design: Design, path: PathLike, format: str | None = None) -> None:
    """Write the design's links and their attributes; the format defaults to the path's ending."""
    if not isinstance(design, Design):
        raise InputTypeError(f"a Design was expected, not {design!r:.80}")
    graph = design.graph()
    if design.cost is not None:
        graph.graph["cost"] = design.cost
    names: dict[str, Any] = {}
    chosen = format_of(path, format)
    for node in graph if chosen != "json" else ():
        if names.setdefault(str(node), node) is not node:
            raise InputError(f"nodes {names[str(node)]!r} and {node!r} would be written alike")
    write_atomically(path, [_WRITERS[chosen](graph)])


def plain(value: Any) -> Any:
    """The nearest value that JSON has."""
    if value is None or isinstance(value, bool | str):
        return value
    if isinstance(value, numbers.Integral):
        return int(value)
    if isinstance(value, numbers.Real):
        return float(value) if math.isfinite(value) else None
    if isinstance(value, Mapping):
        return {str(key): plain(part) for key, part in value.items()}
    if isinstance(value, list | tuple | set | frozenset):
        return [plain(part) for part in value]
    return plain(value.tolist()) if hasattr(value, "tolist") else str(value)


def _scalar(value: Any) -> Any:
    value = plain(value)
    return json.dumps(value, ensure_ascii=False) if isinstance(value, list | dict) else value


def _renamed(data: Mapping[Any, Any], reserved: tuple[str, ...]) -> dict[str, Any]:
    return {
        f"{k} (attribute)" if str(k).lower() in reserved else str(k): v for k, v in data.items()
    }


def _links(graph: Any) -> list[dict[str, Any]]:
    columns = ("source", "target", "key") if graph.is_multigraph() else ("source", "target")
    edges: Iterable[Any] = graph.edges(
        data=True, **({"keys": True} if graph.is_multigraph() else {})
    )
    return [
        dict(zip(columns, link, strict=True)) | _renamed(data, columns) for *link, data in edges
    ]


def _csv(graph: Any) -> bytes:
    def cell(value: Any) -> Any:
        value = _scalar(value)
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
        "nodes": [{"id": v} | _renamed(data, ("id",)) for v, data in graph.nodes(data=True)],
        "edges": _links(graph),
    }
    return json.dumps(plain(document), indent=1).encode()


def _graphml(graph: Any) -> bytes:
    def flat(data: Mapping[Any, Any]) -> dict[str, Any]:
        values = {str(name): _scalar(value) for name, value in data.items()}
        for text in (*values, *values.values()):
            if isinstance(text, str) and _NOT_XML.search(text):
                raise InputError(f"GraphML cannot hold the control characters in {text!r}")
        return {name: value for name, value in values.items() if value is not None}

    axes = ("x", "y") if graph.graph.get("coordinates") == "pixel" else ("Longitude", "Latitude")
    out = graph_class(graph.is_directed(), graph.is_multigraph())()
    out.graph.update(flat(_renamed(graph.graph, ("id", "node_default", "edge_default"))))
    for node, data in graph.nodes(data=True):
        if point := position(data):
            del data["pos"]
            data.update(zip(axes, point, strict=True))
        out.add_nodes_from([(str(node), flat(_renamed(data, ("label",)) | {"label": str(node)}))])
    for place, (u, v, data) in enumerate(graph.edges(data=True)):
        key = [place] if out.is_multigraph() else []  # networkx writes it as the edge's id
        out.add_edges_from([(str(u), str(v), *key, flat(data))])
    stream = io.BytesIO()
    nx.write_graphml_xml(out, stream, infer_numeric_types=True)
    return stream.getvalue()


_WRITERS = {"csv": _csv, "graphml": _graphml, "json": _json}
