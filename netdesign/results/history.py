"""The record of a search: each better design, and each better bound."""

from __future__ import annotations

import logging
from typing import Any, NamedTuple

from netdesign.results.wording import cost_text
from zdd_core import Session

_LOGGER = logging.getLogger("netdesign")


class Improvement(NamedTuple):
    """One entry of a design's `history`.

    Attributes
    ----------
    seconds : float
        Since the call began.
    cost : number or None
        Of the best design so far; None before there is one.
    bound : number
        What was proved by then, as the design's own `bound` is.
    source : str
        What found it, such as "local search", "diagrams" or "mip".

    Examples
    --------
    >>> import networkx as nx, netdesign as nd
    >>> last = nd.cheapest(nx.wheel_graph(5)).history[-1]
    >>> last.cost, last.bound
    (4, 4)
    """

    seconds: float
    cost: Any
    bound: Any
    source: str


class History:
    """It tells the logger and the progress bar as it goes."""

    def __init__(self, session: Session) -> None:
        self._session, self._began = session, session.seconds
        self.entries: list[Improvement] = []

    def note(self, cost: Any, bound: Any, source: str, standing: str | None = None) -> None:
        if not self.entries or self.entries[-1][1:3] != (cost, bound):
            self.entries.append(
                Improvement(self._session.seconds - self._began, cost, bound, source)
            )
            self._session.note = standing or standing_text(cost, bound)
            _LOGGER.info("%.2f s: %s (%s)", self.entries[-1].seconds, self._session.note, source)


def standing_text(cost: Any, bound: Any) -> str:
    if cost is None:
        return f"bound {cost_text(bound)}"
    gap = f", gap {float(min((cost - bound) / abs(cost), 1e9)):.2%}" if cost else ""
    return f"best {cost_text(cost)}, bound {cost_text(bound)}{gap}"
