from zdd_core.runtime.memory cimport Arena, Buffer
from zdd_core.runtime.platform cimport i64, u32, u64


cdef inline u32 next_place(u32* places, u64 digit) noexcept nogil:
    places[digit] += 1
    return places[digit] - 1


# Moves the distinct keys, sorted, to the front, and gives each key's place among them. Returns
# how many there are.
cdef i64 rank_keys(Arena* arena, int worker, Buffer* scratch, u64* keys, u32* ranks,
                   i64 count) noexcept nogil
