# A ceiling on cost, under which searches and products drop what no affordable set can reach.
#
# Costs are rounded down to small whole numbers, so nothing within the true ceiling is ever lost.
from zdd_core.layered.layers cimport Diagram
from zdd_core.runtime.memory cimport Arena
from zdd_core.runtime.platform cimport u32
from zdd_core.runtime.session cimport Owner


cdef enum:
    UNAFFORDABLE = 1 << 30  # above every limit; three costs still add up within 32 bits

cdef struct Prices:
    const u32* costs  # by item: of leaving it, and of taking it; one of the two is 0
    u32 limit


cdef class PriceList(Owner):
    cdef Prices prices
    cdef int items
    cdef readonly object grain  # of the true weights, to one of these


cdef inline u32 cost_of(const Prices* prices, int item, int branch) noexcept nogil:
    return prices.costs[2 * item + branch] if item >= 0 else 0


# The least cost from each node of a layer to the end, given those of the layer below.
cdef u32* layer_rests(Arena* arena, int worker, const Prices* prices, int item, u32** arcs,
                      u32 width, const u32* below) noexcept nogil
cdef u32* last_rests(Arena* arena) noexcept nogil
# The same for every layer, and for the two terminals below the last.
cdef u32** all_rests(Arena* arena, int worker, const Prices* prices,
                     const Diagram* diagram) noexcept nogil
