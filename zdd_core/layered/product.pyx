"""Union, intersection and difference, level by level.

The pairs of a level are grouped by their node in the smaller operand. Within a group a pair is
just a node of the larger one, so equal pairs are found in a plain array indexed by that node, with
no hashing, and groups are shared out between threads with no locks.
"""

from libc.string cimport memcpy, memset

from zdd_core.layered.drafts cimport (
    ACCEPT,
    FIRST_STATE,
    REJECT,
    Draft,
    Region,
    close_gaps,
    open_draft,
    reduce_drafts,
    region_aligned,
)
from zdd_core.layered.layers cimport Diagram, Layer, Layers, node_total, width_at
from zdd_core.layered.pricing cimport PriceList, Prices, all_rests, cost_of
from zdd_core.runtime.memory cimport (
    Arena,
    Buffer,
    allocate,
    allocate_filled,
    new_arena,
    release,
    release_all,
    reserve,
)
from zdd_core.runtime.platform cimport atomic_add, bit_length, i64, prefetch, renewed, u32
from zdd_core.runtime.pool cimport share, share_range, spread
from zdd_core.runtime.run cimport Run, poll, poll_at
from zdd_core.runtime.session cimport Owner

# An operation is its truth table: bit 2a + b is the result for a in the first and b in the second.
AND = 0b1000
OR = 0b1110
XOR = 0b0110
AND_NOT = 0b0100

cdef enum:
    SHARED_LEVEL = 4000  # pairs; smaller levels are not worth sharing
    BLOCK_BITS = 10      # tasks are cut from at most 2^BLOCK_BITS blocks of groups
    SLICE = 1 << 20      # pairs to a task, where the groups allow
    AHEAD = 6            # runs of pairs that are fetched early

# A stamp is a pair's reference less one. So 0 is older than any, and REJECT is never stale.
cdef struct Marks:
    u32* stamps         # for each node of the larger operand, the last pair that it was seen in
    const Draft* draft  # the level that they belong to
    i64 region          # the last that they were used for

cdef struct Product:
    Arena arena
    const Diagram* small
    const Diagram* large
    int table
    u32** parents        # for each layer of `small`: see `new_index`
    Marks* marks         # by worker
    i64 widest           # of `large`
    # The level in hand.
    Draft* draft
    const Layer* small_layer  # NULL where the operand skips the item
    const Layer* large_layer
    const u32* small_parents
    i64 groups           # now, and in the next level
    i64 next_groups
    i64 large_width      # in the next level
    u32* starts          # of each group among the pairs
    u32* next_starts
    u32* members         # each pair's node in `large`
    u32* found           # the same for the next level, in regions
    Region* regions
    i64 region_count
    i64* loads           # the arcs into each block of groups
    u32* bounds          # the first group of each region
    # Under a ceiling.
    const Prices* prices
    bint trims           # also the arcs that are too dear by the result's own rests
    const u32* rests[2]  # of the next level, in `small` and in `large`
    u32* found_spent     # beside `found`


cdef inline int decided_by_small(int table, int value) noexcept nogil:
    """The result if this constant in the smaller operand settles it, else -1."""
    cdef int row = (table >> (2 * value)) & 3
    return REJECT if row == 0 else ACCEPT if row == 3 else -1


cdef inline int swapped(int table) noexcept nogil:
    return (table & 0b1001) | (table & 0b0100) >> 1 | (table & 0b0010) << 1


cdef u32* new_index(Arena* arena, i64 width, i64 below) noexcept nogil:
    """Where each child's parents start, then 2 * parent + branch, then zeros to fetch early."""
    cdef u32* index = <u32*>allocate(arena, (below + 2 + 2 * (width + AHEAD)) * 4)
    if index:
        memset(index + below + 2 + 2 * width, 0, 2 * AHEAD * 4)
    return index


cdef u32* index_skipped(Arena* arena, i64 width) noexcept nogil:
    cdef u32* index = new_index(arena, width, width)
    cdef i64 i
    if index:
        for i in range(width + 1):
            index[i] = 2 * i
        for i in range(2 * width):
            index[width + 2 + i] = i
    return index


cdef int index_parents(void* context, i64 level, int worker) noexcept nogil:
    cdef Product* product = <Product*>context
    cdef const Layer* layer = &product.small.layers[level]
    cdef i64 node, first, last, width = layer.width, below = width_at(product.small, level + 1)
    cdef int branch
    cdef u32* index = new_index(&product.arena, width, below)
    if index == NULL:
        return -1
    cdef u32* edges = index + below + 2
    cdef const u32* arcs
    cdef u32[256] places
    memset(index, 0, (below + 2) * sizeof(u32))
    for node in range(width):
        index[layer.arcs[0][node] + 2] += 1
        index[layer.arcs[1][node] + 2] += 1
    for node in range(below):
        index[node + 2] += index[node + 1]
    for branch in range(2):
        arcs = layer.arcs[branch]
        for first in range(0, width, 256):
            last = min(width, first + 256)
            for node in range(first, last):
                places[node - first] = index[arcs[node] + 1]
                index[arcs[node] + 1] = places[node - first] + 1
            for node in range(first, last):
                edges[places[node - first]] = 2 * node + branch
            if poll_at(product.arena.run, worker, last - 1) < 0:
                return -1
    product.parents[level] = index
    return 0


cdef inline u32 follow(u32* arcs, const u32* members, const u32* children, i64 first, i64 last,
                       u32* stamps, u32 oldest, u32 clock, u32* found) noexcept nogil:
    """Find where a run of pairs leads. Stamps from `oldest` on belong to the target group, and
    `clock` is the next. `children` is NULL where `large` skips the item."""
    cdef i64 pair
    cdef u32 child, stamp
    for pair in range(first, last):
        child = children[members[pair]] if children else members[pair]
        found[<i64>clock + 1] = child
        stamps[child] = stamp = renewed(stamps[child], oldest, &clock)
        arcs[pair] = stamp + 1
    return clock


cdef inline u32 follow_affordable(const Product* product, i64 group, int branch, i64 first,
                                  i64 last, u32* stamps, u32 oldest, u32 clock) noexcept nogil:
    """`follow`, dropping a pair if even the dearer of its two nodes' rests is too much."""
    cdef const u32* rests = product.rests[1]
    cdef const u32* spent = product.draft.spent
    cdef u32* arcs = product.draft.arcs[branch]
    cdef u32* found = product.found
    cdef u32* found_spent = product.found_spent
    cdef u32 cost = cost_of(product.prices, product.draft.item, branch)
    cdef u32 limit = product.prices.limit, group_rest = product.rests[0][group]
    cdef u32 child, stamp, total, target
    cdef i64 pair
    for pair in range(first, last):
        child = product.members[pair]
        if product.large_layer:
            child = product.large_layer.arcs[branch][child]
        total = spent[pair] + cost
        if total + max(group_rest, rests[child]) > limit:
            arcs[pair] = REJECT
            continue
        stamp = stamps[child]
        if stamp < oldest:
            stamps[child] = clock
            target = clock = clock + 1
            found[target], found_spent[target] = child, total
        else:
            target = stamp + 1
            found_spent[target] = min(found_spent[target], total)
        arcs[pair] = target
    return clock


cdef inline u32 follow_groups(const Product* product, i64 group, i64 end, u32* stamps, u32 clock,
                              bint priced) noexcept nogil:
    """Find the pairs of these groups of the next level, from the runs of arcs that lead there."""
    cdef const u32* parents = product.small_parents
    cdef const u32* edges = parents + product.next_groups + 2
    cdef const u32* starts = product.starts
    cdef u32* arcs = product.draft.arcs[0]
    cdef const u32* members = product.members
    cdef u32* found = product.found
    cdef const u32* children[2]
    children[0] = product.large_layer.arcs[0] if product.large_layer else NULL
    children[1] = product.large_layer.arcs[1] if product.large_layer else NULL
    cdef i64 position, count = product.draft.count
    cdef u32 oldest, edge
    for group in range(group, end):
        oldest = clock
        product.next_starts[group] = clock + 1
        for position in range(parents[group], parents[group + 1]):
            prefetch(starts + (edges[position + 2 * AHEAD] >> 1))
            edge = edges[position + AHEAD]
            prefetch(members + starts[edge >> 1])
            prefetch(arcs + (edge & 1) * count + starts[edge >> 1])
            edge = edges[position]
            if priced:
                clock = follow_affordable(product, group, edge & 1, starts[edge >> 1],
                                          starts[(edge >> 1) + 1], stamps, oldest, clock)
            else:
                clock = follow(
                    arcs + (edge & 1) * count, members, children[edge & 1], starts[edge >> 1],
                    starts[(edge >> 1) + 1], stamps, oldest, clock, found,
                )
    return clock


cdef bint settle(const Product* product, i64 group, u32 clock) noexcept nogil:
    """Whether the first or the last group is a constant that settles the result; if so, say so in
    the arcs that lead there."""
    cdef int outcome = decided_by_small(product.table, group != 0)
    cdef const u32* parents = product.small_parents
    cdef i64 position, pair
    cdef u32 edge
    if outcome < 0:
        return False
    product.next_starts[group] = clock + 1
    for position in range(parents[group], parents[group + 1]):
        edge = parents[product.next_groups + 2 + position]
        for pair in range(product.starts[edge >> 1], product.starts[(edge >> 1) + 1]):
            product.draft.arcs[edge & 1][pair] = outcome
    return True


cdef int expand_region(void* context, i64 index, int worker) noexcept nogil:
    cdef Product* product = <Product*>context
    cdef Region* region = &product.regions[index]
    cdef Marks* marks = &product.marks[worker]
    cdef i64 first = product.bounds[index], last = product.bounds[index + 1]
    cdef u32 clock = region.start - 1
    cdef int value
    if marks.stamps == NULL:
        marks.stamps = <u32*>allocate(&product.arena, product.widest * 4)
        if marks.stamps == NULL:
            return -1
    if marks.draft != product.draft or marks.region > index:  # old stamps must be lower
        marks.draft = product.draft
        memset(marks.stamps, 0, product.large_width * 4)
        for value in range(2):
            if decided_by_small(swapped(product.table), value) == REJECT:
                marks.stamps[(product.large_width - 1) * value] = <u32>(REJECT - 1)
    marks.region = index
    if first == 0:
        first += settle(product, 0, clock)
    cdef i64 end = min(last, product.next_groups - 1)
    if product.prices:
        clock = follow_groups(product, first, end, marks.stamps, clock, True)
    else:
        clock = follow_groups(product, first, end, marks.stamps, clock, False)
    if end < last and not settle(product, end, clock):
        clock = follow_groups(product, end, last, marks.stamps, clock, product.prices != NULL)
    region.count = clock + 1 - region.start
    return 0


cdef int close_region(void* context, i64 index, int _worker) noexcept nogil:
    cdef Product* product = <Product*>context
    cdef Region* region = &product.regions[index]
    cdef u32 gap = region.start - region.target
    cdef i64 i
    memcpy(product.members + region.target, product.found + region.start, region.count * 4)
    if product.prices:
        memcpy(product.draft.spent + region.target, product.found_spent + region.start,
               region.count * 4)
    for i in range(product.bounds[index], product.bounds[index + 1]):
        product.starts[i] -= gap
    return 0


cdef inline int block_shift(const Product* product) noexcept nogil:
    return max(0, bit_length(product.next_groups - 1) - BLOCK_BITS)


cdef int add_loads(void* context, i64 first, i64 last, int _worker) noexcept nogil:
    cdef Product* product = <Product*>context
    cdef const Layer* layer = product.small_layer
    cdef u32[2][1 << BLOCK_BITS] loads
    cdef int shift = block_shift(product)
    cdef i64 group, block
    cdef u32 size
    memset(loads, 0, sizeof(loads))
    for group in range(first, last):
        size = product.starts[group + 1] - product.starts[group]
        loads[0][(layer.arcs[0][group] if layer else group) >> shift] += size
        loads[1][(layer.arcs[1][group] if layer else group) >> shift] += size
    for block in range(((product.next_groups - 1) >> shift) + 1):
        if loads[0][block] or loads[1][block]:
            atomic_add(&product.loads[block], loads[0][block] + loads[1][block])
    return 0


cdef i64 cut_regions(Product* product, int worker) noexcept nogil:
    """Divide the next level's groups into tasks of like size; return how many."""
    cdef i64 pairs = product.draft.count, threads = product.arena.run.threads
    product.bounds[0] = 0
    if pairs < SHARED_LEVEL or (threads == 1 and pairs < SLICE):
        product.regions[0] = Region(FIRST_STATE, 2 * pairs, 0)
        product.bounds[1] = product.next_groups
        return 1
    cdef i64[1 << BLOCK_BITS] loads
    cdef int shift = block_shift(product)
    cdef i64 blocks = ((product.next_groups - 1) >> shift) + 1
    cdef i64 block, count = 0, load = 0, start = FIRST_STATE
    cdef i64 target = min(SLICE, max(SHARED_LEVEL // 2, pairs // (6 * threads)))
    memset(loads, 0, blocks * sizeof(i64))
    product.loads = loads
    if share_range(product.arena.run, worker, add_loads, product, 0, product.groups, 1 << 14) < 0:
        return -1
    for block in range(blocks):
        load += loads[block]
        if load >= target or block == blocks - 1:
            product.regions[count] = Region(start, load, 0)
            count += 1
            product.bounds[count] = min(product.next_groups, (block + 1) << shift)
            start = region_aligned(start + load + 1)
            load = 0
    return count


cdef i64 descend(Product* product, int worker, Buffer* buffers) noexcept nogil:
    """Fill the draft and move on to the next level; return its number of pairs.

    `buffers` holds the members found, the costs found, the starts, the next starts, the members.
    """
    cdef Arena* arena = &product.arena
    if product.prices:
        product.draft.spent = <u32*>allocate(arena, product.draft.count * 4)
    product.members = <u32*>reserve(arena, &buffers[4], product.draft.count * 4)
    if share(arena.run, worker, close_region, product, product.region_count) < 0:
        return -1
    product.starts[product.groups] = product.draft.count
    cdef i64 regions = cut_regions(product, worker)
    if regions < 0:
        return -1
    cdef Region* last = &product.regions[regions - 1]
    product.found = <u32*>reserve(arena, &buffers[0], (last.start + last.count + 1) * 4)
    product.next_starts = <u32*>reserve(arena, &buffers[3], (product.next_groups + 1) * 4)
    if product.prices:
        product.found_spent = <u32*>reserve(arena, &buffers[1], (last.start + last.count + 1) * 4)
    if share(arena.run, worker, expand_region, product, regions) < 0:
        return -1
    buffers[2], buffers[3] = buffers[3], buffers[2]
    product.starts, product.groups = product.next_starts, product.next_groups
    product.region_count = regions
    return close_gaps(arena, product.draft, product.regions, regions)


cdef int multiply(Product* product, int worker, Arena* arena, Diagram* result) noexcept nogil:
    cdef Arena* scratch = &product.arena
    cdef Run* run = scratch.run
    cdef const Diagram* small = product.small
    cdef const Diagram* large = product.large
    cdef Buffer[5] buffers
    cdef u32** rests[2]
    cdef Region[1 << BLOCK_BITS] regions
    cdef u32[(1 << BLOCK_BITS) + 1] bounds
    cdef u32[FIRST_STATE + 4] outcomes
    cdef int item, i = 0, j = 0, depth = 0
    cdef const Region* region
    cdef u32* skipped = NULL  # the parents where `small` has no layer
    cdef i64 index, pair, group, count = FIRST_STATE + 1
    memset(buffers, 0, sizeof(buffers))
    product.regions, product.bounds = regions, bounds
    product.groups = width_at(small, 0)
    product.widest = 2
    for index in range(large.depth):
        product.widest = max(product.widest, large.layers[index].width)
    cdef Draft* drafts = <Draft*>allocate(scratch, (small.depth + large.depth) * sizeof(Draft))
    product.parents = <u32**>allocate_filled(scratch, worker, small.depth * sizeof(u32*), 0)
    product.marks = <Marks*>allocate_filled(scratch, worker, run.threads * sizeof(Marks), 0)
    product.found = <u32*>reserve(scratch, &buffers[0], count * 4)
    product.starts = <u32*>reserve(scratch, &buffers[2], (product.groups + 1) * 4)
    if product.prices:
        rests[0] = all_rests(scratch, worker, product.prices, small)
        rests[1] = all_rests(scratch, worker, product.prices, large)
        product.found_spent = <u32*>reserve(scratch, &buffers[1], count * 4)
    if poll(run, worker) < 0:
        return -1
    if node_total(small) > 4 * SHARED_LEVEL and run.threads > 1:
        if share(run, worker, index_parents, product, small.depth) < 0:
            return -1
    product.found[FIRST_STATE] = large.root
    if product.prices:
        product.found_spent[FIRST_STATE] = 0
    product.region_count, regions[0] = 1, Region(FIRST_STATE, 1, FIRST_STATE)
    bounds[0], bounds[1] = 0, product.groups
    for group in range(product.groups + 1):
        product.starts[group] = FIRST_STATE + (group > small.root)
    while i < small.depth or j < large.depth:
        if j == large.depth or (i < small.depth and small.layers[i].item < large.layers[j].item):
            item = small.layers[i].item
        else:
            item = large.layers[j].item
        product.small_layer = product.large_layer = NULL
        if i < small.depth and small.layers[i].item == item:
            if product.parents[i] == NULL and index_parents(product, i, worker) < 0:
                return -1
            product.small_layer, product.small_parents = &small.layers[i], product.parents[i]
            i += 1
        else:
            if skipped == NULL:
                skipped = index_skipped(scratch, product.groups)
            product.small_parents = skipped
        if j < large.depth and large.layers[j].item == item:
            product.large_layer = &large.layers[j]
            j += 1
        product.next_groups = width_at(small, i)
        product.large_width = width_at(large, j)
        product.draft = &drafts[depth]
        depth += 1
        if open_draft(scratch, worker, product.draft, item, count) < 0:
            return -1
        if product.prices:
            product.rests[0], product.rests[1] = rests[0][i], rests[1][j]
        count = descend(product, worker, buffers)
        if count < 0:
            return -1
        if not product.trims:
            release(scratch, product.draft.spent)
        if product.small_layer:
            release(scratch, <void*>product.small_parents)
            release(scratch, skipped)
            skipped = NULL
    outcomes[REJECT], outcomes[ACCEPT] = 0, 1
    for index in range(product.region_count):
        region = &regions[index]
        for pair in range(region.count):
            group = bounds[index + 1] == 2 and region.start + pair >= product.starts[1]
            outcomes[region.target + pair] = (
                product.table >> (2 * group + product.found[region.start + pair])
            ) & 1
    for index in range(5):
        release(scratch, buffers[index].data)
    for index in range(run.threads):
        release(scratch, product.marks[index].stamps)
    return reduce_drafts(scratch, worker, drafts, depth, FIRST_STATE, outcomes,
                         product.prices if product.trims else NULL, arena, result)


cdef struct Request:
    const Diagram* first
    const Diagram* second
    int table
    const Prices* prices
    bint trims
    Arena* arena
    Diagram* result


cdef int serve_request(void* context, i64 index, int worker) noexcept nogil:
    cdef Request* request = <Request*>context + index
    cdef Product product
    product.arena, product.prices = new_arena(request.arena.run), request.prices
    product.trims = request.trims
    product.small, product.large, product.table = request.first, request.second, request.table
    if node_total(request.first) > node_total(request.second):
        product.small, product.large = request.second, request.first
        product.table = swapped(request.table)
    multiply(&product, worker, request.arena, request.result)
    release_all(&product.arena)
    return 0


def combine(int table, list pairs, PriceList ceiling=None, bint trims=True):
    """The operation applied to each pair of diagrams, side by side. A ceiling is for AND alone.
    If one operand already holds to it, there is nothing to trim, and `trims` can be false."""
    cdef const Prices* prices = NULL if ceiling is None else &ceiling.prices
    cdef Owner scratch = Owner()
    cdef i64 index, count = len(pairs)
    cdef Request* requests = <Request*>scratch.allocate(count * sizeof(Request))
    cdef Layers first, second, result
    results = []
    for index, (first, second) in enumerate(pairs):
        result = Layers()
        results.append(result)
        requests[index] = Request(
            &first.diagram, &second.diagram, table, prices, trims, &result.arena, &result.diagram
        )
    with nogil:
        spread(scratch.arena.run, serve_request, requests, count)
    scratch.session.check()
    return results


def assign(Layers source not None, dict values):
    """What is left of the diagram once the items in `values` are fixed."""
    cdef Layers view = Layers()
    cdef Layer* layer
    view.diagram = source.diagram
    view.diagram.layers = <Layer*>view.allocate(source.diagram.depth * sizeof(Layer))
    for level in range(source.diagram.depth):
        layer = &view.diagram.layers[level]
        layer[0] = source.diagram.layers[level]
        value = values.get(layer.item)
        if value is not None:
            layer.arcs[0 if value else 1] = layer.arcs[1 if value else 0]
    return combine(AND, [(Layers(True), view)])[0]
