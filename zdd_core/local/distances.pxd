from zdd_core.local.sketch cimport Net
from zdd_core.runtime.platform cimport i64

cdef extern from *:
    const i64 FAR "(1LL << 61)"  # the distance of a node that is not reached

cdef int measure(Net* net, const int* sources, int count, const i64* lengths, bint backward,
                 i64* distances) noexcept nogil
