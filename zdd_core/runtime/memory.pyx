"""The accounted allocator: small blocks from malloc, large ones mapped on huge pages."""

from libc.stdlib cimport free, malloc
from libc.string cimport memcpy, memset

from zdd_core.runtime.platform cimport (
    HUGE_PAGE,
    MAPPED_BYTES,
    atomic_add,
    atomic_get,
    bit_length,
    lock,
    map_pages,
    unlock,
    unmap_pages,
)
from zdd_core.runtime.run cimport OUT_OF_MEMORY, fail, poll

cdef i64 all_runs_bytes = 0
cdef i64 SLICE = 32 << 20  # bytes written between polls


cdef i64 process_bytes() noexcept nogil:
    return atomic_get(&all_runs_bytes)


cdef void refund(Run* run, i64 size) noexcept nogil:
    atomic_add(&run.used, -size)
    atomic_add(&all_runs_bytes, -size)


cdef bint drop_one_spare(Run* run) noexcept nogil:
    lock(&run.spare_lock)
    cdef Block* block = <Block*>run.spares
    if block:
        run.spares = block.next
    unlock(&run.spare_lock)
    if block == NULL:
        return False
    refund(run, block.size)
    unmap_pages(block, block.size)
    return True


cdef void drop_spares(Run* run) noexcept nogil:
    while drop_one_spare(run):
        pass


cdef Block* take_spare(Run* run, i64 size) noexcept nogil:
    """The smallest spare block that holds `size` without wasting a third of itself."""
    cdef Block** best = NULL
    cdef Block** link = <Block**>&run.spares
    cdef Block* block = NULL
    lock(&run.spare_lock)
    while link[0]:
        if size <= link[0].size <= size + size // 2:
            if best == NULL or link[0].size < best[0].size:
                best = link
        link = &link[0].next
    if best:
        block = best[0]
        best[0] = block.next
    unlock(&run.spare_lock)
    return block


cdef int charge(Run* run, i64 size) noexcept nogil:
    """Count `size` bytes against the limits."""
    cdef i64 used, everywhere
    while True:
        used = atomic_add(&run.used, size)
        everywhere = atomic_add(&all_runs_bytes, size)
        if used <= run.memory_limit and everywhere <= run.process_limit:
            run.peak = max(run.peak, used)
            return 0
        refund(run, size)
        if not drop_one_spare(run):
            return fail(run, OUT_OF_MEMORY)


cdef Block* new_block(Run* run, i64 size) noexcept nogil:
    cdef Block* block
    cdef i64 grain
    if size >= MAPPED_BYTES:
        grain = HUGE_PAGE if size >= 2 * HUGE_PAGE else (<i64>1) << (bit_length(size) - 5)
        size = (size + grain - 1) // grain * grain
        block = take_spare(run, size)
        if block:
            return block
        # Spares must never be what raises the peak.
        while atomic_get(&run.used) + size > run.peak and drop_one_spare(run):
            pass
    if charge(run, size) < 0:
        return NULL
    block = <Block*>(map_pages(size) if size >= MAPPED_BYTES else malloc(size))
    if block == NULL:
        refund(run, size)
        fail(run, OUT_OF_MEMORY)
        return NULL
    block.size = size
    return block


cdef void free_block(Run* run, Block* block) noexcept nogil:
    if block.size < MAPPED_BYTES:
        refund(run, block.size)
        free(block)
    elif run.keeps_spares:
        lock(&run.spare_lock)
        block.next = <Block*>run.spares
        run.spares = block
        unlock(&run.spare_lock)
    else:
        refund(run, block.size)
        unmap_pages(block, block.size)


cdef void* allocate(Arena* arena, i64 size) noexcept nogil:
    cdef Run* run = arena.run
    if run.failing_allocation > 0 and atomic_add(&run.failing_allocation, -1) == 0:
        fail(run, OUT_OF_MEMORY)
        return NULL
    cdef Block* block = new_block(run, size + sizeof(Block))
    if block == NULL:
        return NULL
    lock(&arena.lock)
    block.previous = NULL
    block.next = arena.blocks
    if block.next:
        block.next.previous = block
    arena.blocks = block
    unlock(&arena.lock)
    return block + 1


cdef void* allocate_filled(Arena* arena, int worker, i64 size, int byte) noexcept nogil:
    cdef char* data = <char*>allocate(arena, size)
    cdef i64 done = 0
    while data and done < size:
        if done and poll(arena.run, worker) < 0:
            return NULL
        memset(data + done, byte, min(SLICE, size - done))
        done += SLICE
    return data


cdef void* reserve(Arena* arena, Buffer* buffer, i64 size) noexcept nogil:
    """Make the buffer hold `size` bytes. Its content is lost when it grows."""
    if buffer.data == NULL or size > buffer.size:
        release(arena, buffer.data)
        buffer.size = size + (size // 4 if size > 1 << 24 else size) + 256
        buffer.data = allocate(arena, buffer.size)
    return buffer.data


cdef void* enlarge(Arena* arena, int worker, void* data, i64 kept, i64 size) noexcept nogil:
    """Move the first `kept` bytes to a block of `size`. On failure the old block stays."""
    cdef char* larger = <char*>allocate(arena, size)
    cdef i64 done = 0
    if larger == NULL:
        return NULL
    while done < kept:
        if done and poll(arena.run, worker) < 0:
            return NULL
        memcpy(larger + done, <char*>data + done, min(SLICE, kept - done))
        done += SLICE
    release(arena, data)
    return larger


cdef void release(Arena* arena, void* data) noexcept nogil:
    if data == NULL:
        return
    cdef Block* block = <Block*>data - 1
    lock(&arena.lock)
    if block.previous:
        block.previous.next = block.next
    else:
        arena.blocks = block.next
    if block.next:
        block.next.previous = block.previous
    unlock(&arena.lock)
    free_block(arena.run, block)


cdef void release_all(Arena* arena) noexcept nogil:
    cdef Block* block
    while arena.blocks:
        block = arena.blocks
        arena.blocks = block.next
        free_block(arena.run, block)
