# The recursive operations. Each value is also the operation's tag in the cache.
from zdd_core.algebra.workspace cimport Space
from zdd_core.runtime.platform cimport u32


cpdef enum Operation:
    UNION = 1
    INTERSECTION
    DIFFERENCE
    SYMMETRIC_DIFFERENCE
    JOIN
    DISJOINT_JOIN
    MEET
    SUBTRACT_EACH
    RESTRICT
    PERMIT
    NON_SUPERSETS
    QUOTIENT
    REMAINDER
    MINIMAL
    MAXIMAL
    UPWARD
    HITTING_SETS
    SURVIVORS
    NON_SUBSETS
    WITHOUT_ITEM
    WITH_ITEM
    REORDER
    ONE_ADDED
    ONE_REMOVED
    ONE_SWAPPED
    COMPLEMENTS


cdef u32 combine(Space* space, Operation operation, u32 f, u32 g) noexcept nogil
