# The one accounted allocator. Every block belongs to an arena, so a failed operation frees all.
from zdd_core.runtime.platform cimport i64
from zdd_core.runtime.run cimport Run


cdef struct Block:
    Block* previous
    Block* next
    i64 size     # with this header; 0 if it is part of a slab
    i64 padding  # keeps the payload aligned for vectors

cdef struct Arena:
    Run* run
    Block* blocks
    i64 lock
    char* slab   # see `allocate_level`
    i64 slab_size
    i64 slab_left

cdef struct Buffer:
    void* data   # scratch that is reused from level to level
    i64 size


cdef inline Arena new_arena(Run* run) noexcept nogil:
    return Arena(run, NULL, 0, NULL, 0, 0)


cdef int charge(Run* run, i64 size) noexcept nogil
cdef void refund(Run* run, i64 size) noexcept nogil
cdef void* allocate(Arena* arena, i64 size) noexcept nogil
# For the one thread that makes a diagram's levels. Small ones are cut from a slab, and stay until
# the whole arena is released.
cdef void* allocate_level(Arena* arena, i64 size) noexcept nogil
cdef void* allocate_filled(Arena* arena, int worker, i64 size, int byte) noexcept nogil
cdef void* reserve(Arena* arena, Buffer* buffer, i64 size) noexcept nogil
cdef void* enlarge(Arena* arena, int worker, void* data, i64 kept, i64 size) noexcept nogil
cdef void release(Arena* arena, void* data) noexcept nogil
cdef void release_all(Arena* arena) noexcept nogil
cdef void drop_spares(Run* run) noexcept nogil
cdef i64 process_bytes() noexcept nogil
