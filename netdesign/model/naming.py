"""Tell apart nodes that share a label, and find those that nearly do."""

import unicodedata
from collections.abc import Iterable
from typing import Any


def unique_names(labels: dict[Any, Any]) -> dict[Any, Any]:
    """A name for each node id: its label, with the id added wherever labels repeat."""
    holders: dict[Any, list[Any]] = {}
    for node, label in labels.items():
        holders.setdefault(label, []).append(node)
    taken, names = set(holders), {}
    for node, label in labels.items():
        name = label
        while len(holders[label]) > 1 and name in taken:
            name = f"{name} ({node})"
        taken.add(name)
        names[node] = name
    return names


def lookalikes(names: Iterable[Any]) -> list[tuple[Any, Any]]:
    """The pairs that differ only in case, spaces, the coding of accents or leading zeros."""
    first: dict[str, Any] = {}
    pairs = []
    for name in names:
        key = "".join(unicodedata.normalize("NFKC", str(name)).casefold().split())
        key = key.lstrip("0") if key.isdigit() else key
        if first.setdefault(key, name) != name:
            pairs.append((first[key], name))
    return pairs
