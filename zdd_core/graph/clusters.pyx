"""A greedy hunt for sets of nodes that a fractional forest overloads."""

cimport cython

from zdd_core.runtime.platform cimport i64
from zdd_core.runtime.session cimport Owner


@cython.final
cdef class Clusters(Owner):
    """Clusters(loads, ends)

    A greedy hunt for sets of nodes that a fractional forest overloads. Use it inside a `limits`
    block.

    Parameters
    ----------
    loads : list of int
        Each node's load.
    ends : list of int
        The two nodes of each pair in turn.

    Examples
    --------
    >>> from zdd_core import Clusters, limits
    >>> with limits():
    ...     clusters = Clusters([3, 3], [0, 1])
    """

    cdef int n
    cdef i64* loads
    cdef int* starts     # by node, into `others` and `pairs`
    cdef int* others
    cdef int* pairs
    cdef const double[:] own
    cdef const double[:] shared
    cdef double* change  # by node: what the set's sum gains by having it
    cdef char* inside
    cdef char* known     # it is in `near`: the set's nodes and their neighbours
    cdef int* near
    cdef int* order
    cdef int count
    cdef double total
    cdef i64 load
    cdef i64 visits

    def __init__(self, list loads, list ends):
        cdef int place, n = len(loads)
        self.n, self.loads = n, <i64*>self.allocate(n * sizeof(i64))
        for place in range(n):
            self.loads[place] = loads[place]
        sides = sorted(range(len(ends)), key=ends.__getitem__)
        self.others = self.integers([ends[side ^ 1] for side in sides])
        self.pairs = self.integers([side >> 1 for side in sides])
        self.starts = <int*>self.filled((n + 1) * sizeof(int), 0)
        for place in ends:
            self.starts[place + 1] += 1
        for place in range(n):
            self.starts[place + 1] += self.starts[place]
        self.change = <double*>self.allocate(n * sizeof(double))
        self.inside, self.known = <char*>self.filled(n, 0), <char*>self.filled(n, 0)
        self.near, self.order = self.integers([0] * n), self.integers([0] * n)

    def short(self, const double[:] own, const double[:] shared, i64 times, i64 over, seeds,
              int largest, double margin):
        """short(own, shared, times, over, seeds, largest, margin)

        Find sets whose nodes' `own`, less the `shared` of the pairs within, is too little.

        Parameters
        ----------
        own, shared : array of float
            A value for each node, and one for each pair.
        times, over : int
            A set needs its load × times / over, rounded up and at least 1.
        seeds : list of int
            The nodes to grow sets from.
        largest : int
            The most nodes of a set.
        margin : float
            Keep only the sets that lack more than this.

        Returns
        -------
        dict
            From each set, as a tuple of nodes, to what it lacks.

        Examples
        --------
        >>> from zdd_core import Clusters, limits
        >>> from array import array
        >>> with limits():
        ...     Clusters([3, 3], [0, 1]).short(array("d", [1, 1]), array("d", [1]), 1, 4, [0], 2, 0)
        {(0, 1): 1.0}
        """
        cdef Owner scratch = Owner()
        cdef int seed, place
        cdef double lack
        self.own, self.shared, found = own, shared, {}
        for seed in seeds:
            with nogil:
                lack = self.grow(seed, times, over, largest)
            if lack > margin:
                members = [self.near[i] for i in range(self.count) if self.inside[self.near[i]]]
                found[tuple(sorted(members))] = lack
            for place in range(self.count):
                self.inside[self.near[place]] = self.known[self.near[place]] = False
            scratch.session.spend(self.visits // 20)
        return found

    cdef inline void meet(self, int node) noexcept nogil:
        if not self.known[node]:
            self.known[node], self.near[self.count], self.change[node] = 1, node, self.own[node]
            self.count += 1

    cdef void toggle(self, int node) noexcept nogil:
        cdef int place, sign = -1 if self.inside[node] else 1
        self.inside[node] = sign > 0
        self.total += sign * self.change[node]
        self.load += sign * self.loads[node]
        self.visits += 4 + 2 * (self.starts[node + 1] - self.starts[node])
        for place in range(self.starts[node], self.starts[node + 1]):
            self.meet(self.others[place])
            self.change[self.others[place]] -= sign * self.shared[self.pairs[place]]

    cdef double grow(self, int seed, i64 times, i64 over, int largest) noexcept nogil:
        """Take the node that adds least, again and again; go back to the best set, and mend it."""
        cdef int place, node = seed, other, sign, size = 0, kept = 0, first = 0
        cdef double best = -1e300, least, score, rate = <double>times / over
        self.count, self.total, self.load, self.visits = 0, 0, 0, 0
        self.meet(seed)
        while node >= 0 and size < largest:
            self.toggle(node)
            self.order[size] = node
            size += 1
            if needed(self.load, times, over) - self.total > best + 1e-6:
                best, kept = needed(self.load, times, over) - self.total, size
            node, least = -1, 1e300
            self.visits += self.count - first
            for place in range(first, self.count):
                other = self.near[place]
                if self.inside[other]:  # these gather at the front, out of the way
                    self.near[place], self.near[first] = self.near[first], other
                    first += 1
                elif self.change[other] - rate * self.loads[other] < least:
                    node, least = other, self.change[other] - rate * self.loads[other]
        for place in range(kept, size):
            self.toggle(self.order[place])
        while True:
            node = -1
            self.visits += 4 * self.count
            for place in range(self.count):
                other = self.near[place]
                sign = -1 if self.inside[other] else 1
                score = needed(self.load + sign * self.loads[other], times, over) - self.total
                if score - sign * self.change[other] > best + 1e-6 and kept + sign:
                    node, best = other, score - sign * self.change[other]
            if node < 0:
                return best
            kept += -1 if self.inside[node] else 1
            self.toggle(node)


cdef inline i64 needed(i64 load, i64 times, i64 over) noexcept nogil:
    return max(1, (load * times + over - 1) // over)
