# Where recursive operations work: a node array, a unique table and an operation cache.
#
# After a failure `make` gives node 0 and `recall` a hit, so the recursion unwinds by itself.
from zdd_core.algebra.nodes cimport Nodes
from zdd_core.runtime.memory cimport Arena
from zdd_core.runtime.platform cimport i64, mix, u32, u64
from zdd_core.runtime.session cimport Owner


cdef enum:
    HAS_EMPTY = 1  # the empty set is a member
    FULL = 2       # every set of this item and those below it is a member

cdef struct Node:
    u32 low
    u32 high
    int item   # n for the terminals
    u32 flags

cdef struct Memo:
    u32 first
    u32 second
    u32 operation  # 0 where unused
    u32 result

cdef struct Space:
    Arena* arena
    int worker
    int n
    Node* nodes
    i64 size
    i64 capacity
    u64* table     # open addressing, 2 * capacity slots: a hash tag above a node, or 0
    Memo* memos    # direct-mapped and lossy
    u64 memo_mask
    i64 misses
    bint stopped

ctypedef u32 (*Recursion)(Space* space, void* context) noexcept nogil


cdef class Workspace(Owner):
    cdef Space space

    cdef i64 load(self, Nodes nodes) except -1
    cdef i64 run(self, Recursion recursion, void* context) except -1
    cdef Nodes export(self, u32 root)


cdef u32 make(Space* space, int item, u32 low, u32 high) noexcept nogil
cdef void upkeep(Space* space) noexcept nogil


cdef inline Memo* memo_for(Space* space, u32 operation, u32 first, u32 second) noexcept nogil:
    return &space.memos[(mix((<u64>first) << 32 | second) + operation) & space.memo_mask]


cdef inline bint recall(Space* space, u32 operation, u32 first, u32 second,
                        u32* result) noexcept nogil:
    cdef Memo* memo = memo_for(space, operation, first, second)
    if memo.first == first and memo.second == second and memo.operation == operation:
        result[0] = memo.result
        return True
    space.misses += 1
    if (space.misses & 0xFFF) == 0:
        upkeep(space)
    result[0] = 0
    return space.stopped


cdef inline u32 remember(Space* space, u32 operation, u32 first, u32 second,
                         u32 result) noexcept nogil:
    memo_for(space, operation, first, second)[0] = Memo(first, second, operation, result)
    return result
