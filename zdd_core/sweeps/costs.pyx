"""Cheapest members, in exact integers of as many limbs as the weights need."""

cimport cython

from zdd_core.algebra.nodes cimport Nodes, Store, level_of
from zdd_core.runtime.limbs cimport (
    add,
    copy,
    from_int,
    from_ints,
    less,
    lower_to,
    subtract,
    to_int,
)
from zdd_core.runtime.platform cimport i64, u32, u64
from zdd_core.runtime.pool cimport share_range
from zdd_core.runtime.run cimport Run, poll_at
from zdd_core.runtime.session cimport Owner

from heapq import heappop, heappush


cdef struct Sweep:
    const Store* store
    const u64* weights
    u64* best   # by node: the cost of its cheapest member
    int limbs
    int item


cdef inline void relax(const Sweep* sweep, i64 first, i64 last, int limbs) noexcept nogil:
    cdef const u32* low = sweep.store.arcs[0]
    cdef const u32* high = sweep.store.arcs[1]
    cdef const u64* weight = sweep.weights + <i64>sweep.item * limbs
    cdef u64* best = sweep.best
    cdef i64 node
    for node in range(first, last):
        if limbs == 1:
            best[node] = min(<i64>best[low[node]], <i64>(best[high[node]] + weight[0]))
        else:
            add(best + node * limbs, best + <i64>high[node] * limbs, weight, limbs)
            lower_to(best + node * limbs, best + <i64>low[node] * limbs, limbs)


cdef int relax_range(void* context, i64 first, i64 last, int _worker) noexcept nogil:
    cdef const Sweep* sweep = <Sweep*>context
    if sweep.limbs == 1:
        relax(sweep, first, last, 1)
    elif sweep.limbs == 2:
        relax(sweep, first, last, 2)
    else:
        relax(sweep, first, last, sweep.limbs)
    return 0


cdef void lower_range(u64* tree, int size, int first, int last, const u64* cost,
                      int limbs) noexcept nogil:
    """Lower leaves first … last−1 of a segment tree to `cost`."""
    first += size
    last += size
    while first < last:
        if first & 1:
            lower_to(tree + <i64>first * limbs, cost, limbs)
        if last & 1:
            lower_to(tree + <i64>(last - 1) * limbs, cost, limbs)
        first, last = (first + 1) >> 1, last >> 1


cdef struct Descent:
    u64* prefix     # by node: the cheapest way down to it
    u64* including  # by level
    u64* lacking    # a segment tree over the levels
    u64* arriving   # by level + 1: the cheapest member through an arc to it from the level in hand
    int* reached    # the levels that such arcs reach
    u64* scratch


cdef inline int descend_level(const Sweep* sweep, Descent descent, int level, int limbs,
                              Run* run) noexcept nogil:
    """Pass the prefixes down from one level; return how many levels its skipping arcs reach."""
    cdef Store store = sweep.store[0]
    cdef const u64* weight = sweep.weights + <i64>store.items[level] * limbs
    cdef u64[8] registers
    cdef u64* way = &registers[0] if limbs <= 2 else descent.scratch
    cdef u64* total = way + limbs
    cdef u64* least = total + limbs  # by branch
    cdef u32 child, adjacent = store.starts[level - 1] if level else 1
    cdef int branch, below, count = 0
    cdef i64 node
    for branch in range(2):
        copy(least + branch * limbs, sweep.best, limbs)
        for node in range(store.starts[level], store.starts[level + 1]):
            child = store.arcs[branch][node]
            if poll_at(run, 0, node) < 0:
                return -1
            if child == 0:
                continue
            add(way, descent.prefix + node * limbs, weight if branch else sweep.best + limbs, limbs)
            lower_to(descent.prefix + <i64>child * limbs, way, limbs)
            add(total, way, sweep.best + <i64>child * limbs, limbs)
            lower_to(least + branch * limbs, total, limbs)
            if child < adjacent:
                below = level_of(&store, child, level) + 1
                descent.reached[count] = below
                count += not less(descent.arriving + <i64>below * limbs, sweep.best, limbs)
                lower_to(descent.arriving + <i64>below * limbs, total, limbs)
    lower_to(descent.lacking + <i64>(store.depth + level) * limbs, least, limbs)
    copy(descent.including + <i64>level * limbs, least + limbs, limbs)
    return count


cdef int sweep_down(const Sweep* sweep, Descent descent, Run* run) noexcept nogil:
    cdef const Store* store = sweep.store
    cdef int level, count, limbs = sweep.limbs
    cdef u64* arriving
    cdef i64 index
    for index in range(store.size):
        copy(descent.prefix + index * limbs, sweep.best + (index == store.root) * limbs, limbs)
        if poll_at(run, 0, index) < 0:
            return -1
    for level in range(store.depth - 1, -1, -1):
        if limbs == 1:
            count = descend_level(sweep, descent, level, 1, run)
        elif limbs == 2:
            count = descend_level(sweep, descent, level, 2, run)
        else:
            count = descend_level(sweep, descent, level, limbs, run)
        if count < 0:
            return -1
        for index in range(count):
            arriving = descent.arriving + <i64>descent.reached[index] * limbs
            lower_range(descent.lacking, store.depth, descent.reached[index], level, arriving,
                        limbs)
            copy(arriving, sweep.best, limbs)
    for index in range(2, 2 * store.depth):
        lower_to(descent.lacking + index * limbs, descent.lacking + (index >> 1) * limbs, limbs)
    return 0


@cython.final
cdef class Costs(Owner):
    """The cost of the cheapest member below each node of a family that is not empty."""

    cdef Nodes nodes
    cdef Sweep sweep
    cdef const u64* endless  # dearer than any member, and than any difference between two

    def __init__(self, Nodes nodes not None, list weights):
        cdef const Store* store = &nodes.store
        endless = 4 * sum([abs(weight) for weight in weights]) + 1
        cdef int level, limbs = endless.bit_length() // 64 + 1
        self.nodes = nodes
        self.sweep = Sweep(store, from_ints(self, weights, limbs), NULL, limbs, 0)
        self.endless = self.sweep.best = <u64*>self.allocate(store.size * limbs * sizeof(u64))
        from_int(self.sweep.best, endless, limbs)
        from_int(self.sweep.best + limbs, 0, limbs)
        with nogil:
            for level in range(store.depth):
                self.sweep.item = store.items[level]
                if share_range(self.arena.run, 0, relax_range, &self.sweep,
                               store.starts[level], store.starts[level + 1], 16384) < 0:
                    break
        self.session.check()

    cdef inline const u64* best(self, u32 node) noexcept nogil:
        return self.sweep.best + <i64>node * self.sweep.limbs

    cdef inline const u64* weight(self, int level) noexcept nogil:
        return self.sweep.weights + <i64>self.sweep.store.items[level] * self.sweep.limbs

    cdef list follow(self, list turns, u64* scratch, list openings):
        """The member that takes the cheaper branch everywhere but at the nodes in `turns`.

        `openings` receives (extra cost, node), or None, for the cheapest turn that could replace
        the last one and costs no less, and then for the cheapest that could come after it.
        """
        cdef const Store* store = self.sweep.store
        cdef int stretch, limbs = self.sweep.limbs, level = store.depth
        cdef Py_ssize_t done = 0, count = len(turns)
        cdef u32 node = store.root, last_turn = turns[count - 1] if count else 0
        cdef u32[2] found
        cdef u64* extra = scratch
        cdef u64* floor = scratch + limbs
        cdef u64* least = scratch + 2 * limbs
        cdef bint take
        cdef list items = []
        found[0] = found[1] = 0
        if count:
            self.choose(last_turn, level_of(store, last_turn, level), floor)
        while node > 1:
            level = level_of(store, node, level)
            take = self.choose(node, level, extra)
            if done == count:
                self.offer(node, extra, &found[1], least + limbs)
            elif node == turns[done]:
                if done == count - 1:
                    self.offer_rest(node, level, floor, extra, &found[0], least)
                done += 1
                take = not take
            elif done == count - 1 and less(floor, extra, limbs):
                self.offer(node, extra, &found[0], least)
            if take:
                items.append(store.items[level])
            node = store.arcs[take][node]
        for stretch in range(2):
            openings.append(
                (to_int(least + stretch * limbs, limbs, True), found[stretch]) if found[stretch]
                else None
            )
        return items

    cdef inline bint choose(self, u32 node, int level, u64* extra) noexcept nogil:
        """The cheaper branch, the low one in a tie; `extra` gets what the other costs more."""
        cdef int limbs = self.sweep.limbs
        cdef const u64* low = self.best(self.sweep.store.arcs[0][node])
        add(extra, self.best(self.sweep.store.arcs[1][node]), self.weight(level), limbs)
        if less(extra, low, limbs):
            subtract(extra, low, extra, limbs)
            return True
        subtract(extra, extra, low, limbs)
        return False

    cdef inline void offer(self, u32 node, const u64* extra, u32* found, u64* least) noexcept nogil:
        if self.sweep.store.arcs[0][node] == 0:
            return
        if not found[0] or less(extra, least, self.sweep.limbs):
            found[0] = node
            copy(least, extra, self.sweep.limbs)

    cdef void offer_rest(self, u32 node, int level, const u64* floor, u64* extra, u32* found,
                         u64* least) noexcept nogil:
        """Offer the turns below `node` on the way that does not turn there."""
        cdef const Store* store = self.sweep.store
        node = store.arcs[self.choose(node, level, extra)][node]
        cdef bint take
        while node > 1:
            level = level_of(store, node, level)
            take = self.choose(node, level, extra)
            if not less(extra, floor, self.sweep.limbs):
                self.offer(node, extra, found, least)
            node = store.arcs[take][node]

    def ascending(self):
        """(cost, items) for every member, cheapest first.

        A member is the list of nodes where it turns off the cheapest way down. Each one yielded
        queues at most two more: its last turn replaced by the next dearer, and one turn added.
        """
        cdef int limbs = self.sweep.limbs
        cdef bytearray scratch = bytearray(4 * limbs * sizeof(u64))
        cdef list queue = [(to_int(self.best(self.sweep.store.root), limbs, True), 0, None)]
        cdef i64 queued = 0
        while queue:
            cost, _, chain = heappop(queue)  # a chain is (earlier chain, turn, cost before it)
            turns, link, openings = [], chain, []
            while link is not None:
                turns.append(link[1])
                link = link[0]
            turns.reverse()
            items = self.follow(turns, <u64*><char*>scratch, openings)
            for stretch, opening in enumerate(openings):
                if opening is not None:
                    earlier, base = (chain, cost) if stretch else (chain[0], chain[2])
                    queued += 1
                    heappush(queue, (base + opening[0], -queued, (earlier, opening[1], base)))
            yield cost, items

    def by_item(self):
        """For each item, the least cost with it and without it; None where there is no member."""
        cdef Owner scratch = Owner()
        cdef const Store* store = self.sweep.store
        cdef int level, limbs = self.sweep.limbs, depth = store.depth
        endless = to_int(self.endless, limbs, True)
        cdef u64* including = from_ints(scratch, [endless] * depth, limbs)
        cdef u64* lacking = from_ints(scratch, [endless] * (2 * depth), limbs)
        cdef Descent descent = Descent(
            <u64*>scratch.allocate(store.size * limbs * sizeof(u64)),
            including,
            lacking,
            from_ints(scratch, [endless] * depth, limbs),
            <int*>scratch.allocate((depth + 1) * sizeof(int)),
            from_ints(scratch, [0] * 4, limbs),
        )
        with nogil:
            sweep_down(&self.sweep, descent, scratch.arena.run)
        scratch.session.check()
        result = [(None, to_int(self.best(store.root), limbs, True))] * store.n
        for level in range(depth):
            without = to_int(lacking + <i64>(depth + level) * limbs, limbs, True)
            result[store.items[level]] = (
                to_int(including + <i64>level * limbs, limbs, True),
                None if without == endless else without,
            )
        return result
