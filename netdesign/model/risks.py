"""What can fail, and how often: links, nodes, and groups of links that share a risk."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from netdesign.errors import listing
from netdesign.model.network import Network, warn
from netdesign.model.pairs import as_tuple, link_tuple
from netdesign.model.weights import Odds, Weight, as_odds, node_values, odds
from zdd_core import InputError, InputTypeError, Number, exact

Groups = Iterable[tuple[Iterable[Any], Number]]
SURE: Odds = (1.0, 0.0)
HOURS_A_YEAR = 8760
MINUTES_A_YEAR = 60 * HOURS_A_YEAR


@dataclass(frozen=True)
class Risks:
    """By link number and by node number; each group with its links' numbers."""

    links: Sequence[Odds]
    nodes: Sequence[Odds]
    groups: Sequence[tuple[Sequence[int], Odds]]

    @classmethod
    def of(
        cls, network: Network, availability: Weight, nodes: Weight | None, groups: Groups | None
    ) -> Risks:
        links = odds(network, availability)
        if nodes is None:
            _warn_of_ignored_nodes(network, availability)
        return cls(links, _node_odds(network, nodes), _group_odds(network, groups))


def _node_odds(network: Network, given: Weight | None) -> list[Odds]:
    if given is None:
        return [SURE] * len(network.nodes)
    if isinstance(given, Mapping):  # one mapping may serve for the links and the nodes
        nodes = set(network.nodes)
        given = {key: v for key, v in given.items() if key in nodes or not network.matching(key)}
    elif isinstance(given, bool) or not isinstance(given, str | Number):
        raise InputTypeError(
            "nodes must be a node attribute's name, a mapping from nodes to availabilities or "
            f"one number, not {given!r:.80}"
        )
    return as_odds(node_values(network, given, "availability", 1), network.nodes, "node ")


def _group_odds(network: Network, groups: Groups | None) -> list[tuple[list[int], Odds]]:
    members, values = [], []
    listed = () if groups is None else as_tuple(groups, "groups", "a list of (links, availability)")
    for place, group in enumerate(listed):
        if not isinstance(group, tuple | list) or len(group) != 2 or isinstance(group[1], Iterable):
            raise InputTypeError(f"a group is (links, availability), not {group!r:.80}")
        exact(group[1], f"the availability of group {place}")
        members.append(network.link_numbers(link_tuple(group[0])))
        values.append(group[1])
    return list(zip(members, as_odds(values, range(len(values)), "group "), strict=True))


def _warn_of_ignored_nodes(network: Network, availability: Weight) -> None:
    if isinstance(availability, str):
        keys = (availability, availability.lower())
        ignored = [
            node
            for node, data in zip(network.nodes, network.node_data, strict=True)
            if any(data.get(key) is not None for key in keys)
        ]
        remedy = f"nodes={availability!r}"
    elif isinstance(availability, Mapping):
        ignored = [v for v in network.nodes if v in availability and not network.matching(v)]
        remedy = "the mapping as nodes= too"
    else:
        return
    if ignored:
        warn(
            f"the availability of node {listing(ignored)} is ignored, so only links fail: "
            f"pass {remedy}, or nodes=1 if nodes never fail"
        )


def link_availability(km: Number, cuts_per_km_year: Number, repair_hours: Number) -> float:
    """The share of the time that a link works, from how often it is cut.

    Parameters
    ----------
    km : number
        Its length.
    cuts_per_km_year : number
        How often a kilometre is cut in a year.
    repair_hours : number
        How long a repair takes.

    Returns
    -------
    float
        The mean time to a cut, divided by that time plus the repair.

    Raises
    ------
    InputError
        If a number is negative.

    Examples
    --------
    >>> import netdesign as nd
    >>> round(nd.link_availability(100, 0.002, 12), 6)
    0.999726
    """
    hours_down: Any = 1
    given = {"km": km, "cuts_per_km_year": cuts_per_km_year, "repair_hours": repair_hours}
    for name, value in given.items():
        if exact(value, name) < 0:
            raise InputError(f"{name} must not be negative, but is {value!r}")
        hours_down *= exact(value)
    return float(HOURS_A_YEAR / (HOURS_A_YEAR + hours_down))
