"""Designs rated by how often they fail, and the front of those that no other beats."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, overload

from netdesign.errors import counted, listing
from netdesign.model.risks import MINUTES_A_YEAR
from netdesign.results.design import Design, design_title
from netdesign.results.wording import cost_text

_MOST_ROWS = 20


class RatedDesign(Design):
    """A design with the `unreliability` of its service. Its `bound` is on that: no design fails
    less often within the budget or, on a front, at this cost or less."""

    unreliability: float

    @property
    def downtime(self) -> float:
        """In minutes a year."""
        return self.unreliability * MINUTES_A_YEAR

    @property
    def gap(self) -> float:
        """The share of its unreliability that a better design might still save."""
        return (
            0.0 if self.optimal or not self.unreliability else 1 - self.bound / self.unreliability
        )

    def __repr__(self) -> str:
        proof = "optimal" if self.optimal else f"bound {self.bound:.3g}"
        links = f": {listing(self.links, 6)}" if self.links else ""
        rating = f"unreliability {self.unreliability:.3g} ({proof})"
        return f"<Design of {design_title(self)}, {rating}{links}>"


class Front(Sequence[RatedDesign]):
    """Designs by rising cost and falling unreliability. If it is `exact`, no design is missing;
    otherwise it is the best found within the limits."""

    def __init__(self, designs: Iterable[RatedDesign], exact: bool) -> None:
        self._designs = tuple(designs)
        self.exact = exact

    @overload
    def __getitem__(self, place: int) -> RatedDesign: ...

    @overload
    def __getitem__(self, place: slice) -> Sequence[RatedDesign]: ...

    def __getitem__(self, place: int | slice) -> RatedDesign | Sequence[RatedDesign]:
        return self._designs[place]

    def __len__(self) -> int:
        return len(self._designs)

    def plot(self, ax: Any = None, *, title: str | None = None) -> Any:
        """Draw cost against downtime a year, on a log scale. Returns the axes."""
        from netdesign.views.front import plot_front

        return plot_front(self, ax, title)

    def __repr__(self) -> str:
        rows = [
            f"{cost_text(d.cost):>14} {len(d):>6} {d.unreliability:>14.3e} {d.downtime:>15.6g}"
            for d in self
        ]
        if len(rows) > _MOST_ROWS:
            rows[_MOST_ROWS // 2 : -_MOST_ROWS // 2] = [f"{'…':>14}"]
        kind = "The exact front" if self.exact else "The best front found"
        heads = f"{'cost':>14} {'links':>6} {'unreliability':>14} {'minutes a year':>15}"
        return "\n".join([f"{kind}, of {counted(len(self), 'design')}:", heads, *rows])
