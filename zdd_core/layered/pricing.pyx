"""The cost to finish, for each node of a layered diagram, and the cheap paths that it shows."""

from libc.math cimport exp

from zdd_core.layered.layers cimport Layer, Layers
from zdd_core.runtime.memory cimport allocate
from zdd_core.runtime.platform cimport i64, mix, u8, u64
from zdd_core.runtime.pool cimport share_range


cdef struct Sweep:
    const u32* arcs[2]
    u32[2] costs
    const u32* below
    u32* rests


cdef class PriceList(Owner):
    def __init__(self, list weights, limit):
        """Whole numbers of any size and sign. Some set must be within the limit."""
        slack = limit - sum([weight for weight in weights if weight < 0])
        grain = slack // (UNAFFORDABLE - 1) + 1
        cdef u32* costs = <u32*>self.filled(2 * len(weights) * sizeof(u32), 0)
        cdef i64 item
        for item, weight in enumerate(weights):
            costs[2 * item + (1 if weight > 0 else 0)] = min(abs(weight) // grain, UNAFFORDABLE)
        self.items, self.grain = len(weights), grain
        self.prices = Prices(costs, slack // grain)


cdef int sweep_range(void* context, i64 first, i64 last, int _worker) noexcept nogil:
    cdef Sweep sweep = (<Sweep*>context)[0]
    cdef i64 node
    for node in range(first, last):  # one cost is 0, so no rest passes UNAFFORDABLE
        sweep.rests[node] = min(sweep.below[sweep.arcs[0][node]] + sweep.costs[0],
                                sweep.below[sweep.arcs[1][node]] + sweep.costs[1])
    return 0


cdef u32* layer_rests(Arena* arena, int worker, const Prices* prices, int item, u32** arcs,
                      u32 width, const u32* below) noexcept nogil:
    cdef Sweep sweep
    cdef int branch
    for branch in range(2):
        sweep.arcs[branch], sweep.costs[branch] = arcs[branch], cost_of(prices, item, branch)
    sweep.below, sweep.rests = below, <u32*>allocate(arena, <i64>width * sizeof(u32))
    if sweep.rests == NULL or share_range(arena.run, worker, sweep_range, &sweep, 0, width, 8192):
        return NULL
    return sweep.rests


cdef u32* last_rests(Arena* arena) noexcept nogil:
    cdef u32* rests = <u32*>allocate(arena, 2 * sizeof(u32))
    if rests:
        rests[0], rests[1] = UNAFFORDABLE, 0
    return rests


cdef u32** all_rests(Arena* arena, int worker, const Prices* prices,
                     const Diagram* diagram) noexcept nogil:
    cdef u32** rests = <u32**>allocate(arena, (diagram.depth + 1) * sizeof(u32*))
    cdef Layer* layer
    cdef int level
    if rests == NULL:
        return NULL
    for level in range(diagram.depth, -1, -1):
        if level == diagram.depth:
            rests[level] = last_rests(arena)
        else:
            layer = &diagram.layers[level]
            rests[level] = layer_rests(
                arena, worker, prices, layer.item, layer.arcs, layer.width, rests[level + 1]
            )
        if rests[level] == NULL:
            return NULL
    return rests


cdef class Walker(Owner):
    """Walks down a diagram, along its cheapest arcs or straying from them at random."""

    cdef Layers source
    cdef PriceList ceiling
    cdef u32** rests
    cdef u8* taken
    cdef u64 draws
    cdef double heat  # the extra cost that makes an arc e times less likely

    def __init__(self, Layers source not None, PriceList ceiling not None):
        self.source, self.ceiling = source, ceiling
        self.taken = <u8*>self.allocate(source.diagram.depth + 1)
        with nogil:
            self.rests = all_rests(&self.arena, 0, &ceiling.prices, &source.diagram)
        self.session.check()
        self.heat = (1.0 + ceiling.prices.limit - self.rests[0][source.diagram.root]) / 8

    @property
    def least(self):
        """The rounded cost of the cheapest path; None if that is over the ceiling."""
        cost = self.rests[0][self.source.diagram.root]
        return cost if cost <= self.ceiling.prices.limit else None

    def path(self, bint stray):
        """For each layer, whether its item is taken. Straying paths cost about the ceiling."""
        cdef int tries
        with nogil:
            for tries in range(4 if stray else 1):
                if self.walk(self.heat if stray else 0) > self.ceiling.prices.limit:
                    self.heat /= 1.2
                else:
                    self.heat = min(1.2 * self.heat, <double>UNAFFORDABLE)
                    if tries:
                        break
        return self.taken[:self.source.diagram.depth]

    cdef i64 walk(self, double heat) noexcept nogil:
        cdef const Layer* layer
        cdef u32 node = self.source.diagram.root
        cdef i64[2] rests
        cdef i64 spent = 0
        cdef int level, branch
        for level in range(self.source.diagram.depth):
            layer = &self.source.diagram.layers[level]
            for branch in range(2):
                rests[branch] = (cost_of(&self.ceiling.prices, layer.item, branch)
                                 + self.rests[level + 1][layer.arcs[branch][node]])
            branch = rests[1] < rests[0]
            if heat > 0 and rests[1 - branch] < UNAFFORDABLE:
                self.draws += 1
                branch ^= (mix(mix(self.draws)) >> 44) * (
                    1 + exp((rests[1 - branch] - rests[branch]) / heat)
                ) < 1 << 20
            spent += cost_of(&self.ceiling.prices, layer.item, branch)
            self.taken[level], node = branch, layer.arcs[branch][node]
        return spent
