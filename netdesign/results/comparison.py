"""`compare`: what changes from one design to another."""

from __future__ import annotations

from typing import Any

import networkx as nx

from netdesign.errors import counted
from netdesign.model.network import Network
from netdesign.results.design import Design
from netdesign.results.wording import cost_text
from zdd_core import InputError, InputTypeError


class Comparison:
    """What changes from one design to another, as `compare` gives it.

    It displays itself as a map in a notebook.

    Attributes
    ----------
    before, after : Design
        The two designs.
    added, removed, kept : set of links
        Those that only `after` has, those that only `before` has, and those of both.
    network : Network
        The sites and candidate links of both designs.

    Examples
    --------
    >>> import networkx as nx, netdesign as nd
    >>> ring = nx.cycle_graph(3)
    >>> nd.compare(nd.cheapest(ring, nd.AtLeast(3)), nd.cheapest(ring, nd.Forbid([(0, 1)]))).removed
    {(0, 1)}
    """

    def __init__(self, before: Design, after: Design) -> None:
        for design in (before, after):
            if not isinstance(design, Design):
                raise InputTypeError(f"a Design was expected, not {design!r:.80}")
        old, new = before.network, after.network
        if (old.directed, old.multi) != (new.directed, new.multi):
            kinds = " and a ".join(type(each.graph(())).__name__ for each in (old, new))
            raise InputError(f"the designs' links cannot be matched: they are of a {kinds}")
        self.before, self.after = before, after
        self.network = new if old is new else Network(nx.compose(old.graph(), new.graph()))
        was, now = (set(self.network.link_numbers(design)) for design in (before, after))
        self.kept = {link for link in after if self.network.link_number(link) in was}
        self.added = set(after) - self.kept
        self.removed = {link for link in before if self.network.link_number(link) not in now}

    def plot(self, ax: Any = None, **options: Any) -> Any:
        """Draw both designs on one map.

        Parameters
        ----------
        ax
        **options
            `title`, `hubs` and `labels`, as for `Design.plot`.

        Returns
        -------
        matplotlib axes

        Raises
        ------
        MissingPackageError

        Examples
        --------
        >>> import networkx as nx, netdesign as nd
        >>> axes = nd.compare(*nd.solve(nx.cycle_graph(3))[:2]).plot()
        """
        from netdesign.views.plotting import plot_comparison

        return plot_comparison(self, ax, **options)

    def __str__(self) -> str:
        changes = f"{len(self.removed):,} removed, {len(self.kept):,} kept"
        text, before, after = f"{counted(len(self.added), 'link')} added", self.before, self.after
        if None in (before.cost, after.cost) or before.weight != after.weight:
            return f"{text}, {changes}"
        return f"{text}, {changes}; cost {cost_text(before.cost)} to {cost_text(after.cost)}"

    def __repr__(self) -> str:
        return f"<Comparison: {self}>"

    def _repr_html_(self) -> str:
        from netdesign.views.display import comparison_html

        return comparison_html(self)


def compare(before: Design, after: Design) -> Comparison:
    """The links that change from one design to another, such as two scenarios or two phases.

    Parameters
    ----------
    before, after : Design
        Their graphs may differ in sites and links, which are matched by name.

    Returns
    -------
    Comparison
        With the sets `added`, `removed` and `kept`, and `plot()`.

    Raises
    ------
    InputError
        If only one of the graphs is directed, or only one is a multigraph.

    Examples
    --------
    >>> import networkx as nx, netdesign as nd
    >>> ring = nx.cycle_graph(3)
    >>> before, after = nd.cheapest(ring, nd.Forbid([(0, 1)])), nd.cheapest(ring, nd.AtLeast(3))
    >>> nd.compare(before, after)
    <Comparison: 1 link added, 0 removed, 2 kept; cost 2 to 3>
    """
    return Comparison(before, after)
