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
    """A `Design` with how often it fails, as `most_reliable` and `tradeoff` give it.

    Attributes
    ----------
    unreliability : float
        The chance that its service is down.
    bound : float
        No design fails less often within the budget or, on a front, at this cost or less.

    Examples
    --------
    >>> import networkx as nx, netdesign as nd
    >>> round(nd.most_reliable(nx.cycle_graph(3), None, 1, 3, 0.999).downtime, 2)
    1.58
    """

    unreliability: float

    @property
    def downtime(self) -> float:
        """The minutes a year for which its service is down."""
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
    """What `tradeoff` gives: a list of `RatedDesign`, each dearer and more reliable than the last.

    Attributes
    ----------
    exact : bool
        Whether it is proved that no design is missing. If not, it is the best found within the
        limits.

    Examples
    --------
    >>> import networkx as nx, netdesign as nd
    >>> nd.tradeoff(nx.cycle_graph(3), None, 1, 0.999)
    The exact front, of 2 designs:
              cost  links  unreliability  minutes a year
                 2      2      1.999e-03         1050.67
                 3      3      2.998e-06         1.57575
    """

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
        """Draw cost against downtime a year, on a log scale.

        Parameters
        ----------
        ax
        title : str, optional
            The heading.

        Returns
        -------
        matplotlib axes

        Raises
        ------
        MissingPackageError

        Examples
        --------
        >>> import networkx as nx, netdesign as nd
        >>> axes = nd.tradeoff(nx.wheel_graph(4), None, 1, 0.999).plot()
        """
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
