"""The cost to finish, for each node of a layered diagram."""

from zdd_core.layered.layers cimport Layer
from zdd_core.runtime.memory cimport allocate
from zdd_core.runtime.platform cimport i64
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
        self.items = len(weights)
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
