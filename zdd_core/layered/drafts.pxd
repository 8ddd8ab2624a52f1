# Unreduced layers, as a top-down pass leaves them, and their reduction.
from zdd_core.layered.layers cimport Diagram
from zdd_core.layered.pricing cimport Prices
from zdd_core.layered.sorting cimport REGION_BITS
from zdd_core.runtime.memory cimport Arena
from zdd_core.runtime.platform cimport i64, u32


cdef enum:
    REJECT = 0       # state 0 of every draft: nothing is allowed
    ACCEPT = 1       # state 1: everything below is allowed
    FIRST_STATE = 2

cdef struct Draft:
    u32* arcs[2]  # references to the states of the next draft
    u32* shifts   # reference - shifts[reference >> REGION_BITS] is the state; NULL if equal
    u32* spent    # under a ceiling: the least cost of reaching each state
    i64 count
    int item

# Tasks write their new states to regions of their own, which are then closed up.
cdef struct Region:
    i64 start     # the reference of its first state
    i64 count
    i64 target    # the number of its first state once the gaps are closed


cdef inline i64 region_aligned(i64 reference) noexcept nogil:
    return (reference + (1 << REGION_BITS) - 1) >> REGION_BITS << REGION_BITS


cdef int open_draft(Arena* arena, int worker, Draft* draft, int item, i64 count) noexcept nogil
# Returns the number of states in the next draft.
cdef i64 close_gaps(Arena* arena, Draft* draft, Region* regions, i64 count) noexcept nogil
# Consumes the drafts. `outcomes` gives 0 or 1 for each state below the last one. With `prices`,
# arcs that lie on no affordable set are dropped.
cdef int reduce_drafts(Arena* scratch, int worker, Draft* drafts, int depth, u32 root,
                       const u32* outcomes, const Prices* prices, Arena* arena,
                       Diagram* result) noexcept nogil
