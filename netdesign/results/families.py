"""`Families`: write an equation, and get a design set."""

from __future__ import annotations

from netdesign.planning.families import Blocks
from netdesign.results.design_set import DesignSet
from zdd_core import Zdd


class Families(Blocks):
    """Building blocks for your own equations: families of link sets, each a `Zdd`.

    Item i of a family is the link `order[i]`. `designs` turns the result into a `DesignSet`.

    Parameters
    ----------
    graph, order

    Examples
    --------
    >>> import networkx as nx, netdesign as nd
    >>> families = nd.Families(nx.complete_graph(4))
    >>> families.designs(families.cycles() & families.at_most(3)).count()
    4
    """

    def designs(self, family: Zdd) -> DesignSet:
        """The family as a design set, ready for questions.

        Parameters
        ----------
        family : Zdd
            Over these items.

        Returns
        -------
        DesignSet

        Raises
        ------
        InputError
            If the family is over another number of items.

        Examples
        --------
        >>> import networkx as nx, netdesign as nd
        >>> F = nd.Families(nx.cycle_graph(3))
        >>> F.designs(F.paths(0, 1)).cheapest(1).links
        ((0, 1),)
        """
        return DesignSet(self._network, self._order, self._matching(family, self.n))
