# A layered diagram: every arc goes to the next layer, and items with no layer are free.
#
# In each layer node 0 is "nothing is allowed" and the last node is "everything below is allowed";
# both exist even when unreachable. Nodes are distinct and sorted by (high, low), and no layer is
# the identity, so equal families have equal arrays.
from zdd_core.runtime.platform cimport i64, u32
from zdd_core.runtime.session cimport Owner


cdef struct Layer:
    u32* arcs[2]  # low and high children, in one block that starts at arcs[0]
    u32 width
    int item

cdef struct Diagram:
    Layer* layers  # from the top
    int depth
    u32 root


cdef class Layers(Owner):
    cdef Diagram diagram


cdef inline u32 width_at(const Diagram* diagram, int level) noexcept nogil:
    return diagram.layers[level].width if level < diagram.depth else 2


cdef inline i64 node_total(const Diagram* diagram) noexcept nogil:
    cdef i64 total = 0
    cdef int level
    for level in range(diagram.depth):
        total += diagram.layers[level].width
    return total
