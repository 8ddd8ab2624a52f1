"""Rank keys of two 32-bit halves by a radix sort, for as many as fit the cache."""

from libc.string cimport memcpy, memset

from zdd_core.runtime.memory cimport reserve
from zdd_core.runtime.platform cimport bit_length
from zdd_core.runtime.run cimport Run, poll, poll_at


cdef enum:
    MAX_DIGIT_BITS = 11
    INSERTION_SIZE = 24

cdef int entry_bits = 64


def limit_entry_bits(int bits):
    """For tests: reach the path that only levels of many millions take otherwise."""
    global entry_bits
    entry_bits = bits


cdef inline void deal(const u64* data, i64 count, u64* out, u32* places, u32* next_sizes,
                      int shift, int digit) noexcept nogil:
    """One pass, which counts the next digit on the way unless `next_sizes` is NULL."""
    cdef u64 entry, mask = (1 << digit) - 1
    cdef i64 i
    for i in range(count):
        entry = data[i]
        out[next_place(places, (entry >> shift) & mask)] = entry
        if next_sizes:
            next_sizes[(entry >> (shift + digit)) & mask] += 1


cdef u64* radix_sort(Run* run, int worker, u64* data, u64* spare, i64 count,
                     int skipped, int bits) noexcept nogil:
    """Sort by the `bits` above the lowest `skipped`; return the array that holds the result."""
    cdef u32[1 << MAX_DIGIT_BITS] places, sizes
    cdef i64 i, j
    cdef u64 entry
    cdef u32 total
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
    cdef int turn, shift = skipped
    cdef i64 first, size
    memset(sizes, 0, sizeof(u32) << digit)
    for i in range(count):
        sizes[(data[i] >> shift) & ((1 << digit) - 1)] += 1
    for turn in range(passes):
        total = 0
        for i in range(1 << digit):
            places[i], total, sizes[i] = total, total + sizes[i], 0
        first = 0
        while first < count:
            if first and poll(run, worker) < 0:
                return NULL
            size = min(count - first, 1 << 20)
            deal(data + first, size, spare, places, sizes if turn + 1 < passes else NULL, shift,
                 digit)
            first += size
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


cdef i64 rank_keys(Arena* arena, int worker, Buffer* scratch, u64* keys, u32* ranks,
                   i64 count) noexcept nogil:
    if count == 0:
        return 0
    cdef u64* entries = <u64*>reserve(arena, scratch, 2 * count * sizeof(u64))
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
        return rank_by_search(arena.run, worker, keys, ranks, count, entries)
    cdef u64 low_mask = ((<u64>1) << low_bits) - 1, high_mask = ((<u64>1) << high_bits) - 1
    cdef u64 index_mask = ((<u64>1) << index_bits) - 1
    cdef u64 common = sample & ~(high_mask << 32 | low_mask)
    for i in range(count):
        key = ((keys[i] >> 32) & high_mask) << low_bits | (keys[i] & low_mask)
        entries[i] = key << index_bits | <u64>i
    entries = radix_sort(
        arena.run, worker, entries, entries + count, count, index_bits, low_bits + high_bits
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
