# The declarations of lanes.h. Sums stop at 255.
from zdd_core.runtime.platform cimport u8, u64


cdef extern from "lanes.h" nogil:
    ctypedef struct Lanes:
        pass
    Lanes lanes_load(const void* p)
    void lanes_store(void* p, Lanes a)
    Lanes lanes_all(u8 x)
    Lanes lanes_or(Lanes a, Lanes b)
    Lanes lanes_add(Lanes a, Lanes b)
    Lanes lanes_min(Lanes a, Lanes b)
    Lanes lanes_at_least(Lanes a, Lanes b)
    Lanes lanes_zip_first(Lanes a, Lanes b)
    Lanes lanes_zip_second(Lanes a, Lanes b)
    Lanes lanes_halves(u64 first, u64 second)
    u64 lanes_half(Lanes a, int which)
    bint lanes_differ(Lanes a, Lanes b)
