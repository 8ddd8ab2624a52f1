"""A design's sites and links as plain records, which every format that is written starts from."""

import json
import math
import numbers
import re
from collections.abc import Iterable, Mapping
from typing import Any

from netdesign.model.geometry import Point, position
from netdesign.questions.roles import anchors_of, existing_links, feeders_of, left_out
from netdesign.results.design import Design, as_built, weighs_nodes
from netdesign.results.sized import SizedDesign
from zdd_core import InputError

Record = dict[str, Any]
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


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


def scalar(value: Any) -> Any:
    value = plain(value)
    return json.dumps(value, ensure_ascii=False) if isinstance(value, list | dict) else value


def renamed(data: Mapping[Any, Any], reserved: Iterable[str]) -> Record:
    return {
        f"{k} (attribute)" if str(k).lower() in reserved else str(k): v for k, v in data.items()
    }


def require_xml(values: Iterable[Any], format: str) -> None:
    for text in values:
        if isinstance(text, str) and _NOT_XML.search(text):
            raise InputError(f"{format} cannot hold the control characters in {text!r}")


def columns_of(records: Iterable[Record], first: Iterable[str] = ()) -> dict[str, list[Any]]:
    """Every name's values, with None where a record lacks it."""
    records = list(records)
    names = dict.fromkeys([*first, *(name for record in records for name in record)])
    return {name: [scalar(record.get(name)) for record in records] for name in names}


def kind_of(values: Iterable[Any]) -> type:
    """The one of bool, int, float and str that holds all of a column."""
    values = [value for value in values if value is not None]
    kinds = set(map(type, values))
    if kinds == {bool}:
        return bool
    if not kinds or kinds - {int, float} or any(type(v) is int and abs(v) > 2**53 for v in values):
        return str
    return float if float in kinds else int


class Records:
    """`sites` and `links` have every attribute but `pos`, and names as text. Each site also gets a
    role, "hub" or "site", and each link a status, "new" or "existing". Where the design chooses
    them, sites say whether they are reached, and links which feeder they are on."""

    def __init__(self, design: Design, existing: Iterable[Any] | None) -> None:
        self.design, network = design, design.network
        self.hubs = anchors_of(as_built(design))
        self.existing = existing_links(network, design.constraint)
        if existing is not None:
            self.existing = set(network.link_numbers(existing))
        self.points: list[Point | None] = list(map(position, network.node_data))
        role = _free("role", network.node_data, ("hub", "site"))
        self.sites = []
        missed = {network.nodes[node] for node in left_out(network, design.numbers)}
        reached = _free("reached", network.node_data, ("yes", "no"))
        for node, data, point in zip(network.nodes, network.node_data, self.points, strict=True):
            own = {name: value for name, value in data.items() if name != "pos" or not point}
            kind = "hub" if node in self.hubs else "site"
            told = {reached: "no" if node in missed else "yes"} if weighs_nodes(design) else {}
            self.sites.append(_record({"name": str(node)}, {role: kind} | told, own))
        feeders = feeders_of(network, design.constraint, design.numbers)
        feeder = _free("feeder", network.link_data, ())
        status = _free("status", network.link_data, ("new", "existing"))
        self.links: dict[int, Record] = {}
        figures = sizes_of(design)
        for link in sorted(design.numbers, key=self.existing.__contains__):
            tail, head, *key = network.links[link]
            ends: Record = {"source": str(tail), "target": str(head)} | (
                {"key": key[0]} if key else {}
            )
            ends |= {"directed": True} if network.directed else {}
            ends |= {feeder: feeders[link] + 1} if link in feeders else {}
            kind = "existing" if link in self.existing else "new"
            added = {status: kind} | figures.get(link, {})
            self.links[link] = _record(ends, added, network.link_data[link])


def sizes_of(design: Design) -> dict[int, Record]:
    """A sized design's modules, loads and costs, under names that its links' attributes lack."""
    if not isinstance(design, SizedDesign):
        return {}
    taken = {str(name).lower() for data in design.network.link_data for name in data}
    return {
        link: {f"plan {name}" if name in taken else name: v for name, v in own.items() if v != ""}
        for link, own in zip(design.numbers, design.figures.values(), strict=True)
    }


def _free(name: str, records: list[dict[Any, Any]], ours: tuple[str, ...]) -> str:
    """A name that no attribute has, unless it is from a plan that was written and read again."""
    while any(
        str(key).lower() == name and not (isinstance(value, str) and value in ours)
        for data in records
        for key, value in data.items()
    ):
        name = f"plan {name}"
    return name


def _record(names: Record, added: Record, data: Mapping[Any, Any]) -> Record:
    """An attribute that only repeats a name is left out."""
    own = {
        key: value
        for key, value in data.items()
        if key not in added and not (key in names and str(value) == str(names[key]))
    }
    return names | added | renamed(own, names)
