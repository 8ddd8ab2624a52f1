"""The handler for links that may not cross."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from netdesign.constraints.handlers.base import Handler
from netdesign.constraints.handlers.landscape import Landscape
from zdd_core import local

if TYPE_CHECKING:
    from netdesign.constraints.handlers.formulation import Formulation

_MOST_TRIED = 300  # links, to enlarge one clique


@dataclass(frozen=True)
class Uncrossed(Handler):
    """No two of the design's links cross."""

    lines: local.Lines

    def first_rows(self, model: Formulation) -> None:
        """Of links that all cross each other, a design has at most one."""
        from netdesign.model.linear import CUT

        def separate(values: Any) -> None:
            used = (model.available() & (values[: len(model.ends)] > 1e-6)).nonzero()[0].tolist()
            used.sort(key=lambda link: -values[link])
            crossed = dict(zip(used, self.lines.crossing(used, used), strict=True))
            cliques = {tuple(sorted(self._clique([link], crossed[link]))) for link in used}
            for clique in map(list, sorted(cliques)):
                if values[clique].sum() > 1.001:
                    others = sorted(model.usable)
                    for link in clique:
                        (others,) = self.lines.crossing([link], others)
                    whole = self._clique(clique, others[:_MOST_TRIED])
                    model.at_least(dict.fromkeys(whole, -1), -1, CUT)

        model.separators.append(separate)

    def _clique(self, links: list[int], others: list[int]) -> list[int]:
        """With as many of the others, each of which crosses them all, as cross each other."""
        while others:
            links = [*links, others[0]]
            (others,) = self.lines.crossing(others[:1], others)
        return links

    def terms(self, landscape: Landscape) -> bool:
        landscape.add(local.Uncrossed(landscape.sketch, self.lines), False)
        return True
