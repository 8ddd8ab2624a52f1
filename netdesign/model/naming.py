"""Tell apart nodes that share a label, and find those that nearly do."""

import unicodedata
from collections.abc import Iterable
from typing import Any

_INVISIBLE = dict.fromkeys(map(ord, "\u00ad\u200b\u200c\u200d\u200e\u200f\u2060\ufeff"))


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
    """The pairs that differ only in case, spaces, the coding of accents or needless zeros."""
    first: dict[str, Any] = {}
    pairs = []
    for name in names:
        key = "".join(unicodedata.normalize("NFKC", str(name)).casefold().split())
        key = key.translate(_INVISIBLE)
        if key.removesuffix(".0").isdigit():
            key = key.removesuffix(".0").lstrip("0")
        if first.setdefault(key, name) != name:
            pairs.append((first[key], name))
    return pairs
