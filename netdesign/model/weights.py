"""A number for each link: from an attribute's name, a mapping, or one number for all."""

import numbers
from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from typing import Any

from netdesign.errors import listing, suggestion
from netdesign.model.network import Link, Network, warn
from zdd_core import Error, InputError, InputTypeError, Number, exact, polled, scaled

Weight = str | Mapping[Any, Number] | Number
Odds = tuple[float, float]  # the chance of working, and of failing


class NotANumberError(InputError, InputTypeError):
    """Text or another non-number among a graph's weights: a bad value, and of the wrong type."""


class FrozenWeights(Mapping[Any, Any]):
    """A mapping that a constraint can hold and stay immutable."""

    def __init__(self, weights: Mapping[Any, Any]) -> None:
        self._weights = dict(weights)

    def __getitem__(self, link: Any) -> Any:
        return self._weights[link]

    def __iter__(self) -> Iterator[Any]:
        return iter(self._weights)

    def __len__(self) -> int:
        return len(self._weights)

    def __hash__(self) -> int:
        return hash(frozenset(self._weights))

    def __repr__(self) -> str:
        return f"<weights of {len(self)} links>"


def frozen(weight: Weight, name: str = "weight") -> Weight:
    if isinstance(weight, Mapping):
        return FrozenWeights(weight)
    if isinstance(weight, bool) or not isinstance(weight, str | numbers.Real | Decimal):
        raise InputTypeError(
            f"{name} must be an attribute's name, a mapping from links to numbers or one "
            f"number, not {weight!r:.80}"
        )
    return weight


def thawed(value: Any) -> Any:
    return dict(value) if isinstance(value, FrozenWeights) else value


def alike(first: Any, second: Any) -> bool:
    """Equal, with numbers taken as they print: 0.1 is not `Fraction(0.1)`, as Python has it."""
    if first is second:
        return True
    if isinstance(first, tuple) and isinstance(second, tuple):
        return len(first) == len(second) and all(map(alike, first, second))
    if isinstance(first, FrozenWeights) and isinstance(second, FrozenWeights):
        return first.keys() == second.keys() and all(alike(first[k], second[k]) for k in first)
    if first != second:
        return False
    if type(first) is type(second) or not isinstance(first, numbers.Number):
        return True
    try:
        return isinstance(first, bool) == isinstance(second, bool) and exact(first) == exact(second)
    except Error:
        return False


def given_values(network: Network, weight: Weight, name: str) -> list[Any]:
    """What each link is given, unchecked; None where it has nothing."""
    weight = frozen(weight, name)
    if isinstance(weight, str):
        # Tables are read with lower-case headers, which the user may spell as in the file.
        key = weight if any(weight in data for data in network.link_data) else weight.lower()
        return [data.get(key) for data in network.link_data]
    if not isinstance(weight, Mapping):
        exact(weight, name)
        return [weight] * len(network.links)
    values: list[Any] = [None] * len(network.links)
    nodes, strays = set(network.nodes), []
    for link, value in weight.items():
        if network.matching(link):
            number = network.link_number(link)
            if values[number] is not None and not alike(values[number], value):
                raise InputError(f"link {link!r} is given two values: {values[number]}, {value}")
            values[number] = value
        elif link in nodes or not (isinstance(link, tuple) and len(link) in (2, 3)):
            strays.append(link)  # a link of a larger graph is not one
    if strays:
        kind = "nodes" if nodes.issuperset(strays) else "keys"
        warn(
            f"the {name} is by link, so its values for these {kind} are left out: {listing(strays)}"
        )
    return values


def link_values(network: Network, weight: Weight, name: str = "weight") -> list[Any]:
    """A finite number for each link, or an error that names the links without one."""
    values = given_values(network, weight, name)
    missing: list[tuple[Link, Any]] = []
    unusable: list[tuple[Link, Any]] = []
    for link, value in polled(zip(network.links, values, strict=True)):
        try:
            if not (type(value) is float and value - value == 0):
                exact(value)
        except Error:
            (missing if value is None else unusable).append((link, value))
    title = f"{name} {weight!r}" if isinstance(weight, str) else f"the {name}"
    if missing:
        hint = ""
        if isinstance(weight, str) and len(missing) == len(values):
            known = sorted({str(key) for data in network.link_data for key in data})
            hint = suggestion(weight, known) or f"; the links have {listing(known, 12) or 'none'}"
        raise InputError(f"{title} is missing on {listing([link for link, _ in missing])}{hint}")
    if unusable:
        link, value = unusable[0]
        kind = InputError if isinstance(value, numbers.Real | Decimal) else NotANumberError
        others = f", nor on {listing([link for link, _ in unusable[1:]])}" if unusable[1:] else ""
        raise kind(f"{title} is not a finite number on {link!r} ({value!r:.40}){others}")
    return values


def link_amounts(network: Network, weight: Weight, name: str) -> list[Any]:
    """`link_values` where none may be negative."""
    values = link_values(network, weight, name)
    if wrong := [link for link, value in zip(network.links, values, strict=True) if value < 0]:
        raise InputError(f"the {name} is negative on {listing(wrong)}")
    return values


def node_values(
    network: Network, given: Weight, name: str, default: Any = None, excused: Container[int] = ()
) -> list[Any]:
    """A finite number for each node, from an attribute's name, a mapping or one number. Without
    a `default`, a node that has none is an error, unless it is `excused` and so has 0."""
    given = frozen(given, name)
    if isinstance(given, str):
        key = given if any(given in data for data in network.node_data) else given.lower()
        values = [data.get(key) for data in network.node_data]
        if network.nodes and all(value is None for value in values):
            known = sorted({str(key) for data in network.node_data for key in data})
            raise InputError(f"no node has the {name} {given!r}{suggestion(given, known)}")
    elif isinstance(given, Mapping):
        by_number = {network.node_number(node): value for node, value in given.items()}
        values = [by_number.get(number) for number in range(len(network.nodes))]
    else:
        values = [given] * len(network.nodes)
    values = [(0 if i in excused else default) if v is None else v for i, v in enumerate(values)]
    if missing := [node for node, v in zip(network.nodes, values, strict=True) if v is None]:
        raise InputError(f"the {name} is missing on node {listing(missing)}")
    for node, value in zip(network.nodes, values, strict=True):
        try:
            exact(value, f"the {name} of node {node!r}")
        except InputTypeError as error:
            raise NotANumberError(*error.args) from None
    return values


def node_prices(network: Network, given: Weight, name: str) -> list[Any]:
    """A mapping may leave nodes out, which have 0. A blank attribute is more likely a slip."""
    return node_values(network, given, name, default=0 if isinstance(given, Mapping) else None)


@dataclass(frozen=True)
class Prices:
    """Weights as exact integers over a common scale."""

    units: list[int]
    scale: int
    whole: bool

    @classmethod
    def of(cls, network: Network, weight: Weight) -> "Prices":
        return cls.from_values(link_values(network, weight))

    @classmethod
    def from_values(cls, values: Sequence[Any]) -> "Prices":
        return cls(
            *scaled(polled(values)), all(isinstance(value, numbers.Integral) for value in values)
        )

    def value(self, units: int) -> Any:
        """An int if every weight was one, else the nearest float (a Fraction past their range)."""
        try:
            return units if self.whole else units / self.scale
        except OverflowError:
            return Fraction(units, self.scale)


def as_odds(values: Sequence[Any], owners: Sequence[Any], kind: str = "") -> list[Odds]:
    """For each availability, the chance of working and that of failing, each with all its digits.
    `owners` are the links, nodes or groups that they belong to."""
    if wrong := [i for i, value in enumerate(values) if not 0 <= value <= 1]:
        value, hint = values[wrong[0]], ""
        if 10 <= value <= 100:
            hint = f"; if that is a percentage, give {float(exact(value) / 100)}"
        raise InputError(
            f"availability must be between 0 and 1, but is {value!r} on {kind}"
            f"{listing([owners[i] for i in wrong])}{hint}"
        )

    @lru_cache(maxsize=None, typed=True)
    def split(value: Any) -> Odds:
        chance = exact(value)
        return float(chance), float(1 - chance)

    return list(map(split, polled(values)))


def odds(network: Network, availability: Weight) -> list[Odds]:
    """For each link, the chance that it works and the chance that it fails."""
    if isinstance(availability, Mapping):  # it may serve the nodes too, which `Risks` sees to
        nodes = {node for node in network.nodes if not network.matching(node)}
        availability = {key: value for key, value in availability.items() if key not in nodes}
    return as_odds(link_values(network, availability, "availability"), network.links)
