"""Checks of one pass over a design: its blocks, and the shape and loads of its pieces."""

cimport cython

from zdd_core.local.sketch cimport Net, Side, Sketch, Term, built

cdef double MISSHAPEN = 1e6  # no saving makes up for it


@cython.final
cdef class Blocks(Term):
    """Each terminal has two paths to the hubs that share no link or, `by_vertex`, no node. With
    `distinct` they end at different hubs. The graph is undirected."""

    cdef char* terminal
    cdef char* hub
    cdef int* hubs
    cdef int hub_count
    cdef int wanted
    cdef bint by_vertex
    cdef bint distinct
    cdef public bint optional  # a terminal with no link needs no paths
    cdef int* entered  # a node's place in the search; the hubs' common root has 0
    cdef int* low
    cdef int* parent
    cdef int* via
    cdef int* next
    cdef char* good

    def __init__(self, Sketch sketch, terminals, hubs, bint by_vertex, bint distinct):
        super().__init__(sketch)
        terminals = set(terminals).difference(hubs)
        self.terminal, self.hub = self.marks(terminals), self.marks(hubs)
        self.hubs, self.hub_count, self.wanted = self.integers(hubs), len(hubs), len(terminals)
        self.by_vertex, self.distinct, self.good = by_vertex, distinct, self.marks(())
        self.entered = <int*>self.allocate(5 * self.net.n * sizeof(int))
        self.low, self.parent = self.entered + self.net.n, self.entered + 2 * self.net.n
        self.via, self.next = self.entered + 3 * self.net.n, self.entered + 4 * self.net.n

    cdef double violation(self, double most) noexcept nogil:
        cdef Net* net = self.net
        cdef int place, node, above, count = 0, lacking = self.wanted
        cdef Side* sides
        net.clock += 1
        for place in range(0 if self.distinct else self.hub_count):
            net.seen[self.hubs[place]], self.entered[self.hubs[place]] = net.clock, 0
        for place in range(self.hub_count):
            node = self.hubs[place]
            if self.distinct:
                count = self.explore(node, -1, count)
                continue
            sides = built(net, node)
            for above in range(net.degree[node]):
                count = self.explore(sides[above].other, sides[above].arc >> 1, count)
        for place in range(count):
            node = net.queue[place]
            above = self.parent[node]
            if above < 0:
                self.good[node] = self.low[node] == 0
            else:
                self.good[node] = self.good[above] and (
                    self.low[node] < self.entered[above if self.by_vertex else node]
                )
            lacking -= self.good[node] and self.terminal[node]
        for place in range(net.n if self.optional else 0):
            if self.terminal[place] and not net.degree[place]:
                lacking -= 1
        return lacking

    cdef int explore(self, int node, int link, int count) noexcept nogil:
        """Hopcroft and Tarjan's search, from a node next to the root."""
        cdef Net* net = self.net
        cdef int above = -1
        cdef Side side
        if net.seen[node] == net.clock:
            return count
        while True:
            if net.seen[node] != net.clock:
                net.seen[node], net.queue[count] = net.clock, node
                count += 1
                net.visits += 3 + 2 * net.degree[node]
                self.entered[node], self.parent[node], self.via[node] = count, above, link
                self.low[node] = 0 if self.hub[node] and above >= 0 else count
                self.next[node] = 0
            if self.next[node] < net.degree[node]:
                side = net.sides[net.starts[node] + self.next[node]]
                self.next[node] += 1
                if net.seen[side.other] != net.clock:
                    above, link, node = node, side.arc >> 1, side.other
                elif side.arc >> 1 != self.via[node]:
                    self.low[node] = min(self.low[node], self.entered[side.other])
            elif self.parent[node] < 0:
                return count
            else:
                above = self.parent[node]
                self.low[above] = min(self.low[above], self.low[node])
                node = above


@cython.final
cdef class Pieces(Term):
    """The design's links and the terminals hang together, whatever their direction: from the
    `roots`, or as one piece if there are none, or as `parts` pieces (-1: any number) if that is
    not 0. With `acyclic`, they are trees with one root each.

    The loads of each piece are from `least` to `most`, and those of each branch of a root at most
    `branch`.
    """

    cdef int* roots
    cdef int root_count
    cdef char* terminal
    cdef int terminals
    cdef int parts
    cdef bint acyclic
    cdef double* loads
    cdef double least
    cdef double most
    cdef double branch
    cdef double unit
    cdef double* below  # by node: the load of its subtree
    cdef int* parent

    def __init__(self, Sketch sketch, roots, terminals, *, int parts=0, bint acyclic=False,
                 loads=None, double least=-1e300, double most=1e300,
                 double branch=1e300):
        super().__init__(sketch)
        self.roots, self.root_count = self.integers(roots), len(roots)
        self.terminal, self.terminals = self.marks(terminals), len(set(terminals))
        self.parts, self.acyclic = parts, acyclic
        self.least, self.most, self.branch = least, most, branch
        self.parent = <int*>self.allocate(self.net.n * sizeof(int))
        if loads:
            self.loads, self.below = self.reals(loads), self.reals(loads)
            self.unit = sum(map(abs, loads)) / len(loads) or 1

    cdef inline int enter(self, int node, int above, int count) noexcept nogil:
        self.net.seen[node], self.net.queue[count], self.parent[node] = self.net.clock, node, above
        return count + 1

    cdef double violation(self, double most) noexcept nogil:
        cdef Net* net = self.net
        cdef int node, index, place = 0, count = 0, trees = self.root_count, start = 0
        cdef int met = 0, ends = 0
        cdef Side* sides
        net.clock += 1
        for index in range(self.root_count):
            count = self.enter(self.roots[index], -1, count)
        while True:
            while place < count:
                node = net.queue[place]
                place += 1
                met, ends = met + self.terminal[node], ends + net.degree[node]
                sides = built(net, node)
                for index in range(net.degree[node]):
                    if net.seen[sides[index].other] != net.clock:
                        count = self.enter(sides[index].other, node, count)
            if trees and not self.parts:
                break
            while start < net.n and (
                net.seen[start] == net.clock
                or not (self.parts or self.terminal[start] or net.degree[start])
            ):
                start += 1
            if start == net.n:
                break
            count, trees = self.enter(start, -1, count), trees + 1
        cdef int faults = self.terminals - met + net.size - ends // 2
        faults += ends // 2 - count + trees if self.acyclic else 0
        faults += abs(trees - self.parts) if self.parts > 0 else 0
        if self.loads == NULL or faults * MISSHAPEN > most:
            return faults * MISSHAPEN
        return faults * MISSHAPEN + self.overload(count) / self.unit

    cdef double overload(self, int count) noexcept nogil:
        cdef int place, node, above
        cdef double total = 0, load
        self.net.visits += 2 * count
        for place in range(count):
            self.below[self.net.queue[place]] = self.loads[self.net.queue[place]]
        for place in range(count - 1, -1, -1):
            node = self.net.queue[place]
            above, load = self.parent[node], self.below[node]
            if above < 0:
                total += max(0, load - self.most) + max(0, self.least - load)
            else:
                self.below[above] += load
                total += max(0, load - self.branch) if self.parent[above] < 0 else 0
        return total
