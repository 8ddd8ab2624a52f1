"""The loads of nodes, for the shapes that bound what each of their parts carries."""

import math
from collections.abc import Iterable, Mapping, Set
from dataclasses import dataclass
from typing import Any

from netdesign.errors import counted, listing
from netdesign.model.network import Network, Node
from netdesign.model.weights import FrozenWeights, Weight, frozen, node_values
from zdd_core import InputError, InputTypeError, Number, exact, scaled


class _FrozenLoads(FrozenWeights):
    def __repr__(self) -> str:
        return f"<loads of {counted(len(self), 'node')}>"


def checked_loads(loads: Weight, least: Number | None, most: Number | None) -> Weight:
    """The loads as a constraint holds them, once they and their bounds have been checked."""
    given = {"least": least, "greatest": most}
    ends = [exact(end, f"the {name} load") for name, end in given.items() if end is not None]
    if ends != sorted(ends):
        raise InputError(f"the greatest load, {most}, is below the least, {least}")
    try:
        return _FrozenLoads(loads) if isinstance(loads, Mapping) else frozen(loads)
    except InputTypeError:
        raise InputTypeError(
            "loads must be a node attribute's name, a mapping from nodes to numbers or one "
            f"number, not {loads!r:.80}"
        ) from None


@dataclass(frozen=True)
class Loads:
    """Each node's load, and the bounds on a part's."""

    network: Network
    given: Weight
    least: Number | None
    most: Number | None

    def values(self) -> list[Any]:
        return [exact(value) for value in node_values(self.network, self.given, "load")]

    def excusing(self, failed: Set[Node]) -> Weight:
        """The loads, changed so that each failed node is in range as a part of its own."""
        fitting = self.most if self.least is None else self.least
        if fitting is None:
            return self.given
        return dict(zip(self.network.nodes, self.values(), strict=True)) | dict.fromkeys(
            failed, fitting
        )

    def whole(self) -> tuple[list[int], int | None, int | None]:
        """The loads, the least and the most, as integers in the loads' greatest common unit."""
        units, scale = scaled(self.values())
        unit = math.gcd(*units) or 1
        least = None if self.least is None else -(-exact(self.least) * scale // unit)
        most = None if self.most is None else exact(self.most) * scale // unit
        return [load // unit for load in units], least, most

    def allow(self, parts: Iterable[Iterable[int]]) -> bool:
        values = self.values()
        return not any(self._excess(sum(values[node] for node in part), 1) for part in parts)

    def obstacle(
        self,
        shares: Iterable[tuple[Iterable[int], int]],
        noun: str,
        among: Iterable[int] | None = None,
    ) -> str | None:
        """Why one of these sets of nodes cannot be shared among its number of parts. Only the
        nodes `among` (by default, all) need be in one."""
        values, names = self.values(), self.network.nodes
        if self.most is not None and min(values, default=0) >= 0:
            for node in range(len(names)) if among is None else sorted(among):
                if (value := values[node]) > exact(self.most):
                    return f"{names[node]!r} alone has a load of {_shown(value)}, over {self.most}"
        for nodes, count in shares:
            members = sorted(nodes)
            total = sum(values[node] for node in members)
            if excess := self._excess(total, count):
                whose = listing([names[node] for node in members], 3)
                return (
                    f"the load of {'all nodes' if len(members) == len(names) else whose} is "
                    f"{_shown(total)}, too {'much' if excess > 0 else 'little'} for "
                    f"{counted(count, noun)} of "
                    + (f"at most {self.most}" if excess > 0 else f"at least {self.least}")
                )
        return None

    def _excess(self, total: Any, count: int) -> int:
        """1 if the total is too much for this many parts, -1 if it is too little, or else 0."""
        if self.most is not None and total > count * exact(self.most):
            return 1
        return -1 if self.least is not None and total < count * exact(self.least) else 0


def _shown(value: Any) -> Any:
    return int(value) if value.denominator == 1 else float(value)
