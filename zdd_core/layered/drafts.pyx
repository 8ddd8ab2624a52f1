"""Reduce drafts from the bottom up into a canonical layered diagram."""

from libc.string cimport memcmp, memmove

from zdd_core.layered.layers cimport Layer
from zdd_core.layered.pricing cimport cost_of, last_rests, layer_rests
from zdd_core.layered.sorting cimport Sorter, open_sorter, sort_pairs, write_pairs
from zdd_core.runtime.memory cimport Buffer, allocate, allocate_level, release, reserve
from zdd_core.runtime.pool cimport share_range, touch_pages
from zdd_core.runtime.run cimport add_work, poll


cdef struct Trimming:
    const Draft* draft
    const Prices* prices
    const u32* names  # of the states below
    u32* rests        # by name


cdef int open_draft(Arena* arena, int worker, Draft* draft, int item, i64 count) noexcept nogil:
    if add_work(arena.run, worker, count) < 0:
        return -1
    cdef u32* arcs = <u32*>allocate_level(arena, 2 * count * sizeof(u32))
    if touch_pages(arena.run, worker, arcs, 2 * count * sizeof(u32)) < 0:
        return -1
    draft.arcs[0] = arcs
    draft.arcs[1] = arcs + count
    draft.shifts = draft.spent = NULL
    draft.count = count
    draft.item = item
    return 0


cdef i64 close_gaps(Arena* arena, Draft* draft, Region* regions, i64 count) noexcept nogil:
    cdef i64 index, block, total = FIRST_STATE
    cdef Region* region = &regions[count - 1]
    if count > 1:
        draft.shifts = <u32*>allocate(
            arena, (((region.start + region.count) >> REGION_BITS) + 1) * sizeof(u32)
        )
        if draft.shifts == NULL:
            return -1
    for index in range(count):
        region = &regions[index]
        region.target = total
        total += region.count
        if count > 1:
            for block in range(region.start >> REGION_BITS,
                               region_aligned(region.start + region.count) >> REGION_BITS):
                draft.shifts[block] = region.start - region.target
    return total


cdef int trim_range(void* context, i64 first, i64 last, int _worker) noexcept nogil:
    cdef Trimming trimming = (<Trimming*>context)[0]
    cdef const u32* shifts = trimming.draft.shifts
    cdef const u32* spent = trimming.draft.spent
    cdef u32* arcs
    cdef u32 arc, child, rest, cost, limit = trimming.prices.limit
    cdef i64 state
    cdef int branch
    for branch in range(2):
        arcs = trimming.draft.arcs[branch]
        cost = cost_of(trimming.prices, trimming.draft.item, branch)
        for state in range(first, last):
            arc = arcs[state]
            child = arc - shifts[arc >> REGION_BITS] if shifts else arc
            rest = trimming.rests[trimming.names[child]]
            arcs[state] = arc & -<u32>(spent[state] + cost + rest <= limit)
    return 0


cdef int reduce_drafts(Arena* scratch, int worker, Draft* drafts, int depth, u32 root,
                       const u32* outcomes, const Prices* prices, Arena* arena,
                       Diagram* result) noexcept nogil:
    cdef Sorter sorter
    cdef Buffer[2] rank_buffers
    cdef Layer* layers = <Layer*>allocate(arena, depth * sizeof(Layer))
    cdef Draft* draft
    cdef i64 width, width_below = 2
    cdef int level, top = depth
    cdef u32* arcs
    cdef u32* rests = last_rests(scratch) if prices else NULL
    cdef Trimming trimming
    if layers == NULL or open_sorter(&sorter, scratch) < 0 or (prices and not rests):
        return -1
    rank_buffers[0] = rank_buffers[1] = Buffer(NULL, 0)
    sorter.names = outcomes
    for level in range(depth - 1, -1, -1):
        draft = &drafts[level]
        # Only now, so that the tasks that fill a draft share the cost of its fresh pages.
        draft.arcs[0][REJECT] = draft.arcs[1][REJECT] = REJECT
        draft.arcs[0][ACCEPT] = draft.arcs[1][ACCEPT] = ACCEPT
        if prices:
            trimming = Trimming(draft, prices, sorter.names, rests)
            if share_range(arena.run, worker, trim_range, &trimming, FIRST_STATE, draft.count,
                           8192) < 0:
                return -1
            release(scratch, draft.spent)
        sorter.arcs[0], sorter.arcs[1] = draft.arcs[0], draft.arcs[1]
        sorter.count = draft.count
        sorter.shifts = draft.shifts
        sorter.greatest = width_below - 1
        sorter.ranks = <u32*>reserve(scratch, &rank_buffers[level & 1], draft.count * sizeof(u32))
        if sorter.ranks == NULL or poll(arena.run, worker) < 0:
            return -1
        width = sort_pairs(&sorter, worker)
        arcs = <u32*>allocate_level(arena, 2 * width * sizeof(u32)) if width > 0 else NULL
        if touch_pages(arena.run, worker, arcs, 2 * width * sizeof(u32)) < 0:
            return -1
        sorter.distinct[0], sorter.distinct[1] = arcs, arcs + width
        if write_pairs(&sorter, worker) < 0:
            return -1
        if prices:
            rests = layer_rests(scratch, worker, prices, draft.item, sorter.distinct, width, rests)
            release(scratch, trimming.rests)
            if rests == NULL:
                return -1
        release(scratch, draft.arcs[0])
        release(scratch, draft.shifts)
        if width == width_below and memcmp(arcs, arcs + width, width * sizeof(u32)) == 0:
            release(arena, arcs)  # the item never matters
        else:
            top -= 1
            layers[top].arcs[0], layers[top].arcs[1] = arcs, arcs + width
            layers[top].width = width
            layers[top].item = draft.item
        sorter.names = sorter.ranks
        width_below = width
    memmove(layers, layers + top, (depth - top) * sizeof(Layer))
    result.layers = layers
    result.depth = depth - top
    result.root = sorter.names[root]
    return 0
