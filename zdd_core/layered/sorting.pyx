"""Sort a level by (high, low): sift out repeats, partition in parallel, radix-sort in cache.

Places are looked up in batches, before the entries are stored there: a store whose address comes
late holds up the loads behind it.
"""

from libc.string cimport memcpy, memset

from zdd_core.runtime.memory cimport allocate_filled, reserve
from zdd_core.runtime.platform cimport bit_length
from zdd_core.runtime.pool cimport share
from zdd_core.runtime.run cimport Run, poll, poll_at


cdef enum:
    WHOLE_LEVEL = 6000      # smaller levels are not partitioned
    PARTITION_SIZE = 4096
    MAX_FAN = 1024
    MAX_DIGIT_BITS = 11
    INSERTION_SIZE = 24
    BLOCK = 512             # entries that pass from one loop to the next
    RECENT_BITS = 12

cdef int entry_bits = 64


def limit_entry_bits(int bits):
    """For tests: reach the path that only levels of many millions take otherwise."""
    global entry_bits
    entry_bits = bits


cdef int open_sorter(Sorter* sorter, Arena* arena) noexcept nogil:
    memset(sorter, 0, sizeof(Sorter))
    sorter.arena = arena
    sorter.worker_buffers = <Buffer*>allocate_filled(
        arena, 1, (arena.run.threads + 1) * sizeof(Buffer), 0
    )
    return 0 if sorter.worker_buffers else -1


cdef inline u32 next_place(u32* places, u64 digit) noexcept nogil:
    places[digit] += 1
    return places[digit] - 1


cdef inline void deal(const u64* data, i64 count, u64* out, u32* places, int shift,
                      u64 mask) noexcept nogil:
    cdef u64[4] entries
    cdef u32[4] targets
    cdef i64 i, k
    for i in range(count >> 2):
        for k in range(4):
            entries[k] = data[4 * i + k]
        for k in range(4):
            targets[k] = next_place(places, (entries[k] >> shift) & mask)
        for k in range(4):
            out[targets[k]] = entries[k]
    for i in range(count & ~3, count):
        out[next_place(places, (data[i] >> shift) & mask)] = data[i]


cdef u64* radix_sort(Run* run, int worker, u64* data, u64* spare, i64 count,
                     int skipped, int bits) noexcept nogil:
    """Sort by the `bits` above the lowest `skipped`; return the array that holds the result."""
    cdef u32[1 << MAX_DIGIT_BITS] places
    cdef i64 i, j
    cdef u64 entry
    cdef u32 total, size
    if count <= INSERTION_SIZE:
        for i in range(1, count):
            entry = data[i]
            j = i
            while j and data[j - 1] > entry:
                data[j] = data[j - 1]
                j -= 1
            data[j] = entry
        return data
    if bits == 0:
        return data
    cdef int most = min(MAX_DIGIT_BITS, bit_length(count))
    cdef int passes = (bits + most - 1) // most
    cdef int digit = (bits + passes - 1) // passes
    cdef u64 mask = (1 << digit) - 1
    cdef int shift = skipped
    cdef i64 first
    for _ in range(passes):
        memset(places, 0, sizeof(u32) << digit)
        for i in range(count):
            places[(data[i] >> shift) & mask] += 1
        total = 0
        for i in range(1 << digit):
            size = places[i]
            places[i] = total
            total += size
        first = 0
        while first < count:
            if first and poll(run, worker) < 0:
                return NULL
            deal(data + first, min(count - first, 1 << 20), spare, places, shift, mask)
            first += 1 << 20
        data, spare = spare, data
        shift += digit
    return data


cdef i64 rank_by_search(Run* run, int worker, u64* keys, u32* ranks, i64 count,
                        u64* scratch) noexcept nogil:
    """`rank_keys` for keys too wide to carry their index along."""
    cdef i64 i, low, high, middle, distinct = 0
    memcpy(scratch, keys, count * sizeof(u64))
    cdef u64* ordered = radix_sort(run, worker, scratch, scratch + count, count, 0, 63)
    if ordered == NULL:
        return -1
    for i in range(count):
        if i == 0 or ordered[i] != ordered[distinct - 1]:
            ordered[distinct] = ordered[i]
            distinct += 1
    for i in range(count):
        if poll_at(run, worker, i) < 0:
            return -1
        low, high = 0, distinct - 1
        while low < high:
            middle = (low + high) // 2
            if ordered[middle] < keys[i]:
                low = middle + 1
            else:
                high = middle
        ranks[i] = low
    memcpy(keys, ordered, distinct * sizeof(u64))
    return distinct


cdef i64 rank_keys(Sorter* sorter, int worker, u64* keys, u32* ranks, i64 count) noexcept nogil:
    """Move the distinct keys, sorted, to the front; give each key's place among them."""
    if count == 0:
        return 0
    cdef u64* entries = <u64*>reserve(
        sorter.arena, &sorter.worker_buffers[worker], 2 * count * sizeof(u64)
    )
    if entries == NULL:
        return -1
    cdef i64 i, rank = -1
    cdef u64 varying = 0, sample = keys[0], key, previous = <u64>-1
    for i in range(count):
        varying |= keys[i] ^ sample
    # Only the bits in which the keys differ are sorted.
    cdef int low_bits = bit_length(<u32>varying), high_bits = bit_length(varying >> 32)
    cdef int index_bits = bit_length(count - 1)
    if low_bits + high_bits + index_bits > entry_bits:
        return rank_by_search(sorter.arena.run, worker, keys, ranks, count, entries)
    cdef u64 low_mask = ((<u64>1) << low_bits) - 1, high_mask = ((<u64>1) << high_bits) - 1
    cdef u64 index_mask = ((<u64>1) << index_bits) - 1
    cdef u64 common = sample & ~(high_mask << 32 | low_mask)
    for i in range(count):
        key = ((keys[i] >> 32) & high_mask) << low_bits | (keys[i] & low_mask)
        entries[i] = key << index_bits | <u64>i
    entries = radix_sort(
        sorter.arena.run, worker, entries, entries + count, count, index_bits, low_bits + high_bits
    )
    if entries == NULL:
        return -1
    for i in range(count):
        key = entries[i] >> index_bits
        rank += key != previous
        previous = key
        keys[rank] = common | (key >> low_bits) << 32 | (key & low_mask)
        ranks[entries[i] & index_mask] = rank
    return rank + 1


cdef i64 sift(const Sorter* sorter, i64 first, i64 last) noexcept nogil:
    """Rename a run of pairs and move them to its front, but for those that were seen lately;
    return how many are kept. `ranks` receives each pair's place among these.

    Equal pairs nearly always lie close together, so a small table finds most of them.
    """
    cdef u64[1 << RECENT_BITS] recent
    cdef u32[1 << RECENT_BITS] recent_places
    cdef u64[BLOCK] keys
    cdef const u32* names = sorter.names
    cdef const u32* shifts = sorter.shifts
    cdef u32* low = sorter.arcs[0] + first
    cdef u32* high = sorter.arcs[1] + first
    cdef u32* places = sorter.ranks + first
    cdef u64 mask = (1 << min(RECENT_BITS, bit_length(last - first) + 1)) - 1
    cdef i64 i, size, start = 0
    cdef u32 a, b, place, fresh, kept = 0
    cdef u64 key, slot
    memset(recent, 0xFF, (mask + 1) * sizeof(u64))
    while start < last - first:
        size = min(<i64>BLOCK, last - first - start)
        for i in range(size):
            a, b = low[start + i], high[start + i]
            if shifts:
                a -= shifts[a >> REGION_BITS]
                b -= shifts[b >> REGION_BITS]
            keys[i] = (<u64>names[b]) << 32 | names[a]
        for i in range(size):
            key = keys[i]
            slot = ((key * 0x9E3779B97F4A7C15ULL) >> (64 - RECENT_BITS)) & mask
            fresh = recent[slot] != key
            place = (recent_places[slot] & (fresh - 1)) | (kept & -fresh)
            recent[slot], recent_places[slot] = key, place
            places[start + i] = place
            low[kept], high[kept] = <u32>key, key >> 32
            kept += fresh
        start += size
    return kept


cdef inline i64 find_partitions(const Sorter* sorter, i64 first, i64 last,
                                u32* partitions) noexcept nogil:
    """The partitions of the next block of pairs; returns its size."""
    cdef const u32* low = sorter.arcs[0] + first
    cdef const u32* high = sorter.arcs[1] + first
    cdef u32 never, always, greatest = sorter.greatest, fan = sorter.fan
    cdef int shift = sorter.shift
    cdef i64 i, size = min(<i64>BLOCK, last - first)
    for i in range(size):
        # The two constant high children are far commoner than any other, so those split by low.
        never, always = -<u32>(high[i] == 0), -<u32>(high[i] == greatest)
        partitions[i] = (fan & ~never) + (fan & always) + (
            ((low[i] & (never | always)) | (high[i] & ~(never | always))) >> shift
        )
    return size


cdef int count_chunk(void* context, i64 chunk, int _worker) noexcept nogil:
    cdef Sorter* sorter = <Sorter*>context
    cdef i64 i, size, first = chunk * sorter.chunk_size
    cdef i64 last = first + sift(sorter, first, min(sorter.count, first + sorter.chunk_size))
    cdef u32* sizes = sorter.cursors + chunk * 3 * sorter.fan
    cdef u32[BLOCK] partitions
    sorter.ends[chunk] = last
    memset(sizes, 0, 3 * sorter.fan * sizeof(u32))
    while first < last:
        size = find_partitions(sorter, first, last, partitions)
        for i in range(size):
            sizes[partitions[i]] += 1
        first += size
    return 0


cdef int scatter_chunk(void* context, i64 chunk, int _worker) noexcept nogil:
    """Send each kept pair to its partition, and leave in its place where it went."""
    cdef Sorter* sorter = <Sorter*>context
    cdef i64 i, size, first = chunk * sorter.chunk_size, last = sorter.ends[chunk]
    cdef u32* cursors = sorter.cursors + chunk * 3 * sorter.fan
    cdef u32* low = sorter.arcs[0]
    cdef u32* high = sorter.arcs[1]
    cdef u64* keys = sorter.keys
    cdef u32[BLOCK] partitions, places
    while first < last:
        size = find_partitions(sorter, first, last, partitions)
        for i in range(size):
            places[i] = next_place(cursors, partitions[i])
        for i in range(size):
            keys[places[i]] = (<u64>high[first + i]) << 32 | low[first + i]
        memcpy(low + first, places, size * sizeof(u32))
        memcpy(high + first, partitions, size * sizeof(u32))
        first += size
    return 0


cdef int rank_batch(void* context, i64 batch, int worker) noexcept nogil:
    cdef Sorter* sorter = <Sorter*>context
    cdef i64 partition, start, distinct
    for partition in range(batch * sorter.batch, min(3 * sorter.fan, (batch + 1) * sorter.batch)):
        start = sorter.starts[partition]
        distinct = rank_keys(
            sorter, worker, sorter.keys + start, sorter.local_ranks + start,
            sorter.starts[partition + 1] - start,
        )
        if distinct < 0:
            return -1
        sorter.firsts[partition + 1] = distinct
    return 0


cdef inline void look_up(u32* values, i64 count, const u32* table) noexcept nogil:
    cdef i64 i
    for i in range(count):
        values[i] = table[values[i]]


cdef int make_room(Sorter* sorter, i64 kept) noexcept nogil:
    sorter.keys = <u64*>reserve(sorter.arena, &sorter.key_buffer, kept * 12)
    if sorter.keys == NULL:
        return -1
    sorter.local_ranks = <u32*>(sorter.keys + kept)
    return 0


cdef i64 sort_partitioned(Sorter* sorter, int worker) noexcept nogil:
    cdef Run* run = sorter.arena.run
    cdef i64 partition, chunk, count = sorter.count
    cdef u32 size, total = 0
    cdef i64 wanted = min(MAX_FAN, count // PARTITION_SIZE)
    sorter.shift = bit_length(sorter.greatest // wanted)
    sorter.fan = (sorter.greatest >> sorter.shift) + 1
    sorter.chunks = max(min(2 * count // PARTITION_SIZE, 4 * run.threads), count >> 18)
    sorter.chunk_size = (count + sorter.chunks - 1) // sorter.chunks
    sorter.batch = 1 + sorter.fan // (32 * run.threads)
    cdef i64 partitions = 3 * sorter.fan
    sorter.starts = <u32*>reserve(
        sorter.arena, &sorter.table_buffer, (sorter.chunks + 2) * (partitions + 1) * sizeof(u32)
    )
    if sorter.starts == NULL:
        return -1
    sorter.firsts = sorter.starts + partitions + 1
    sorter.ends = sorter.firsts + partitions + 1
    sorter.cursors = sorter.ends + sorter.chunks
    if share(run, worker, count_chunk, sorter, sorter.chunks) < 0:
        return -1
    for partition in range(partitions):
        sorter.starts[partition] = total
        for chunk in range(sorter.chunks):
            size = sorter.cursors[chunk * partitions + partition]
            sorter.cursors[chunk * partitions + partition] = total
            total += size
    sorter.starts[partitions] = total
    if make_room(sorter, total) < 0 or share(run, worker, scatter_chunk, sorter, sorter.chunks) < 0:
        return -1
    if share(run, worker, rank_batch, sorter, (partitions + sorter.batch - 1) // sorter.batch) < 0:
        return -1
    sorter.firsts[0] = 0
    for partition in range(partitions):
        sorter.firsts[partition + 1] += sorter.firsts[partition]
    return sorter.firsts[partitions]


cdef i64 sort_pairs(Sorter* sorter, int worker) noexcept nogil:
    if sorter.count > WHOLE_LEVEL:
        return sort_partitioned(sorter, worker)
    cdef i64 i, kept = sift(sorter, 0, sorter.count)
    if make_room(sorter, kept) < 0:
        return -1
    for i in range(kept):
        sorter.keys[i] = (<u64>sorter.arcs[1][i]) << 32 | sorter.arcs[0][i]
    sorter.fan = 0
    sorter.chunk_size = rank_keys(sorter, worker, sorter.keys, sorter.local_ranks, kept)
    if sorter.chunk_size > 0:
        look_up(sorter.ranks, sorter.count, sorter.local_ranks)
    return sorter.chunk_size


cdef inline void unpack(const Sorter* sorter, i64 start, i64 first, i64 count) noexcept nogil:
    cdef const u64* keys = sorter.keys + start
    cdef u32* low = sorter.distinct[0] + first
    cdef u32* high = sorter.distinct[1] + first
    cdef i64 i
    for i in range(count):
        low[i] = <u32>keys[i]
        high[i] = keys[i] >> 32


cdef int write_chunk(void* context, i64 chunk, int _worker) noexcept nogil:
    cdef Sorter* sorter = <Sorter*>context
    cdef i64 i, first = chunk * sorter.chunk_size, partition = chunk
    cdef const u32* firsts = sorter.firsts
    cdef const u32* local_ranks = sorter.local_ranks
    cdef u32* places = sorter.arcs[0]
    cdef const u32* partitions = sorter.arcs[1]
    for i in range(first, sorter.ends[chunk]):
        places[i] = firsts[partitions[i]] + local_ranks[places[i]]
    look_up(sorter.ranks + first, min(sorter.chunk_size, sorter.count - first), places + first)
    while partition < 3 * sorter.fan:
        unpack(sorter, sorter.starts[partition], firsts[partition],
               firsts[partition + 1] - firsts[partition])
        partition += sorter.chunks
    return 0


cdef int write_pairs(Sorter* sorter, int worker) noexcept nogil:
    if sorter.fan == 0:
        unpack(sorter, 0, 0, sorter.chunk_size)
        return 0
    return share(sorter.arena.run, worker, write_chunk, sorter, sorter.chunks)
