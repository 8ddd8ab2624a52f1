"""Tell apart nodes that share a label."""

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
