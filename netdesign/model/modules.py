"""The modules that each link can take, and the cheapest ways to combine them."""

from collections.abc import Iterable, Mapping, Sequence
from heapq import heappop, heappush
from typing import Any, NamedTuple

from netdesign.errors import listing, suggestion
from netdesign.model.network import Network
from netdesign.model.weights import given_values
from zdd_core import InputError, InputTypeError, Number, exact, spend

Module = tuple[Any, Any]  # capacity and price, as the user gave them
Modules = Iterable[tuple[Number, Number]] | str | Mapping[Any, Iterable[tuple[Number, Number]]]
FINEST = 150  # modules, up to which `levels` counts them one by one


class Level(NamedTuple):
    """So many of each of a link's modules."""

    capacity: int
    cost: int
    counts: tuple[int, ...]


def _checked(given: Any, place: str) -> list[Module]:
    if isinstance(given, str | bytes | Mapping) or not isinstance(given, Iterable):
        raise InputTypeError(
            f"the modules{place} must be a list of (capacity, price), not {given!r:.80}"
        )
    modules = []
    for each in given:
        module = tuple(each) if isinstance(each, Iterable) and not isinstance(each, str) else ()
        if len(module) != 2:
            raise InputError(f"a module is (capacity, price), not {each!r:.80}{place}")
        name = f"module {module!r}{place}"
        if exact(module[0], f"the capacity of {name}") <= 0:
            raise InputError(f"{name} has no capacity")
        if exact(module[1], f"the price of {name}") < 0:
            raise InputError(f"{name} has a negative price")
        modules.append((module[0], module[1]))
    return modules


def link_modules(network: Network, modules: Modules) -> list[list[Module]]:
    """Each link's modules, from one list for all, an attribute's name or a mapping."""
    if not isinstance(modules, str | Mapping):
        return [_checked(modules, "")] * len(network.links)
    if isinstance(modules, Mapping):
        network.link_numbers(modules)
    given = given_values(network, modules, "modules")  # type: ignore[arg-type]
    if missing := [link for link, each in zip(network.links, given, strict=True) if each is None]:
        hint = "; give [] to a link that takes none"
        if isinstance(modules, str) and len(missing) == len(given):
            hint = suggestion(modules, {str(key) for data in network.link_data for key in data})
        name = f" {modules!r}" if isinstance(modules, str) else ""
        raise InputError(f"the modules{name} are missing on {listing(missing)}{hint}")
    return [
        _checked(each, f" on {link!r}") for link, each in zip(network.links, given, strict=True)
    ]


def worthwhile(offers: Sequence[tuple[int, int]], single: bool) -> list[int]:
    """The places of the (capacity, cost) that smaller ones, or one no dearer, cannot replace."""
    kept: list[int] = []
    for place in sorted(range(len(offers)), key=lambda i: (offers[i][1], -offers[i][0])):
        size, cost = offers[place]
        if kept and size <= offers[kept[-1]][0]:
            continue
        # Some of one kind, and the rest of another: lists of multiples are caught so.
        if single or not any(
            size // a * first + -(-(size % a) // b) * second <= cost
            for a, first in map(offers.__getitem__, kept)
            for b, second in map(offers.__getitem__, kept)
        ):
            kept.append(place)
    return kept


def levels(offers: tuple[tuple[int, int], ...], enough: int, single: bool) -> list[Level]:
    """From no modules up to `enough` capacity, each the cheapest way to have so much. Past
    `FINEST` of a module they come in bundles, and are only nearly the cheapest."""
    none = (0,) * len(offers)
    found: list[Level] = []
    heap = [(0, 0, none)]
    while heap and (not found or found[-1].capacity < enough):
        spend(100)
        cost, capacity, counts = heappop(heap)
        if found and -capacity <= found[-1].capacity:
            continue
        found.append(Level(-capacity, cost, counts))
        for i, (size, price) in enumerate(() if single and capacity else offers):
            n = 1 if single else max(1, 2 * -capacity // (size * FINEST))
            more = (*counts[:i], counts[i] + n, *counts[i + 1 :])
            heappush(heap, (cost + n * price, capacity - n * size, more))
    return found
