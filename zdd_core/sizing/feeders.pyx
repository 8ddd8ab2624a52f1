"""Simulated annealing for a rooted forest in which a link's cost depends on its load."""

cimport cython
from libc.math cimport INFINITY, exp, fabs, log
from libc.string cimport memcpy, memset

from zdd_core.graph.tables cimport doubles, starts_of
from zdd_core.runtime.memory cimport release
from zdd_core.runtime.platform cimport i64, u64
from zdd_core.runtime.session cimport Owner
from zdd_core.sizing.chance cimport below, uniform

cdef double SLIGHT = 1e-7

cdef struct Place:
    int parent  # -1 for a root
    int link

cdef struct Change:
    int node
    Place place

cdef struct State:
    double cost
    double excess  # of loads over the largest capacities, and of rows over their limits


@cython.final
cdef class Feeders(Owner):
    """`near` has each node's (parent, link), likeliest first, and `places` those of a forest to
    start from. `levels` has each link's (capacity, cost) by rising capacity, and `prices` its cost
    for each unit of load. Loads should be about 1 a node, and costs about 1 a link."""

    cdef int n, m, written
    cdef int* near_starts
    cdef Place* near
    cdef int* level_starts
    cdef double* levels
    cdef double* prices
    cdef double* loads   # by node: its own and all below it
    cdef double* own
    cdef Place* places
    cdef Place* best
    cdef Change* journal
    cdef int* row_starts  # by link, into `entries`
    cdef double* entries  # (row, coefficient) pairs
    cdef double* slacks   # by row
    cdef list leasts
    cdef State now
    cdef double penalty
    cdef u64 state
    cdef i64 visits

    def __init__(self, list near, list places, list loads, list levels, list prices, u64 seed):
        self.n, self.m, self.state, self.penalty = len(near), len(levels), seed, 1
        self.near_starts = starts_of(self, near)
        self.near = <Place*>self.integers([x for row in near for place in row for x in place])
        self.level_starts = starts_of(self, levels)
        self.levels = doubles(self, [x for row in levels for level in row for x in level])
        self.prices, self.own = doubles(self, prices), doubles(self, loads)
        self.loads = doubles(self, loads)
        self.places = <Place*>self.integers([x for place in places for x in place])
        self.best = <Place*>self.allocate(self.n * sizeof(Place))
        self.journal = <Change*>self.allocate((4 * self.n + 8) * sizeof(Change))
        self.require([])

    def require(self, list rows):
        """The rows ({link: coefficient}, least) that a forest must meet, in place of any before."""
        by_link = [[] for _ in range(self.m)]
        for row, (entries, _) in enumerate(rows):
            for link, coefficient in entries.items():
                by_link[link].append((row, coefficient))
        release(&self.arena, self.row_starts)
        release(&self.arena, self.entries)
        release(&self.arena, self.slacks)
        self.row_starts, self.entries, self.slacks = NULL, NULL, NULL
        self.row_starts, self.leasts = starts_of(self, by_link), [least for _, least in rows]
        self.entries = doubles(self, [x for pairs in by_link for pair in pairs for x in pair])
        self.slacks = doubles(self, self.leasts)

    cdef int recount(self) except -1:
        cdef int node, above, row
        self.now = State(0, 0)
        for row, least in enumerate(self.leasts):
            self.slacks[row] = -least
            self.now.excess += max(least, 0)
        memset(self.loads, 0, self.n * sizeof(double))
        for node in range(self.n):
            above = node
            while above >= 0:
                self.loads[above] += self.own[node]
                above = self.places[above].parent
        for node in range(self.n):
            if self.places[node].parent >= 0:
                self.lay(self.places[node].link, self.loads[node], 1)
        return 0

    cdef inline void charge(self, int link, double load, double sign) noexcept nogil:
        cdef int low = self.level_starts[link], high = self.level_starts[link + 1] - 1, middle
        while low < high:
            middle = (low + high) >> 1
            if self.levels[2 * middle] < load - SLIGHT:
                low = middle + 1
            else:
                high = middle
        self.now.cost += sign * (self.levels[2 * low + 1] + self.prices[link] * load)
        if load - SLIGHT > self.levels[2 * low]:
            self.now.excess += sign * (0.2 + load - self.levels[2 * low])
        self.visits += 4

    cdef void lay(self, int link, double load, double sign) noexcept nogil:
        cdef int i
        cdef double* slack
        self.charge(link, load, sign)
        for i in range(self.row_starts[link], self.row_starts[link + 1]):
            slack = &self.slacks[<int>self.entries[2 * i]]
            self.now.excess += min(slack[0], 0)
            slack[0] += sign * self.entries[2 * i + 1]
            self.now.excess -= min(slack[0], 0)
        self.visits += self.row_starts[link + 1] - self.row_starts[link]

    cdef void send(self, int node, double load) noexcept nogil:
        """Add to the loads from the node up to its root."""
        while self.places[node].parent >= 0:
            self.charge(self.places[node].link, self.loads[node], -1)
            self.loads[node] += load
            self.charge(self.places[node].link, self.loads[node], 1)
            node = self.places[node].parent

    cdef void put(self, int node, Place place) noexcept nogil:
        self.lay(self.places[node].link, self.loads[node], -1)
        self.send(self.places[node].parent, -self.loads[node])
        self.places[node] = place
        self.send(place.parent, self.loads[node])
        self.lay(place.link, self.loads[node], 1)

    cdef bint hang(self, int node, int parent, int link) noexcept nogil:
        """Move the node and all below it, if that leaves a forest. A `link` of -1 is looked up."""
        cdef int i, above = parent
        if parent < 0 or self.places[node].parent < 0:
            return False
        while above >= 0:
            if above == node:
                return False
            above = self.places[above].parent
        i = self.near_starts[node]
        while link < 0:
            if i == self.near_starts[node + 1]:
                return False
            link, i = self.near[i].link if self.near[i].parent == parent else -1, i + 1
        self.journal[self.written] = Change(node, self.places[node])
        self.written += 1
        self.put(node, Place(parent, link))
        return True

    cdef int child(self, int node) noexcept nogil:
        """One of its children among its neighbours, or -1."""
        cdef int i, count = self.near_starts[node + 1] - self.near_starts[node], other
        cdef int first = below(&self.state, count)
        for i in range(count):
            other = self.near[self.near_starts[node] + (first + i) % count].parent
            if self.places[other].parent == node:
                return other
        return -1

    cdef bint move(self, int node) noexcept nogil:
        cdef int count = self.near_starts[node + 1] - self.near_starts[node], other, steps
        cdef int kind = below(&self.state, 8)
        cdef Place old = self.places[node], new
        if old.parent < 0:
            return False
        new = self.near[self.near_starts[node] + below(&self.state, 1 + below(&self.state, count))]
        if new.link == old.link:
            return False
        if kind < 2:  # the node moves alone, perhaps into the middle of a link
            other = self.child(node)
            if other >= 0 and not self.hang(other, old.parent, -1):
                return False
            if not self.hang(node, new.parent, new.link):
                return False
            other = self.child(new.parent) if kind and self.places[new.parent].parent >= 0 else node
            return other == node or other < 0 or self.hang(other, node, -1)
        if kind == 2:  # two branches change places
            other = self.places[new.parent].parent
            return self.hang(node, other, -1) and self.hang(new.parent, old.parent, -1)
        if not self.hang(node, new.parent, new.link):
            return False
        # The branch is cut further up, and what lies between turns round.
        steps = 0 if kind == 3 else below(&self.state, 1 + below(&self.state, 12))
        while steps and self.places[old.parent].parent >= 0:
            other, old, steps = old.parent, self.places[old.parent], steps - 1
            if not self.hang(other, node, -1):
                return False
            node = other
        return True

    cdef double cool(self, i64 moves, double heat, double last, double ceiling) noexcept nogil:
        cdef double factor = exp(log(last / heat) / moves), rise
        cdef State before
        cdef int node, count
        cdef bint good
        cdef i64 i
        for i in range(moves):
            before, self.written, heat = self.now, 0, heat * factor
            node = below(&self.state, self.n)
            good = self.move(node)
            if good and below(&self.state, 4) == 0:  # a full branch must give to take
                node = self.places[node].parent if below(&self.state, 2) else node
                if self.places[node].parent >= 0:
                    count = min(self.near_starts[node + 1] - self.near_starts[node], 6)
                    node = self.near[self.near_starts[node] + below(&self.state, count)].parent
                    good = self.move(node)
            rise = self.now.cost - before.cost + self.penalty * (self.now.excess - before.excess)
            if good and rise > 0:
                good = rise < 20 * heat and rise < -heat * log(uniform(&self.state))
            if not good:
                while self.written:
                    self.written -= 1
                    self.put(self.journal[self.written].node, self.journal[self.written].place)
                self.now = before
            elif fabs(self.now.excess) < SLIGHT and self.now.cost < ceiling - SLIGHT:
                ceiling = self.now.cost
                memcpy(self.best, self.places, self.n * sizeof(Place))
            if i % 1024 == 0:
                self.penalty *= 1.02 if self.now.excess > SLIGHT else 0.98
                self.penalty = min(max(self.penalty, 0.02), 1e4)
        self.visits += 25 * moves
        return ceiling

    def anneal(self, i64 moves, double heat, double last, double ceiling=INFINITY):
        """Cool from `heat` to `last`. Gives the cheapest forest under the ceiling that it passed,
        as its cost and each node's (parent, link), or None."""
        cdef double cost
        cdef int node
        self.recount()
        with nogil:
            cost = self.cool(moves, heat, last, ceiling)
        work, self.visits = self.visits // 25, 0
        self.session.spend(work + len(self.leasts) + 10 * self.n)
        if cost == ceiling:
            return None
        return cost, [(self.best[node].parent, self.best[node].link) for node in range(self.n)]
