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
    # A pair's slot is its high child, but a constant one may be spread over the low children.
    i64 slots
    u32 never           # all ones if high child 0 is spread
    u32 always          # and if the greatest is
    bint tabled         # if not, every pair is a loser
    u32* table          # by slot: 0, or the winner's low child plus one; in the end, its rank
    int shift           # a partition spans 2^shift slots
    i64 fan             # partitions
    i64 chunks          # of the pairs
    i64 chunk_size
    u32* ends           # of each chunk's list of losers
    u32* cursors        # chunk x partition: where its next loser goes
    u32* starts         # of each partition among the keys
    u32* losers         # the distinct ones of each partition
    u32* firsts         # of each partition among the distinct pairs
    u64* keys           # of the losers: slot and low child
    u32* loser_ranks
    Buffer table_buffer
    Buffer count_buffer
    Buffer key_buffer
    Buffer* worker_buffers


cdef enum:
    REGION_BITS = 9  # a task's output starts at a multiple of 2^REGION_BITS


cdef int open_sorter(Sorter* sorter, Arena* arena) noexcept nogil
# Returns the number of distinct pairs.
cdef i64 sort_pairs(Sorter* sorter, int worker) noexcept nogil
cdef int write_pairs(Sorter* sorter, int worker) noexcept nogil
