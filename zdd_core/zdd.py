"""`Zdd`: an immutable family of sets, its algebra and its queries."""

from __future__ import annotations

import math
import operator
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, TypeVar

from zdd_core import text
from zdd_core.algebra import assemble
from zdd_core.algebra.budget import within_budget
from zdd_core.algebra.dumping import dump
from zdd_core.algebra.nodes import Nodes, checked_nodes
from zdd_core.algebra.rules import Operation, evaluate
from zdd_core.checks import item_count, sorted_items, whole_number
from zdd_core.control import checkpoint, limits, polled
from zdd_core.errors import InputError, InputTypeError, RankError
from zdd_core.layered import convert, frontier, product
from zdd_core.layered.layers import Layers
from zdd_core.sampling import random_ranks
from zdd_core.specs.counting import CountSpec, CubeSpec
from zdd_core.sweeps.costs import Costs
from zdd_core.sweeps.counts import Counts, universal_items
from zdd_core.weights import Number, exact, scaled

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

Label = TypeVar("Label")
_TABLES = {
    Operation.UNION: product.OR,
    Operation.INTERSECTION: product.AND,
    Operation.DIFFERENCE: product.AND_NOT,
    Operation.SYMMETRIC_DIFFERENCE: product.XOR,
}


class Zdd:
    """An immutable family of sets over items 0 … n−1, as a zero-suppressed decision diagram.

    Make one with `from_sets` and its like. As with a set, use `in`, iteration, `&`, `|`, `-`, `^`,
    `~`, `==` and `<=`. Members are frozensets, and `family[i]` is the one at a rank. Item 0 is at
    the top of the diagram. Operands over different numbers of items raise `InputError`, and any
    operation raises `LimitError` past the `limits` in force.

    Examples
    --------
    >>> from zdd_core import Zdd
    >>> pairs = Zdd.from_sets([{0, 1}, {1, 2}], 3)
    >>> [sorted(member) for member in pairs.upward() - pairs]
    [[0, 1, 2]]
    """

    __slots__ = ("_count", "_nodes", "_ranks")

    def __init__(self, nodes: Nodes) -> None:
        if not isinstance(nodes, Nodes):
            raise InputTypeError(f"a Zdd is made by Zdd.from_sets and its like, not from {nodes!r}")
        self._nodes = nodes
        self._count: int | None = None
        self._ranks: Counts | None = None

    # Making

    @classmethod
    def from_sets(cls, sets: Iterable[Iterable[int]], n: int) -> Zdd:
        """The family of the listed sets.

        Parameters
        ----------
        sets : list of sets of int
            The members.
        n : int
            The number of items.

        Returns
        -------
        Zdd

        Raises
        ------
        InputError
            If an item is not from 0 to n − 1.

        Examples
        --------
        >>> from zdd_core import Zdd
        >>> Zdd.from_sets([{0, 1}, {2}], 3).count()
        2
        """
        n = item_count(n)
        members = sorted(sorted_items(member, n) for member in polled(sets))
        with limits():
            return cls(assemble.from_sets(members, n))

    @classmethod
    def empty(cls, n: int) -> Zdd:
        """The family with no members.

        Parameters
        ----------
        n : int
            The number of items.

        Returns
        -------
        Zdd

        Examples
        --------
        >>> from zdd_core import Zdd
        >>> Zdd.empty(3).count()
        0
        """
        return cls.from_sets([], n)

    @classmethod
    def power_set(cls, n: int) -> Zdd:
        """The family of all sets.

        Parameters
        ----------
        n : int
            The number of items.

        Returns
        -------
        Zdd

        Examples
        --------
        >>> from zdd_core import Zdd
        >>> Zdd.power_set(3).count()
        8
        """
        with limits():
            return _from_layers(Layers(True), item_count(n))

    @classmethod
    def at_most(cls, k: int, n: int) -> Zdd:
        """All sets of at most k items.

        Parameters
        ----------
        k : int
            The most items of a member.
        n : int
            The number of items.

        Returns
        -------
        Zdd

        Examples
        --------
        >>> from zdd_core import Zdd
        >>> Zdd.at_most(1, 3).count()
        4
        """
        k, n = whole_number(k, "k"), item_count(n)
        with limits():
            return _from_layers(frontier.build([CountSpec(list(range(n)), 0, k)])[0], n)

    @classmethod
    def from_buffer(cls, n: int, root: int, levels: Iterable[Sequence[int]], buffer: Any) -> Zdd:
        """Rebuild a family from its raw nodes, each of which is checked.

        Parameters
        ----------
        n, root, levels, buffer
            The properties of those names.

        Returns
        -------
        Zdd

        Raises
        ------
        InputError
            If they are no valid diagram.

        Examples
        --------
        >>> from zdd_core import Zdd
        >>> a = Zdd.at_most(1, 3)
        >>> Zdd.from_buffer(a.n, a.root, a.levels, a.buffer) == a
        True
        """
        shape = [(whole_number(item, "an item"), whole_number(w, "a width")) for item, w in levels]
        with limits():
            return cls(checked_nodes(item_count(n), whole_number(root, "the root"), shape, buffer))

    @classmethod
    def loads(cls, dump: str, n: int | None = None) -> Zdd:
        """Read Graphillion's dump of a family. Its variable v is item v − 1.

        Parameters
        ----------
        dump : str
            The text.
        n : int, optional
            The number of items. By default, up to the last one that is used.

        Returns
        -------
        Zdd

        Raises
        ------
        InputError
            If the text is no such dump.

        Examples
        --------
        >>> from zdd_core import Zdd
        >>> Zdd.loads(Zdd.at_most(1, 3).dumps()).count()
        4
        """
        rows, root, n = text.parse_dump(dump, n)
        with limits():
            return cls(assemble.from_rows(rows, root, n))

    # Looking

    @property
    def n(self) -> int:
        """The number of items."""
        return self._nodes.n

    @property
    def node_count(self) -> int:
        """The number of nodes, the two terminals aside."""
        return self._nodes.size - 2

    @property
    def root(self) -> int:
        """The top node. Node 0 is the empty family, and node 1 holds only the empty set.

        Children come before their parents.
        """
        return self._nodes.root

    @property
    def levels(self) -> list[tuple[int, int]]:
        """(item, number of nodes) for each item that has nodes, from node 2 up."""
        return self._nodes.levels

    @property
    def buffer(self) -> memoryview:
        """`low` then `high`, as read-only bytes."""
        return memoryview(self._nodes)

    @property
    def low(self) -> NDArray[np.uint32]:
        """Each node's child for the sets without its item."""
        import numpy as np

        return np.frombuffer(self.buffer, np.uint32)[: self._nodes.size]

    @property
    def high(self) -> NDArray[np.uint32]:
        """Each node's child for the sets with its item."""
        import numpy as np

        return np.frombuffer(self.buffer, np.uint32)[self._nodes.size :]

    @property
    def item(self) -> NDArray[np.int32]:
        """Each node's item; n for the terminals."""
        import numpy as np

        items, widths = zip((self.n, 2), *self.levels, strict=True)
        array = np.repeat(np.array(items, np.int32), widths)
        array.flags.writeable = False
        return array

    def dumps(self) -> str:
        """Graphillion's dump of the family.

        Returns
        -------
        str

        Examples
        --------
        >>> from zdd_core import Zdd
        >>> Zdd.from_sets([{0}], 1).dumps().splitlines()
        ['2 1 B T', '.']
        """
        with limits():
            return dump(self._nodes)

    def to_dot(self, labels: Sequence[object] | None = None) -> str:
        """The diagram in Graphviz's DOT language; dashed arcs leave the item out.

        Parameters
        ----------
        labels : list, optional
            A name for each item.

        Returns
        -------
        str

        Examples
        --------
        >>> from zdd_core import Zdd
        >>> Zdd.at_most(1, 2).to_dot(["a", "b"]).startswith("digraph")
        True
        """
        columns = (array[2:].tolist() for array in (self.item, self.low, self.high))
        return text.dot(zip(*columns, strict=True), self.root, self._labels(labels))

    def __bool__(self) -> bool:
        return self.root != 0

    def __contains__(self, member: Iterable[int]) -> bool:
        try:
            return self._nodes.contains(sorted_items(member, self.n))
        except (InputError, InputTypeError):
            return False

    def __iter__(self) -> Iterator[frozenset[int]]:
        return map(frozenset, self._nodes.members())

    def __eq__(self, other: object) -> bool:
        return self._nodes.equals(other._nodes) if isinstance(other, Zdd) else NotImplemented

    def __hash__(self) -> int:
        return self._nodes.digest()

    def __le__(self, other: Zdd) -> bool:
        return not self - other

    def __lt__(self, other: Zdd) -> bool:
        return self <= other and self != other

    def __sizeof__(self) -> int:
        return self.buffer.nbytes

    def __repr__(self) -> str:
        return f"<Zdd over {self.n} items, {self.node_count:,} nodes>"

    def __reduce_ex__(self, protocol: Any) -> tuple[Any, ...]:
        from pickle import PickleBuffer

        data = PickleBuffer(self.buffer) if protocol >= 5 else self.buffer.tobytes()
        return Zdd.from_buffer, (self.n, self.root, self.levels, data)

    # Algebra

    def __or__(self, other: Zdd) -> Zdd:
        return self._combine(Operation.UNION, other)

    def __and__(self, other: Zdd) -> Zdd:
        return self._combine(Operation.INTERSECTION, other)

    def __sub__(self, other: Zdd) -> Zdd:
        return self._combine(Operation.DIFFERENCE, other)

    def __xor__(self, other: Zdd) -> Zdd:
        return self._combine(Operation.SYMMETRIC_DIFFERENCE, other)

    def __invert__(self) -> Zdd:
        return Zdd.power_set(self.n) - self

    def join(self, other: Zdd) -> Zdd:
        """A ∪ B for every member A of this family and B of the other.

        Parameters
        ----------
        other

        Returns
        -------
        Zdd

        Examples
        --------
        >>> from zdd_core import Zdd
        >>> a, b = Zdd.from_sets([{0, 1}, {2}], 3), Zdd.from_sets([{1}], 3)
        >>> sorted(map(sorted, a.join(b)))
        [[0, 1], [1, 2]]
        """
        return self._apply(Operation.JOIN, other)

    def disjoint_join(self, other: Zdd) -> Zdd:
        """A ∪ B for every A and B with no item in common.

        Parameters
        ----------
        other

        Returns
        -------
        Zdd

        Examples
        --------
        >>> from zdd_core import Zdd
        >>> a, b = Zdd.from_sets([{0, 1}, {2}], 3), Zdd.from_sets([{1}], 3)
        >>> sorted(map(sorted, a.disjoint_join(b)))
        [[1, 2]]
        """
        return self._apply(Operation.DISJOINT_JOIN, other)

    def meet(self, other: Zdd) -> Zdd:
        """A ∩ B for every member A of this family and B of the other.

        Parameters
        ----------
        other

        Returns
        -------
        Zdd

        Examples
        --------
        >>> from zdd_core import Zdd
        >>> a, b = Zdd.from_sets([{0, 1}, {2}], 3), Zdd.from_sets([{1}], 3)
        >>> sorted(map(sorted, a.meet(b)))
        [[], [1]]
        """
        return self._apply(Operation.MEET, other)

    def subtract_each(self, other: Zdd) -> Zdd:
        """A ∖ B for every A and B: the division of Suzuki, Ishihata and Minato's paper.

        Parameters
        ----------
        other

        Returns
        -------
        Zdd

        Examples
        --------
        >>> from zdd_core import Zdd
        >>> a, b = Zdd.from_sets([{0, 1}, {2}], 3), Zdd.from_sets([{1}], 3)
        >>> sorted(map(sorted, a.subtract_each(b)))
        [[0], [2]]
        """
        return self._apply(Operation.SUBTRACT_EACH, other)

    def restrict(self, other: Zdd) -> Zdd:
        """The members that contain a member of the other.

        Parameters
        ----------
        other

        Returns
        -------
        Zdd

        Examples
        --------
        >>> from zdd_core import Zdd
        >>> a, b = Zdd.from_sets([{0, 1}, {2}], 3), Zdd.from_sets([{1}], 3)
        >>> sorted(map(sorted, a.restrict(b)))
        [[0, 1]]
        """
        with limits():
            # Only the other's minimal members matter; finding them pays if it is the sparser.
            sparser = self._matching(other).count() < self.count()
            return self._apply(Operation.RESTRICT, other.minimal() if sparser else other)

    def permit(self, other: Zdd) -> Zdd:
        """The members that lie inside a member of the other.

        Parameters
        ----------
        other

        Returns
        -------
        Zdd

        Examples
        --------
        >>> from zdd_core import Zdd
        >>> list(Zdd.from_sets([{0, 1}, {2}], 3).permit(Zdd.from_sets([{1, 2}], 3)))
        [frozenset({2})]
        """
        with limits():
            if self._matching(other).node_count < self.node_count:
                return self._apply(Operation.PERMIT, other)
            # This way builds only parts of this family, never unions within the larger other.
            return self - self._apply(Operation.NON_SUBSETS, other)

    def quotient(self, other: Zdd) -> Zdd:
        """Minato's quotient: the sets Q that, for every B, miss B and have Q ∪ B as a member.

        Parameters
        ----------
        other

        Returns
        -------
        Zdd

        Raises
        ------
        InputError
            If the other family is empty.

        Examples
        --------
        >>> from zdd_core import Zdd
        >>> list(Zdd.from_sets([{0, 1}, {2}], 3).quotient(Zdd.from_sets([{1}], 3)))
        [frozenset({0})]
        """
        if not self._matching(other):
            raise InputError("the quotient by the empty family is not defined")
        return self._apply(Operation.QUOTIENT, other)

    def remainder(self, other: Zdd) -> Zdd:
        """Minato's remainder: the members outside `other.join(self.quotient(other))`.

        Parameters
        ----------
        other

        Returns
        -------
        Zdd

        Examples
        --------
        >>> from zdd_core import Zdd
        >>> a, b = Zdd.from_sets([{0, 1}, {2}], 3), Zdd.from_sets([{1}], 3)
        >>> sorted(map(sorted, a.remainder(b)))
        [[2]]
        """
        return self._apply(Operation.REMAINDER, other) if self._matching(other) else self

    def minimal(self) -> Zdd:
        """The members that contain no other member.

        Returns
        -------
        Zdd

        Examples
        --------
        >>> from zdd_core import Zdd
        >>> sorted(map(sorted, Zdd.from_sets([{0}, {0, 1}], 3).minimal()))
        [[0]]
        """
        return self._transform(Operation.MINIMAL)

    def maximal(self) -> Zdd:
        """The members that lie inside no other member.

        Returns
        -------
        Zdd

        Examples
        --------
        >>> from zdd_core import Zdd
        >>> sorted(map(sorted, Zdd.from_sets([{0}, {0, 1}], 3).maximal()))
        [[0, 1]]
        """
        return self._transform(Operation.MAXIMAL)

    def upward(self) -> Zdd:
        """All sets that contain a member.

        Returns
        -------
        Zdd

        Examples
        --------
        >>> from zdd_core import Zdd
        >>> sorted(map(sorted, Zdd.from_sets([{0}, {0, 1}], 3).upward()))
        [[0], [0, 1], [0, 1, 2], [0, 2]]
        """
        return self._transform(Operation.UPWARD)

    def hitting_sets(self) -> Zdd:
        """All sets that share an item with every member; `.minimal()` gives the minimal ones.

        Returns
        -------
        Zdd

        Examples
        --------
        >>> from zdd_core import Zdd
        >>> list(Zdd.from_sets([{0, 1}, {1, 2}], 3).hitting_sets().with_size(1, 1))
        [frozenset({1})]
        """
        return self._transform(Operation.HITTING_SETS)

    def complements(self) -> Zdd:
        """For each member, the items that it lacks.

        Returns
        -------
        Zdd

        Examples
        --------
        >>> from zdd_core import Zdd
        >>> sorted(map(sorted, Zdd.from_sets([{0}, {0, 1}], 3).complements()))
        [[1, 2], [2]]
        """
        return self._transform(Operation.COMPLEMENTS)

    def add_one(self) -> Zdd:
        """Each member with any one further item.

        Returns
        -------
        Zdd

        Examples
        --------
        >>> from zdd_core import Zdd
        >>> sorted(map(sorted, Zdd.from_sets([{0}, {0, 1}], 3).add_one()))
        [[0, 1], [0, 1, 2], [0, 2]]
        """
        return self._transform(Operation.ONE_ADDED)

    def remove_one(self) -> Zdd:
        """Each member without any one of its items.

        Returns
        -------
        Zdd

        Examples
        --------
        >>> from zdd_core import Zdd
        >>> sorted(map(sorted, Zdd.from_sets([{0}, {0, 1}], 3).remove_one()))
        [[], [0], [1]]
        """
        return self._transform(Operation.ONE_REMOVED)

    def swap_one(self) -> Zdd:
        """Each member with any one of its items replaced by one that it lacks.

        Returns
        -------
        Zdd

        Examples
        --------
        >>> from zdd_core import Zdd
        >>> sorted(map(sorted, Zdd.from_sets([{0}, {0, 1}], 3).swap_one()))
        [[0, 2], [1], [1, 2], [2]]
        """
        return self._transform(Operation.ONE_SWAPPED)

    # Filters and renaming

    def with_size(self, least: int = 0, most: int | None = None) -> Zdd:
        """The members with between `least` and `most` items.

        Parameters
        ----------
        least, most : int, optional
            The bounds, both included.

        Returns
        -------
        Zdd

        Examples
        --------
        >>> from zdd_core import Zdd
        >>> Zdd.power_set(4).with_size(2, 2).count()
        6
        """
        least = whole_number(least, "least")
        most = self.n if most is None else whole_number(most, "most")
        with limits():
            layers = self._layers()
            if layers is None:
                return self.within([1] * self.n, most).within([-1] * self.n, -least)
            return self._filter(layers, CountSpec(list(range(self.n)), least, most))

    def including(self, *items: int) -> Zdd:
        """The members that hold all of these items.

        Parameters
        ----------
        *items : int
            Each from 0 to n − 1.

        Returns
        -------
        Zdd

        Examples
        --------
        >>> from zdd_core import Zdd
        >>> sorted(map(sorted, Zdd.power_set(3).including(0, 1)))
        [[0, 1], [0, 1, 2]]
        """
        return self._fixing(items, True)

    def excluding(self, *items: int) -> Zdd:
        """The members that hold none of these items.

        Parameters
        ----------
        *items : int
            Each from 0 to n − 1.

        Returns
        -------
        Zdd

        Examples
        --------
        >>> from zdd_core import Zdd
        >>> sorted(map(sorted, Zdd.power_set(3).excluding(0, 1)))
        [[], [2]]
        """
        return self._fixing(items, False)

    def within(self, weights: Sequence[Number], limit: Number) -> Zdd:
        """The members whose weights add up to `limit` or less, floats taken as they print.

        Parameters
        ----------
        weights : list of numbers
            One for each item.
        limit : number
            The greatest sum.

        Returns
        -------
        Zdd

        Examples
        --------
        >>> from zdd_core import Zdd
        >>> list(Zdd.power_set(3).within([0.1, 0.2, 0.4], 0.3).maximal())
        [frozenset({0, 1})]
        """
        integers, scale = scaled(self._per_item(weights, "weights"))
        bound = math.floor(exact(limit, "the limit") * scale)
        with limits():
            return Zdd(within_budget(self._nodes, integers, bound))

    def renamed(self, names: Sequence[int], n: int | None = None) -> Zdd:
        """The same family with other numbers for its items.

        Parameters
        ----------
        names : list of int
            Item i becomes `names[i]`. Names that keep the order cost a copy. Any others rebuild the
            diagram, which may grow.
        n : int, optional
            The new number of items. By default, the same.

        Returns
        -------
        Zdd

        Raises
        ------
        InputError
            If two items get one name, or a name is out of range.

        Examples
        --------
        >>> from zdd_core import Zdd
        >>> list(Zdd.from_sets([{0}], 2).renamed([4, 1], 5))
        [frozenset({4})]
        """
        n = self.n if n is None else item_count(n)
        ascending = sorted_items(self._per_item(names, "names"), n)
        if len(ascending) != self.n:
            raise InputError("two items were given the same name")
        with limits():
            nodes = self._nodes
            if ascending != list(names):
                nodes = assemble.reorder(nodes, sorted(range(self.n), key=names.__getitem__))
            return Zdd(assemble.relabel(nodes, ascending, n))

    def projected(self, items: Iterable[int]) -> Zdd:
        """Each member cut down to some of the items.

        Parameters
        ----------
        items : list of int
            Those to keep. They are renumbered 0, 1, … in ascending order.

        Returns
        -------
        Zdd

        Examples
        --------
        >>> from zdd_core import Zdd
        >>> list(Zdd.from_sets([{0, 2}], 3).projected([1, 2]))
        [frozenset({1})]
        """
        kept = sorted_items(items, self.n)
        with limits():
            family = self
            if not set(kept).issuperset(self.used_items()):
                family = self.meet(Zdd.from_sets([kept], self.n))
            names = [bisect_left(kept, item) for item in range(self.n)]
            return Zdd(assemble.relabel(family._nodes, names, len(kept)))

    # Queries

    def count(self) -> int:
        """The number of members, exactly.

        Returns
        -------
        int

        Examples
        --------
        >>> from zdd_core import Zdd
        >>> Zdd.power_set(70).count()
        1180591620717411303424
        """
        if self._count is None:
            with limits():
                self._count = (self._ranks or Counts(self._nodes)).totals()[0]
        return self._count

    def count_by_size(self) -> dict[int, int]:
        """The number of members of each size that occurs.

        Returns
        -------
        dict
            From a size to a number of members.

        Examples
        --------
        >>> from zdd_core import Zdd
        >>> Zdd.power_set(2).count_by_size()
        {0: 1, 1: 2, 2: 1}
        """
        with limits():
            totals = Counts(self._nodes, by_size=True).totals()
        return {size: count for size, count in totals.items() if count}

    def __getitem__(self, rank: int) -> frozenset[int]:
        """The member that iteration gives at this place."""
        return frozenset(self.members_at([rank], range(self.n))[0])

    def members_at(self, ranks: Iterable[int], labels: Sequence[Label]) -> list[tuple[Label, ...]]:
        """The members at some places in the order of iteration.

        Parameters
        ----------
        ranks : list of int
            The places. A negative one counts from the end.
        labels : list
            A name for each item.

        Returns
        -------
        list of tuple
            Each member, as its items' labels.

        Raises
        ------
        RankError
            If a rank is out of range.

        Examples
        --------
        >>> from zdd_core import Zdd
        >>> Zdd.from_sets([{0, 2}], 3).members_at([0], "abc")
        [('a', 'c')]
        """
        with limits():
            table, count = self._rank_table(), self.count()
            places = []
            for rank in ranks:
                if not hasattr(rank, "__index__"):
                    raise InputTypeError(f"a rank must be a whole number, not {rank!r}")
                if not -count <= operator.index(rank) < count:
                    raise RankError(f"rank {rank} is out of range")
                checkpoint()
                places.append(operator.index(rank) % count)
            return table.members_at(places, self._per_item(labels, "labels"))

    def sample(self, n: int, seed: Any = None) -> list[frozenset[int]]:
        """Draw members exactly uniformly and independently.

        Parameters
        ----------
        n : int
            How many.
        seed : number or str, optional
            The same seed gives the same members.

        Returns
        -------
        list of frozenset

        Raises
        ------
        InputError
            If the family is empty.

        Examples
        --------
        >>> from zdd_core import Zdd
        >>> len(Zdd.power_set(70).sample(3, seed=1))
        3
        """
        ranks = random_ranks(self.count(), n, seed)
        return list(map(frozenset, self.members_at(ranks, range(self.n))))

    def frequencies(self) -> list[float]:
        """For each item, the share of the members that hold it.

        Returns
        -------
        list of float

        Examples
        --------
        >>> from zdd_core import Zdd
        >>> Zdd.from_sets([{0}, {0, 1}], 3).frequencies()
        [1.0, 0.5, 0.0]
        """
        with limits():
            shares = (self._ranks or Counts(self._nodes, keep=True)).frequencies()
            universal = set(self.universal_items())
        return [1.0 if item in universal else min(share, 1.0) for item, share in enumerate(shares)]

    def used_items(self) -> list[int]:
        """The items that some member holds.

        Returns
        -------
        list of int

        Examples
        --------
        >>> from zdd_core import Zdd
        >>> Zdd.from_sets([{0}, {0, 1}], 3).used_items()
        [0, 1]
        """
        return [item for item, _ in reversed(self.levels)]

    def universal_items(self) -> list[int]:
        """The items that every member holds; none for the empty family.

        Returns
        -------
        list of int

        Examples
        --------
        >>> from zdd_core import Zdd
        >>> Zdd.from_sets([{0}, {0, 1}], 3).universal_items()
        [0]
        """
        with limits():
            return universal_items(self._nodes)

    def by_cost(self, weights: Sequence[int]) -> Iterator[tuple[int, list[int]]]:
        """Every member, cheapest first. Each is found only when you ask for it.

        Parameters
        ----------
        weights : list of int
            One for each item. `scaled` makes whole numbers of others.

        Returns
        -------
        iterator of (int, list of int)
            Each member's cost and items.

        Raises
        ------
        InputError
            If a weight is not whole.

        Examples
        --------
        >>> from zdd_core import Zdd
        >>> list(Zdd.at_most(1, 2).by_cost([5, 3]))
        [(0, []), (3, [1]), (5, [0])]
        """
        costs = self._costs(weights)
        return costs.ascending() if self else iter(())

    def costs_by_item(self, weights: Sequence[int]) -> list[tuple[int | None, int | None]]:
        """For each item, the least cost of a member with it and of one without it.

        Parameters
        ----------
        weights : list of int
            One for each item.

        Returns
        -------
        list of (int, int)
            None stands where there is no such member.

        Examples
        --------
        >>> from zdd_core import Zdd
        >>> Zdd.from_sets([{0}, {0, 1}], 2).costs_by_item([5, 3])
        [(5, None), (8, 5)]
        """
        with limits():
            return self._costs(weights).by_item() if self else [(None, None)] * self.n

    def _costs(self, weights: Sequence[int]) -> Costs:
        integers, scale = scaled(self._per_item(weights, "weights"))
        if scale != 1:
            raise InputError("the weights must be whole numbers; zdd_core.scaled makes them so")
        with limits():
            return Costs(self._nodes, integers)

    def _rank_table(self) -> Counts:
        if self._ranks is None:
            with limits():
                self._ranks = Counts(self._nodes, keep=True)
        return self._ranks

    def _per_item(self, values: Sequence[Label], name: str) -> Sequence[Label]:
        if len(values) != self.n:
            raise InputError(f"{len(values)} {name} were given for {self.n} items")
        return values

    def _labels(self, labels: Sequence[object] | None) -> Sequence[object]:
        return range(self.n) if labels is None else self._per_item(labels, "labels")

    def _matching(self, other: Zdd) -> Zdd:
        if not isinstance(other, Zdd):
            raise InputTypeError(f"the operand must be a Zdd, not {other!r}")
        if other.n != self.n:
            raise InputError(f"the operands are over different items: {self.n} and {other.n}")
        return other

    def _apply(self, operation: Operation, other: Zdd) -> Zdd:
        with limits():
            return Zdd(evaluate(operation, self._nodes, self._matching(other)._nodes))

    def _transform(self, operation: Operation) -> Zdd:
        with limits():
            return Zdd(evaluate(operation, self._nodes))

    def _layers(self) -> Layers | None:
        """The layered form, unless so many levels are skipped that recursion is cheaper."""
        return convert.to_layers(self._nodes, range(self.n), 6 * self.node_count)

    def _combine(self, operation: Operation, other: Zdd) -> Zdd:
        self._matching(other)
        with limits():
            first = self._layers()
            second = None if first is None else other._layers()
            if first is None or second is None:
                return self._apply(operation, other)
            (result,) = product.combine(_TABLES[operation], [(first, second)])
            del first, second
            return _from_layers(result, self.n)

    def _filter(self, layers: Layers, spec: frontier.Spec) -> Zdd:
        (result,) = product.combine(product.AND, [(layers, frontier.build([spec])[0])])
        return _from_layers(result, self.n)

    def _fixing(self, items: Iterable[int], present: bool) -> Zdd:
        chosen = sorted_items(items, self.n)
        with limits():
            layers = self._layers()
            if layers is not None:
                return self._filter(layers, CubeSpec(dict.fromkeys(chosen, present)))
            if present:
                return self.restrict(Zdd.from_sets([chosen], self.n))
            singles = Zdd.from_sets([[item] for item in chosen], self.n)
            return self._apply(Operation.NON_SUPERSETS, singles)


def _from_layers(layers: Layers, n: int) -> Zdd:
    nodes = convert.to_nodes(layers, range(n), True)
    assert nodes is not None
    return Zdd(nodes)
