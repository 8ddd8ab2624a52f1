"""`Families`: write an equation, and get a design set."""

from netdesign.planning.families import Blocks
from netdesign.results.design_set import DesignSet
from zdd_core import Zdd


class Families(Blocks):
    """Families of link sets as `Zdd`s whose item i is `order[i]`.

    >>> import networkx as nx
    >>> families = Families(nx.complete_graph(4))
    >>> families.designs(families.cycles() & families.at_most(3)).count()
    4
    """

    def designs(self, family: Zdd) -> DesignSet:
        """The family as a design set, ready for questions."""
        return DesignSet(self._network, self._order, self._matching(family, self.n))
