from zdd_core.runtime.memory cimport Arena
from zdd_core.runtime.platform cimport i64, u64


cdef struct Adjacency:
    int n
    int* offsets     # a vertex's neighbours run from its offset to the next vertex's
    int* neighbours


cdef int anneal(Arena* arena, int worker, Adjacency graph, int* order, i64 moves,
                u64 seed) noexcept nogil
