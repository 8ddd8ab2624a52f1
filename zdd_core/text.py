"""Diagrams as text: reading Graphillion's dump, and writing Graphviz's DOT."""

from collections.abc import Iterable, Sequence

from zdd_core.checks import item_count
from zdd_core.control import polled
from zdd_core.errors import InputError, InputTypeError


def parse_dump(text: str, n: int | None) -> tuple[list[tuple[int, int, int]], int, int]:
    """(item, low, high) of nodes 2, 3, …; the root; and the number of items."""
    if not isinstance(text, str):
        raise InputTypeError(f"a dump must be text, not {type(text).__name__}")
    n = None if n is None else item_count(n)
    numbers = {"B": 0, "T": 1}
    rows: list[tuple[int, int, int]] = []
    root = None
    lines = text.lstrip("\ufeff").splitlines()
    for place, line in enumerate(polled(lines), 1):
        fields = line.split()
        if fields == ["."] and root is not None:
            if any(rest.strip() for rest in lines[place:]):
                raise InputError(f"line {place} of the dump: text follows the closing '.'")
            used = item_count(max((row[0] + 1 for row in rows), default=0))
            if n is not None and used > n:
                raise InputError(f"the dump uses variable {used}, but there are {n} items")
            return rows, root, used if n is None else n
        if fields in (["B"], ["T"]) and root is None:
            root = numbers[fields[0]]
        elif fields:
            try:
                rows.append(_parse_node(fields, numbers, rows))
            except InputError as error:
                raise InputError(f"line {place} of the dump, {line[:60]!r}: {error}") from None
            root = numbers[fields[0]] = len(rows) + 1
    raise InputError("the dump is cut off: it has no closing '.'")


def _parse_node(
    fields: list[str], numbers: dict[str, int], rows: list[tuple[int, int, int]]
) -> tuple[int, int, int]:
    if len(fields) != 4 or not fields[1].isdecimal() or len(fields[1]) > 9 or int(fields[1]) < 1:
        raise InputError("'id variable low high' was expected, with variables from 1")
    if fields[0] in numbers:
        raise InputError("the id is already in use")
    item = int(fields[1]) - 1
    for child in fields[2:]:
        if child not in numbers:
            raise InputError(f"child {child} is not defined above")
        if numbers[child] > 1 and rows[numbers[child] - 2][0] <= item:
            raise InputError(f"child {child} does not have a later variable")
    return item, numbers[fields[2]], numbers[fields[3]]


def dot(rows: Iterable[tuple[int, int, int]], root: int, labels: Sequence[object]) -> str:
    """`rows` are as `parse_dump` gives them."""
    lines = ["digraph zdd {"]
    reached = {root}
    for node, (item, low, high) in enumerate(polled(rows), 2):
        label = str(labels[item]).replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;")
        label = label.replace("\n", "\\n")
        lines.append(f'  {node} [label="{label}"];')
        lines.append(f"  {node} -> {low} [style=dashed];")
        lines.append(f"  {node} -> {high};")
        reached.update(child for child in (low, high) if child < 2)
    lines += [f'  {node} [label="{node}", shape=box];' for node in (0, 1) if node in reached]
    return "\n".join([*lines, "}\n"])
