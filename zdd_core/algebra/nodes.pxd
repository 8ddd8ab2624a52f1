# A ZDD's own nodes: reduced, zero-suppressed and canonically numbered.
#
# Node 0 is the empty family and node 1 holds only the empty set. The rest are grouped into levels
# from the bottom up, each sorted by (high, low), so children precede parents and the root is last.
# Only items that have nodes have a level.
from zdd_core.runtime.platform cimport i64, u32
from zdd_core.runtime.session cimport Owner


cdef struct Store:
    u32* arcs[2]  # low and high children, in one block that starts at arcs[0]
    i64 size      # the two terminals included
    u32 root
    int n         # items are 0 … n−1
    int depth     # levels
    int* items    # of each level, descending
    u32* starts   # of each level, then `size`


cdef class Nodes(Owner):
    cdef Store store

    cdef int open(self, int n, i64 size, int depth) except -1


cdef inline int level_of(const Store* store, u32 node, int above) noexcept nogil:
    """The level of a node that lies below level `above`; -1 for a terminal."""
    cdef int middle, low = 0, high = above - 1
    if node < 2:
        return -1
    if node >= store.starts[high]:
        return high
    while low < high:
        middle = (low + high + 1) >> 1
        if store.starts[middle] <= node:
            low = middle
        else:
            high = middle - 1
    return low
