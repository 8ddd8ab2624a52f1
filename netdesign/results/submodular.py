"""Maximise a monotone submodular function over a design set, with a guarantee.

With curvature c, a set gains at least (1 − c) times the sum of its links' gains alone, and no set
gains more than that sum. So the design that maximises the sum, which one sweep finds exactly,
gains at least (1 − c) times the optimum. Further sweeps, on linear lower bounds that touch the
function at the best design so far, can only improve on it.
"""

from __future__ import annotations

import math
import numbers
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from itertools import islice
from typing import Any

from netdesign.model.network import Link, Network
from netdesign.model.pairs import as_tuple
from netdesign.results.design import Design
from zdd_core import InputError, InputTypeError, Zdd, checkpoint, exact, scaled

_ROUNDS = 8
_TRIED = 20  # designs valued from each sweep


class Maximum(Design):
    """A `Design` with its score, as `DesignSet.maximize` gives it.

    Attributes
    ----------
    value : float
        The function's value on its links.
    upper_bound : float
        No design of the set has a greater value. This often tells more than `guarantee`.
    guarantee : float
        Its gain over no links at all is at least this share of the best design's.
    curvature : float
        1 − `guarantee`. It is 0 for a function that is a plain sum.

    Examples
    --------
    >>> import networkx as nx, netdesign as nd
    >>> found = nd.solve(nx.cycle_graph(3)).maximize(len)
    >>> found.value, found.upper_bound
    (3, 3)
    """

    value: float
    curvature: float
    guarantee: float
    upper_bound: float


class Coverage:
    """A goal for `DesignSet.maximize`: the worth of the things that links cover, each counted once.

    Call it with a list of links for their total.

    Parameters
    ----------
    covers : mapping
        From a link to the things that it covers, such as the homes that it passes.
    weights : mapping, optional
        From a thing to its worth. By default each is worth 1.

    Raises
    ------
    InputError
        If a covered thing has no weight, or a negative one.

    Examples
    --------
    >>> import netdesign as nd
    >>> nd.Coverage({("a", "b"): {1, 2}, ("b", "c"): {2, 3}})([("a", "b"), ("b", "c")])
    3
    """

    def __init__(
        self,
        covers: Mapping[Any, Iterable[Hashable]],
        weights: Mapping[Any, float] | None = None,
    ) -> None:
        if not isinstance(covers, Mapping):
            raise InputTypeError(f"covers must map links to what they cover, not {covers!r:.80}")
        self._covers = {
            link: frozenset(as_tuple(things, f"what {link!r} covers", "a collection"))
            for link, things in covers.items()
        }
        self._weights: dict[Any, Any] = {}
        for thing in frozenset().union(*self._covers.values()):
            if weights is not None and thing not in weights:
                raise InputError(f"{thing!r} is covered but has no weight")
            self._weights[thing] = weight = 1 if weights is None else weights[thing]
            if exact(weight, f"the weight of {thing!r}") < 0:
                raise InputError(f"the weight of {thing!r} is negative: {weight!r}")

    def __call__(self, links: Iterable[Any]) -> float:
        covered = frozenset().union(*(self._covers.get(link, ()) for link in links))
        worth = [self._weights[thing] for thing in covered]
        return sum(worth) if all(type(w) is int for w in worth) else math.fsum(worth)

    def _on(self, network: Network) -> Coverage:
        """The same, with links named as the graph names them."""
        covers: dict[Link, frozenset[Hashable]] = {}
        for link, things in self._covers.items():
            name = network.links[network.link_number(link)]
            covers[name] = things.union(covers.get(name, ()))
        return Coverage(covers, self._weights)


def maximize(
    network: Network,
    order: Sequence[int],
    family: Zdd,
    function: Callable[[frozenset[Link]], float],
) -> Maximum:
    if not callable(function):
        raise InputTypeError(f"a function of a set of links was expected, not {function!r:.80}")
    if isinstance(function, Coverage):
        function = function._on(network)
    links = [network.links[link] for link in order]

    def value(items: Iterable[int]) -> Any:
        checkpoint()
        result = function(frozenset(links[item] for item in items))
        if not isinstance(result, numbers.Real) or not math.isfinite(result):
            raise InputError(f"the function must return a finite number, not {result!r}")
        return result

    def best_under(gains: Mapping[int, float]) -> list[list[int]]:
        units, _ = scaled(-gains.get(item, 0) for item in range(family.n))
        return [items for _, items in islice(family.by_cost(units), _TRIED)]

    usable = frozenset(family.used_items())
    nothing, everything = value(()), value(usable)
    first = {item: value([item]) - nothing for item in sorted(usable)}
    last = {item: everything - value(usable - {item}) for item in first}
    _check_shape(links, first, last, 1e-9 * max(abs(nothing), abs(everything)))

    leaders = best_under(first)
    upper_bound = min(everything, nothing + sum(first[item] for item in leaders[0]))
    best = max([*leaders, *best_under(last)], key=value)
    for _ in range(_ROUNDS):
        inside = set(best)
        chain = sorted(first, key=lambda item: (item not in inside, -first[item]))
        values = [value(chain[:size]) for size in range(len(chain) + 1)]
        rival = max(
            best_under({x: values[i + 1] - values[i] for i, x in enumerate(chain)}), key=value
        )
        if value(rival) <= value(best):
            break
        best = rival

    result = Maximum(network, (order[item] for item in best))
    result.value = value(best)
    ratios = [last[item] / gain for item, gain in first.items() if gain > 0]
    result.guarantee = max(0.0, min([1.0, *ratios]))
    result.curvature = 1 - result.guarantee
    result.upper_bound = max(upper_bound, result.value)
    return result


def _check_shape(
    links: Sequence[Link], first: Mapping[int, float], last: Mapping[int, float], noise: float
) -> None:
    """Refuse a function that these values already show to be of another kind."""
    for item, gain in first.items():
        if min(gain, last[item]) < -noise:
            raise InputError(f"the function is not monotone: adding {links[item]!r} lowers it")
        if last[item] > gain + noise:
            raise InputError(
                f"the function is not submodular: {links[item]!r} adds {gain} alone, "
                f"but {last[item]} to all the other links"
            )
