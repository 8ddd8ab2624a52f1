"""Sort a level by (high, low), mostly without comparing.

Each pair claims a slot in a table that is indexed by its high child, and the table is read in
order. Only the pairs that lose their slot to a different one, about half, are sorted and merged in.
It does not matter which of them wins, so threads need no locks.
"""

from libc.string cimport memcpy, memset

from zdd_core.layered.radix cimport next_place, rank_keys
from zdd_core.runtime.memory cimport allocate_filled, reserve
from zdd_core.runtime.platform cimport bit_length
from zdd_core.runtime.pool cimport Task, share


cdef enum:
    LEAST_SHARE = 2048      # pairs that are worth a task
    PARTITION_SIZE = 8192   # pairs, losers or not
    MAX_FAN = 1024
    SAMPLES = 64
    BLOCK = 512             # pairs that pass from one loop to the next
    MOST_SPREAD = 1 << 29   # names, so that three ranges of them fit 32 bits
    SPARSEST = 8            # names to a pair; past this, the table costs more than it saves


cdef int open_sorter(Sorter* sorter, Arena* arena) noexcept nogil:
    memset(sorter, 0, sizeof(Sorter))
    sorter.arena = arena
    sorter.worker_buffers = <Buffer*>allocate_filled(
        arena, 1, (arena.run.threads + 1) * sizeof(Buffer), 0
    )
    return 0 if sorter.worker_buffers else -1


cdef inline u32 name_of(const u32* names, const u32* shifts, u32 arc) noexcept nogil:
    return names[arc - shifts[arc >> REGION_BITS] if shifts else arc]


cdef void lay_out_slots(Sorter* sorter) noexcept nogil:
    """Pairs whose high child is a constant get a slot for each low child, if they are common."""
    cdef i64 sample, pair, never = 0, always = 0, samples = min(<i64>SAMPLES, sorter.count >> 3)
    cdef u32 high, greatest = sorter.greatest
    cdef bint tabled = greatest <= SPARSEST * sorter.count
    for sample in range(samples if tabled and greatest < MOST_SPREAD else 0):
        pair = (2 * sample + 1) * sorter.count // (2 * samples)
        high = name_of(sorter.names, sorter.shifts, sorter.arcs[1][pair])
        never += high == 0 and name_of(sorter.names, sorter.shifts, sorter.arcs[0][pair]) != 0
        always += high == greatest
    sorter.never, sorter.always = -<u32>(16 * never > samples), -<u32>(16 * always > samples)
    sorter.slots = 1 + greatest + (greatest & sorter.never) + (greatest & sorter.always)
    sorter.tabled = tabled


cdef inline i64 partition_start(const Sorter* sorter, i64 partition) noexcept nogil:
    return min(partition << sorter.shift, sorter.slots)


cdef inline i64 chunk_start(const Sorter* sorter, i64 chunk) noexcept nogil:
    return min(chunk * sorter.chunk_size, sorter.count)


cdef int clear_partition(void* context, i64 partition, int _worker) noexcept nogil:
    cdef Sorter* sorter = <Sorter*>context
    cdef i64 first = partition_start(sorter, partition)
    memset(sorter.table + first, 0, (partition_start(sorter, partition + 1) - first) * sizeof(u32))
    return 0


cdef int claim_chunk(void* context, i64 chunk, int _worker) noexcept nogil:
    """Rename the low children in place, note each pair's slot in `ranks`, and claim it."""
    cdef Sorter* sorter = <Sorter*>context
    cdef const u32* names = sorter.names
    cdef const u32* shifts = sorter.shifts
    cdef u32* table = sorter.table
    cdef u32* low
    cdef u32* slots
    cdef const u32* high
    cdef u32 greatest = sorter.greatest, never = sorter.never, always = sorter.always, by_low
    cdef i64 i, size, first = chunk_start(sorter, chunk), last = chunk_start(sorter, chunk + 1)
    while first < last:
        size = min(<i64>BLOCK, last - first)
        low, high, slots = sorter.arcs[0] + first, sorter.arcs[1] + first, sorter.ranks + first
        for i in range(size):
            low[i], slots[i] = name_of(names, shifts, low[i]), name_of(names, shifts, high[i])
        for i in range(size if never | always else 0):
            by_low = (never & -<u32>(slots[i] == 0)) | (always & -<u32>(slots[i] == greatest))
            slots[i] += (greatest & never & -<u32>(slots[i] != 0)) + (low[i] & by_low)
        for i in range(size if sorter.tabled else 0):
            table[slots[i]] = low[i] + 1
        first += size
    return 0


cdef int list_losers(void* context, i64 chunk, int _worker) noexcept nogil:
    """List them in place of the high children, and count them by partition."""
    cdef Sorter* sorter = <Sorter*>context
    cdef const u32* table = sorter.table
    cdef const u32* low = sorter.arcs[0]
    cdef const u32* slots = sorter.ranks
    cdef u32* losers = sorter.arcs[1]
    cdef u32[MAX_FAN] sizes  # in place, they would share a cache line with the next chunk's
    cdef i64 i, first = chunk_start(sorter, chunk), end = first
    cdef int shift = sorter.shift
    cdef bint tabled = sorter.tabled
    for i in range(first, chunk_start(sorter, chunk + 1)):
        losers[end] = i
        end += not tabled or table[slots[i]] != low[i] + <u32>1
    sorter.ends[chunk] = end
    memset(sizes, 0, sorter.fan * sizeof(u32))
    for i in range(first, end):
        sizes[<i64>slots[losers[i]] >> shift] += 1
    memcpy(sorter.cursors + chunk * sorter.fan, sizes, sorter.fan * sizeof(u32))
    return 0


cdef int send_losers(void* context, i64 chunk, int _worker) noexcept nogil:
    """Send each to its partition, and leave in place of its low child where it went."""
    cdef Sorter* sorter = <Sorter*>context
    cdef u32[MAX_FAN] cursors
    cdef u32* low = sorter.arcs[0]
    cdef u32 pair, place
    cdef u64 slot
    cdef i64 i
    memcpy(cursors, sorter.cursors + chunk * sorter.fan, sorter.fan * sizeof(u32))
    for i in range(chunk_start(sorter, chunk), sorter.ends[chunk]):
        pair = sorter.arcs[1][i]
        slot = sorter.ranks[pair]
        place = next_place(cursors, slot >> sorter.shift)
        sorter.keys[place], low[pair] = slot << 32 | low[pair], place
    return 0


cdef int rank_partition(void* context, i64 partition, int worker) noexcept nogil:
    cdef Sorter* sorter = <Sorter*>context
    cdef const u32* table = sorter.table
    cdef i64 slot, start = sorter.starts[partition]
    cdef u32 winners = 0
    cdef i64 losers = rank_keys(
        sorter.arena, worker, &sorter.worker_buffers[worker], sorter.keys + start,
        sorter.loser_ranks + start, sorter.starts[partition + 1] - start,
    )
    if sorter.tabled:
        for slot in range(partition_start(sorter, partition),
                          partition_start(sorter, partition + 1)):
            winners += table[slot] != 0
    sorter.losers[partition], sorter.firsts[partition + 1] = losers, losers + winners
    return -1 if losers < 0 else 0


cdef inline int each(Sorter* sorter, int worker, Task task, i64 count) noexcept nogil:
    if count == 1:  # most levels are tiny, and a look at the clock would show
        return task(sorter, 0, worker)
    return share(sorter.arena.run, worker, task, sorter, count)


cdef int divide(Sorter* sorter) noexcept nogil:
    """Cut the pairs into chunks and the slots into partitions, and make room to count in."""
    cdef i64 count = sorter.count, threads = sorter.arena.run.threads
    cdef i64 tasks = max(1, min(count // LEAST_SHARE, 4 * threads)) if threads > 1 else 1
    cdef i64 fan = min(<i64>MAX_FAN, max(tasks, count // PARTITION_SIZE))
    sorter.shift = bit_length((sorter.slots - 1) // fan)
    sorter.fan = ((sorter.slots - 1) >> sorter.shift) + 1
    sorter.chunks = max(tasks, count >> 18)
    sorter.chunk_size = (count + sorter.chunks - 1) // sorter.chunks
    sorter.starts = <u32*>reserve(
        sorter.arena, &sorter.count_buffer, (sorter.chunks + 3) * (sorter.fan + 1) * sizeof(u32)
    )
    sorter.table = <u32*>reserve(
        sorter.arena, &sorter.table_buffer, sorter.slots * sizeof(u32) if sorter.tabled else 0
    )
    if sorter.starts == NULL or sorter.table == NULL:
        return -1
    sorter.firsts = sorter.starts + sorter.fan + 1
    sorter.losers = sorter.firsts + sorter.fan + 1
    sorter.ends = sorter.losers + sorter.fan
    sorter.cursors = sorter.ends + sorter.chunks
    return 0


cdef i64 sort_pairs(Sorter* sorter, int worker) noexcept nogil:
    cdef i64 partition, chunk, total = 0
    cdef u32* cursor
    lay_out_slots(sorter)
    if (
        divide(sorter) < 0
        or (sorter.tabled and each(sorter, worker, clear_partition, sorter.fan) < 0)
        or each(sorter, worker, claim_chunk, sorter.chunks) < 0
        or each(sorter, worker, list_losers, sorter.chunks) < 0
    ):
        return -1
    for partition in range(sorter.fan):
        sorter.starts[partition] = total
        for chunk in range(sorter.chunks):
            cursor = sorter.cursors + chunk * sorter.fan + partition
            cursor[0], total = total, total + cursor[0]
    sorter.starts[sorter.fan] = total
    sorter.keys = <u64*>reserve(sorter.arena, &sorter.key_buffer, total * 12)
    if sorter.keys == NULL:
        return -1
    sorter.loser_ranks = <u32*>(sorter.keys + total)
    if (each(sorter, worker, send_losers, sorter.chunks) < 0
            or each(sorter, worker, rank_partition, sorter.fan) < 0):
        return -1
    sorter.firsts[0] = 0
    for partition in range(sorter.fan):
        sorter.firsts[partition + 1] += sorter.firsts[partition]
    return sorter.firsts[sorter.fan]


cdef inline void write_winners(const Sorter* sorter, i64 first, i64 span, u32* gaps,
                               u32 place) noexcept nogil:
    """Write the winners of these slots, each after a gap for so many losers, and with its slot
    for a high child. `gaps` is left with how many winners come before each slot."""
    cdef u32* table = sorter.table + first
    cdef u32* low = sorter.distinct[0]
    cdef u32* high = sorter.distinct[1]
    cdef u32 claim, winners = 0
    cdef i64 slot
    for slot in range(span):
        claim, place, gaps[slot] = table[slot], place + gaps[slot], winners
        low[place + winners], high[place + winners] = claim - 1, first + slot
        table[slot] = place + winners
        winners += claim != 0
    gaps[span] = winners


cdef int write_partition(void* context, i64 partition, int worker) noexcept nogil:
    cdef Sorter* sorter = <Sorter*>context
    cdef const u32* table = sorter.table
    cdef u32* high = sorter.distinct[1]
    cdef u64* keys = sorter.keys + sorter.starts[partition]
    cdef u32* ranks = sorter.loser_ranks + sorter.starts[partition]
    cdef i64 i, slot, place, first = partition_start(sorter, partition), span = 0
    cdef i64 losers = sorter.losers[partition], start = sorter.firsts[partition]
    cdef u32 greatest = sorter.greatest, first_high = greatest & sorter.never
    if sorter.tabled:
        span = partition_start(sorter, partition + 1) - first
    while span and not table[first + span - 1]:  # or they would write in the next partition
        span -= 1
    cdef u32* gaps = <u32*>reserve(
        sorter.arena, &sorter.worker_buffers[worker], (span + 1 + losers) * sizeof(u32)
    )
    if gaps == NULL:
        return -1
    cdef u32* followers = gaps + span + 1  # the first slot whose winner follows each loser
    memset(gaps, 0, (span + 1 + losers) * sizeof(u32))
    for i in range(losers if sorter.tabled else 0):
        slot = keys[i] >> 32
        followers[i] = slot - first + (table[slot] <= <u32>keys[i])
        gaps[followers[i]] += 1
    write_winners(sorter, first, span, gaps, start)
    for i in range(losers):
        place = start + gaps[followers[i]] + i
        sorter.distinct[0][place], high[place], followers[i] = <u32>keys[i], keys[i] >> 32, place
    for i in range(sorter.starts[partition + 1] - sorter.starts[partition]):
        ranks[i] = followers[ranks[i]]
    if sorter.never | sorter.always:
        for i in range(start, sorter.firsts[partition + 1]):
            high[i] = min(max(high[i], first_high) - first_high, greatest)
    return 0


cdef int rank_chunk(void* context, i64 chunk, int _worker) noexcept nogil:
    cdef Sorter* sorter = <Sorter*>context
    cdef const u32* table = sorter.table
    cdef const u32* losers = sorter.arcs[1]
    cdef u32* ranks = sorter.ranks
    cdef i64 i, first = chunk_start(sorter, chunk)
    if sorter.tabled:
        for i in range(first, chunk_start(sorter, chunk + 1)):
            ranks[i] = table[ranks[i]]
    for i in range(first, sorter.ends[chunk]):
        ranks[losers[i]] = sorter.loser_ranks[sorter.arcs[0][losers[i]]]
    return 0


cdef int write_pairs(Sorter* sorter, int worker) noexcept nogil:
    if each(sorter, worker, write_partition, sorter.fan) < 0:
        return -1
    return each(sorter, worker, rank_chunk, sorter.chunks)
