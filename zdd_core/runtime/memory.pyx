"""The accounted allocator: small blocks from malloc, large ones mapped on huge pages."""

from libc.stdint cimport INT64_MAX
from libc.stdlib cimport free, malloc
from libc.string cimport memcpy, memset

from zdd_core.runtime.platform cimport atomic_add, atomic_get, bit_length, lock, unlock
from zdd_core.runtime.run cimport OUT_OF_MEMORY, fail, poll
from zdd_core.runtime.system cimport (
    HUGE_PAGE,
    MAPPED_BYTES,
    MOVES_PAGES,
    map_pages,
    move_page,
    page_bytes,
    unmap_pages,
)

cdef i64 all_runs_bytes = 0
cdef i64 SLICE = 32 << 20  # bytes written between polls
cdef i64 MOST_MOVED = (<i64>4) << 30  # a process may have only so many mappings
cdef i64 SMALL_LEVEL = 0 if MAPPED_BYTES == INT64_MAX else 2048
cdef i64 LARGEST_SLAB = 16384
cdef i64 PAGE = page_bytes()


cdef i64 process_bytes() noexcept nogil:
    return atomic_get(&all_runs_bytes)


cdef void refund(Run* run, i64 size) noexcept nogil:
    atomic_add(&run.used, -size)
    atomic_add(&all_runs_bytes, -size)


cdef Block* take_spare(Run* run, i64 size) noexcept nogil:
    """The smallest spare block that holds `size`, or else the largest."""
    cdef Block** best = NULL
    cdef Block** link = <Block**>&run.spares
    cdef Block* block = NULL
    lock(&run.spare_lock)
    while link[0]:
        if best == NULL or (
            link[0].size > best[0].size if best[0].size < size
            else size <= link[0].size < best[0].size
        ):
            best = link
        link = &link[0].next
    if best:
        block = best[0]
        best[0] = block.next
    unlock(&run.spare_lock)
    return block


cdef void keep_spare(Run* run, Block* block) noexcept nogil:
    """It is joined to the spares on either side of it."""
    cdef Block** link = <Block**>&run.spares
    cdef Block* other
    lock(&run.spare_lock)
    while link[0]:
        other = link[0]
        if <char*>other + other.size == <char*>block:
            other.size += block.size
            block, link[0] = other, other.next
        elif <char*>block + block.size == <char*>other:
            block.size += other.size
            link[0] = other.next
        else:
            link = &other.next
    block.next = <Block*>run.spares
    run.spares = block
    unlock(&run.spare_lock)


cdef bint drop_one_spare(Run* run) noexcept nogil:
    cdef Block* block = take_spare(run, 0)
    if block == NULL:
        return False
    refund(run, block.size)
    unmap_pages(block, block.size)
    return True


cdef void drop_spares(Run* run) noexcept nogil:
    while drop_one_spare(run):
        pass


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


cdef Block* sized(Run* run, void* memory, i64 size) noexcept nogil:
    """Memory that has been charged for, as a block; the system may have refused it."""
    if memory == NULL:
        refund(run, size)
        fail(run, OUT_OF_MEMORY)
    else:
        (<Block*>memory).size = size
    return <Block*>memory


cdef Block* cut_down(Run* run, Block* block, i64 size) noexcept nogil:
    cdef Block* rest
    if block and block.size - size >= max(MAPPED_BYTES, size // 4):
        rest = <Block*>(<char*>block + size)
        rest.size, block.size = block.size - size, size
        keep_spare(run, rest)
    return block


cdef inline void unmap_between(char* first, char* last) noexcept nogil:
    if first < last:
        unmap_pages(first, last - first)


cdef char* gathered(Block* spares, i64 size) noexcept nogil:
    """New addresses that start with the huge pages of a chain of spares, which are given up."""
    cdef char* start = <char*>map_pages(size) if size else NULL
    cdef char* place = start
    cdef char* page
    cdef char* end
    while spares:
        page, end, spares = <char*>spares, <char*>spares + spares.size, spares.next
        unmap_between(page, page + -<size_t>page % HUGE_PAGE)
        page += -<size_t>page % HUGE_PAGE
        while start and page + HUGE_PAGE <= end and place < start + size:
            if move_page(page, place):
                page, place = page + HUGE_PAGE, place + HUGE_PAGE
            else:
                unmap_between(start, place)
                unmap_between(place + HUGE_PAGE, start + size)
                start = NULL
        unmap_between(page, end)
    return start if start or not size else <char*>map_pages(size)


cdef Block* mapped_block(Run* run, i64 size) noexcept nogil:
    """Fresh pages are slow, so a spare block is cut down, or several are put together."""
    cdef i64 grain = HUGE_PAGE if size >= 2 * HUGE_PAGE else (<i64>1) << (bit_length(size) - 5)
    grain = max(grain, PAGE)  # blocks that shared a page could not be unmapped apart
    size = (size + grain - 1) // grain * grain
    cdef Block* spare = take_spare(run, size)
    cdef i64 used = atomic_get(&run.used), held = spare.size if spare else 0
    cdef Block* chain = NULL
    if held >= size:
        return cut_down(run, spare, size)
    # Small pages are slower still, so work of some size cuts its lesser blocks from huge ones.
    if size < 2 * HUGE_PAGE and run.keeps_spares and HUGE_PAGE < used < run.memory_limit // 4:
        if spare:
            keep_spare(run, spare)
        if charge(run, 2 * HUGE_PAGE) < 0:
            return NULL
        return cut_down(run, sized(run, map_pages(2 * HUGE_PAGE), 2 * HUGE_PAGE), size)
    held = 0
    while spare and spare.size >= HUGE_PAGE and MOVES_PAGES and 2 * HUGE_PAGE <= size < MOST_MOVED:
        spare.next, chain = chain, cut_down(run, spare, max(size - held, HUGE_PAGE) + HUGE_PAGE)
        held += spare.size
        spare = take_spare(run, size - held + HUGE_PAGE) if held < size else NULL
    if spare:
        keep_spare(run, spare)
    # Spares must not be what raises the peak.
    while atomic_get(&run.used) + size - held > run.peak and drop_one_spare(run):
        pass
    refund(run, held)
    if charge(run, size) < 0:
        return <Block*>gathered(chain, 0)
    return sized(run, gathered(chain, size), size)


cdef Block* new_block(Run* run, i64 size) noexcept nogil:
    if size >= MAPPED_BYTES:
        return mapped_block(run, size)
    return sized(run, malloc(size), size) if charge(run, size) == 0 else NULL


cdef void free_block(Run* run, Block* block) noexcept nogil:
    if block.size < MAPPED_BYTES:
        refund(run, block.size)
        free(block)
    elif run.keeps_spares:
        keep_spare(run, block)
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


cdef void* allocate_level(Arena* arena, i64 size) noexcept nogil:
    if size >= SMALL_LEVEL:
        return allocate(arena, size)
    size = (size + 2 * sizeof(Block) - 1) // sizeof(Block) * sizeof(Block)
    if arena.slab_left < size:
        arena.slab_size = max(size, min(arena.slab_size + 256, LARGEST_SLAB))
        arena.slab = <char*>allocate(arena, arena.slab_size)
        arena.slab_left = arena.slab_size if arena.slab else 0
        if arena.slab == NULL:
            return NULL
    arena.slab_left -= size
    cdef Block* block = <Block*>(arena.slab + arena.slab_left)
    block.size = 0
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
    """Make the buffer hold `size` bytes. Its content may be lost."""
    if buffer.data == NULL or size > buffer.size or 2 * size + 2 * HUGE_PAGE < buffer.size:
        release(arena, buffer.data)
        buffer.size = size + (size // 4 if size > 1 << 20 else size) + 256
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
    if data == NULL or (<Block*>data - 1).size == 0:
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
    arena.slab_left = 0
    while arena.blocks:
        block = arena.blocks
        arena.blocks = block.next
        free_block(arena.run, block)
