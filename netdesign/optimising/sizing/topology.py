"""The constraints on a sizing problem's links alone, as rows that its heuristics can weigh."""

from functools import cached_property
from itertools import islice

from netdesign.constraints import Constraint
from netdesign.constraints.handlers.sums import Row
from netdesign.constraints.lessons import Beyond
from netdesign.constraints.presolve import greatest
from netdesign.constraints.sized import linear_rows
from netdesign.model.network import Network
from netdesign.optimising.problem import Rules

_AT_ONCE = 40  # violations of one design


def shares_of(row: Row) -> tuple[dict[int, float], float]:
    """With 1 as its largest entry."""
    entries, least = row
    top = max(map(abs, entries.values()), default=0) or 1
    reach = top * (len(entries) + 1)
    return {link: n / top for link, n in entries.items()}, max(-reach, min(least, reach)) / top


class Topology:
    def __init__(self, network: Network, constraint: Constraint) -> None:
        self.network, self.rules = network, Rules(network, constraint._conjuncts())
        self.usable = greatest(network, constraint, frozenset(range(len(network.links))))
        self.required = frozenset(link for link, there in constraint._fixings(network) if there)

    @cached_property
    def rows(self) -> list[Row]:
        """Those that are known beforehand."""
        handlers = (handler for own in self.rules.handlers for handler in own)
        return [*(({link: 1}, 1) for link in self.required), *linear_rows(self.network, handlers)]

    def rows_against(self, links: frozenset[int]) -> list[Row]:
        """Rows that these links break and no valid design does; none if they are valid."""
        network, broken = self.network, list(islice(self.rules.violations(links), _AT_ONCE))
        handlers = (handler for rule in broken for handler in rule._handlers(network))
        rows = [
            (entries, least)
            for entries, least in linear_rows(network, handlers)
            if sum(n for link, n in entries.items() if link in links) < least
        ]
        if rows or not broken:
            return rows
        if broken[0]._monotone:
            check = broken[0]._violations(network)
            spare = sorted(self.usable)
            beyond = Beyond(links, lambda design: next(check(design), None) is None, spare)
            return [(dict.fromkeys(beyond.outside, 1), 1)]
        return [(dict.fromkeys(self.usable, 1) | dict.fromkeys(links, -1), 1 - len(links))]
