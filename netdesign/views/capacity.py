"""A sized design's modules and loads, for tables, maps and files."""

from collections import Counter
from typing import Any

from netdesign.constraints.sized import Scenarios
from netdesign.model.network import Link
from netdesign.results.design import Design
from netdesign.results.sized import Item, SizedDesign
from netdesign.views.amounts import plain


def modules_text(design: SizedDesign, link: Link) -> str:
    """Such as "2 × 100 + 1 × 10"; empty if it has none."""
    counts: Counter[Any] = Counter()
    for (capacity, _), count in design.modules.get(link, {}).items():
        counts[capacity] += count
    return " + ".join(f"{n:,} × {plain(size)}" for size, n in sorted(counts.items(), reverse=True))


def link_figures(design: Design) -> dict[int, dict[str, Any]]:
    """By link number: modules, capacity, load, worst load if anything may fail, and cost. The
    loads are the highest under any of its traffics. A design that is not sized has none."""
    if not isinstance(design, SizedDesign) or design.constraint is None:
        return {}
    scenarios = Scenarios(design.network, design.constraint)
    columns: dict[str, Any] = {
        "modules": {link: modules_text(design, link) for link in design},
        "capacity": design.capacities,
    }
    if not scenarios.intact[1:]:
        columns["load"] = design.loads()
    if scenarios.intact[1:] or any(lost for _, lost in scenarios.of(frozenset(design.numbers))):
        columns["worst load"] = design.loads(worst=True)
    columns["cost"] = design.weight
    return {
        number: {name: values[link] for name, values in columns.items()}
        for number, link in zip(design.numbers, design.links, strict=True)
    }


def bill_by_size(design: SizedDesign) -> list[Item]:
    """Its bill. Where a module's price differs from link to link, they share a line with none."""
    by_size: dict[Any, list[Item]] = {}
    for item in design.bill():
        by_size.setdefault(item.capacity, []).append(item)
    return [
        Item(
            size, None if items[1:] else items[0].price, *map(sum, [*zip(*items, strict=True)][2:])
        )
        for size, items in by_size.items()
    ]
