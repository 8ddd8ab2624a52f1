# The unique table of level-by-level work: sorting a level merges equal nodes and numbers them
# canonically in one go.
from zdd_core.runtime.memory cimport Arena, Buffer
from zdd_core.runtime.platform cimport i64, u32, u64


cdef struct Sorter:
    # Set by the caller for each level.
    u32* arcs[2]        # the pairs; overwritten
    i64 count
    const u32* names    # the final number of each child
    const u32* shifts   # see Draft.shifts; may be NULL
    u32 greatest        # no name is above it
    u32* ranks          # receives each pair's place among the distinct ones
    u32* distinct[2]    # receives the distinct pairs; set between the two calls
    # Internal.
    Arena* arena
    int shift           # a partition spans 2^shift values
    i64 fan             # partitions in each of three ranges; 0 when the level is sorted whole
    i64 chunks
    i64 chunk_size
    i64 batch           # partitions to a task
    u32* cursors        # chunk x partition: where its next key goes
    u32* starts         # of each partition among the keys
    u32* firsts         # of each partition among the distinct pairs
    u32* ends           # of the pairs that each chunk keeps
    u64* keys
    u32* local_ranks
    Buffer table_buffer
    Buffer key_buffer
    Buffer* worker_buffers


cdef enum:
    REGION_BITS = 9  # a task's output starts at a multiple of 2^REGION_BITS


cdef int open_sorter(Sorter* sorter, Arena* arena) noexcept nogil
# Returns the number of distinct pairs.
cdef i64 sort_pairs(Sorter* sorter, int worker) noexcept nogil
cdef int write_pairs(Sorter* sorter, int worker) noexcept nogil
