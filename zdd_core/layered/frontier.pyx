"""The one driver of frontier specs: expand a level, merge equal states, go down, reduce."""

from libc.stdint cimport INT64_MAX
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
from zdd_core.layered.layers cimport Diagram, Layers
from zdd_core.runtime.memory cimport (
    Arena,
    Buffer,
    allocate,
    new_arena,
    release,
    release_all,
    reserve,
)
from zdd_core.runtime.platform cimport (
    atomic_get,
    atomic_publish,
    atomic_swap_if,
    i64,
    mix,
    mix_two,
    prefetch,
    u32,
)
from zdd_core.runtime.pool cimport share, share_range, spread
from zdd_core.runtime.run cimport poll, weigh


cdef enum:
    BATCH = 64  # children whose table slots are fetched together

cdef struct Search:
    Arena arena
    void* spec
    int level
    Draft* draft
    i64 words        # of a state in this level, and in the next
    i64 next_words
    i64 grain        # states to a region
    bint exact       # threads share the table, and the states must be counted exactly
    u64* states      # by state number; the first two are unused
    u64* found       # the next level's states, by reference
    i64* table       # open addressing: a hash tag above a reference, or 0
    u64 slots
    Region* regions

cdef struct Request:
    void* spec
    Arena* arena
    Diagram* result


cdef class Spec(Owner):
    """A compiled description of a family, which `build` turns into a `Condition`.

    The methods of `LinkGraph` give these. To write your own in Python, use `FrontierSpec`.

    Examples
    --------
    >>> from zdd_core import LinkGraph, Spec, limits
    >>> with limits():
    ...     isinstance(LinkGraph([(0, 0, 1)]).path(0, 1), Spec)
    True
    """

    def __cinit__(self):
        self.outcome = REJECT
        self.grain = 1024

    cdef int prepare(self, int depth, int start_words) except -1:
        """Make room for the steps and for a start state of zeros."""
        self.depth = depth
        self.start = <u64*>self.filled(start_words * sizeof(u64) + (2 * depth + 1) * sizeof(int), 0)
        self.items = <int*>(self.start + start_words)
        self.words = self.items + depth
        for level in range(depth + 1):
            self.words[level] = start_words
        self.outcome = CONTINUE
        return 0

    cdef int step(self, int level, const u64* state, bint take, u64* out) noexcept nogil:
        return REJECT


cdef inline u64 hash_of(const u64* state, i64 words, bint priced) noexcept nogil:
    cdef u64 code = state[0] >> 32 if priced else state[0]
    cdef i64 i
    code = mix_two(code, 0 if words & 1 else state[words - 1])
    for i in range(1, (words + 1) >> 1):
        code = 5 * code + mix_two(state[2 * i - 1], state[2 * i])
    return mix(code)


cdef inline void keep_least(i64* word, i64 value) noexcept nogil:
    cdef i64 old = atomic_get(word)
    while <u32>value < <u32>old and not atomic_swap_if(word, old, value):
        old = atomic_get(word)


cdef inline u32 intern(const Search* search, const u64* state, i64 words, bint priced, u64 code,
                       i64* free) noexcept nogil:
    """The reference of an equal state; a new one is stored at `free`."""
    cdef u64 slot = ((code >> 32) * search.slots) >> 32, different
    cdef i64 i, entry
    cdef i64 tag = <i64>(code << 32)
    cdef u64* stored
    while True:
        entry = atomic_get(&search.table[slot])
        if entry == 0:
            stored = search.found + free[0] * words
            for i in range(words):
                stored[i] = state[i]
            if not search.exact:
                # A lost race only repeats a state, which the reduction merges again.
                atomic_publish(&search.table[slot], tag | free[0])
            elif not atomic_swap_if(&search.table[slot], 0, tag | free[0]):
                continue
            free[0] += 1
            return free[0] - 1
        if (entry ^ tag) >> 32 == 0:
            stored = search.found + <u32>entry * words
            different = (stored[0] ^ state[0]) >> (32 if priced else 0)
            for i in range(1, words):
                different |= stored[i] ^ state[i]
            if not different:
                if priced:
                    keep_least(<i64*>stored, state[0])
                return <u32>entry
        slot = slot + 1 if slot + 1 < search.slots else 0


cdef inline void intern_batch(const Search* search, const u64* states, i64 words, bint priced,
                              int count, u32** targets, i64* free) noexcept nogil:
    cdef u64[BATCH] codes
    cdef i64 i, entry
    for i in range(count):
        codes[i] = hash_of(states + i * words, words, priced)
        prefetch(search.table + (((codes[i] >> 32) * search.slots) >> 32))
    for i in range(count):
        entry = atomic_get(search.table + (((codes[i] >> 32) * search.slots) >> 32))
        prefetch(search.found + (<u32>entry & -<u32>(entry >> 32 == <int>codes[i])) * words)
    for i in range(count):
        targets[i][0] = intern(search, states + i * words, words, priced, codes[i], free)


cdef int expand_region(void* context, i64 index, int worker) noexcept nogil:
    cdef Search* search = <Search*>context
    cdef Region* region = &search.regions[index]
    cdef u64[2 * MAX_WORDS] children
    cdef u32* targets[BATCH]
    cdef i64 words = search.next_words, free = region.start
    cdef i64 first = FIRST_STATE + index * search.grain, state = first
    cdef i64 last = min(search.draft.count, first + search.grain)
    cdef int room = min(BATCH, 2 * MAX_WORDS // words)
    cdef int forced = search.draft.item == FORCED
    cdef int take, outcome, waiting, batches = 0
    while state < last:
        waiting = 0
        while state < last and waiting + 2 <= room:
            for take in range(forced, 2):
                outcome = (<Spec>search.spec).step(
                    search.level, search.states + state * search.words, take,
                    children + waiting * words,
                )
                targets[waiting] = &search.draft.arcs[take][state]
                targets[waiting][0] = outcome
                waiting += outcome == CONTINUE
            if search.draft.spent:
                search.draft.spent[state] = <u32>search.states[state * search.words]
            state += 1
        if search.draft.spent:
            intern_batch(search, children, words, True, waiting, targets, &free)
        elif words == 1:  # short states, with their loops compiled away
            intern_batch(search, children, 1, False, waiting, targets, &free)
        elif words == 2:
            intern_batch(search, children, 2, False, waiting, targets, &free)
        elif words == 4:
            intern_batch(search, children, 4, False, waiting, targets, &free)
        elif words == 6:
            intern_batch(search, children, 6, False, waiting, targets, &free)
        else:
            intern_batch(search, children, words, False, waiting, targets, &free)
        batches += 1
        if batches % 64 == 0 and poll(search.arena.run, worker) < 0:
            return -1
    if forced:
        memcpy(search.draft.arcs[0] + first, search.draft.arcs[1] + first, (last - first) * 4)
    region.count = free - region.start
    return 0


cdef int close_region(void* context, i64 index, int _worker) noexcept nogil:
    cdef Search* search = <Search*>context
    cdef Region* region = &search.regions[index]
    cdef i64 words = search.next_words
    memcpy(search.states + region.target * words, search.found + region.start * words,
           region.count * words * sizeof(u64))
    return 0


cdef int clear_slots(void* context, i64 first, i64 last, int _worker) noexcept nogil:
    memset((<Search*>context).table + first, 0, (last - first) * sizeof(i64))
    return 0


cdef i64 descend(Search* search, int worker, Buffer* buffers) noexcept nogil:
    """Fill the draft and move on to the next level; return its number of states.

    `buffers` holds the states, the states found, the table and the regions.
    """
    cdef Arena* arena = &search.arena
    cdef i64 index, regions = 1, states = search.draft.count - FIRST_STATE
    cdef i64 grain = (<Spec>search.spec).grain, state_bytes = search.next_words * sizeof(u64)
    if weigh(arena.run, worker, 20 + states * search.words // 3) < 0:
        return -1
    search.grain = states
    if grain and arena.run.threads > 1 and states >= 2 * grain:
        search.grain = max(grain, min(1 << 15, states // (16 * arena.run.threads)))
        regions = (states + search.grain - 1) // search.grain
    cdef i64 stride = region_aligned(2 * search.grain + FIRST_STATE) if regions > 1 else 0
    search.exact = regions > 1 and (arena.run.work_limit < INT64_MAX or search.draft.spent != NULL)
    search.slots = min(3 * states + 8, <i64>0xFFFFFFFF)
    search.found = <u64*>reserve(
        arena, &buffers[1], (stride * (regions - 1) + 2 * search.grain + FIRST_STATE) * state_bytes
    )
    search.table = <i64*>reserve(arena, &buffers[2], search.slots * sizeof(i64))
    search.regions = <Region*>reserve(arena, &buffers[3], regions * sizeof(Region))
    if share_range(arena.run, worker, clear_slots, search, 0, search.slots, 1 << 16) < 0:
        return -1
    for index in range(regions):
        search.regions[index].start = index * stride if index else FIRST_STATE
    if share(arena.run, worker, expand_region, search, regions) < 0:
        return -1
    cdef i64 count = close_gaps(arena, search.draft, search.regions, regions)
    if count < 0:
        return -1
    if regions == 1:
        buffers[0], buffers[1] = buffers[1], buffers[0]
        search.states = search.found
        return count
    search.states = <u64*>reserve(arena, &buffers[0], count * state_bytes)
    return -1 if share(arena.run, worker, close_region, search, regions) < 0 else count


cdef int explore(Search* search, int worker, Arena* arena, Diagram* result) noexcept nogil:
    cdef Arena* scratch = &search.arena
    cdef int level, depth = 0, steps = (<Spec>search.spec).depth
    cdef i64 index, count = FIRST_STATE + 1
    cdef const int* words = (<Spec>search.spec).words
    cdef const Prices* prices = (<Spec>search.spec).prices
    cdef Buffer[4] buffers
    memset(buffers, 0, sizeof(buffers))
    cdef Draft* drafts = <Draft*>allocate(scratch, steps * sizeof(Draft))
    search.states = <u64*>reserve(scratch, &buffers[0], count * words[0] * sizeof(u64))
    if drafts == NULL or search.states == NULL:
        return -1
    memcpy(search.states + FIRST_STATE * words[0], (<Spec>search.spec).start, words[0] * 8)
    for level in range(steps):
        search.level, search.words, search.next_words = level, words[level], words[level + 1]
        search.draft = &drafts[level]
        if open_draft(scratch, worker, search.draft, (<Spec>search.spec).items[level], count) < 0:
            return -1
        if prices:
            search.draft.spent = <u32*>allocate(scratch, count * sizeof(u32))
            if search.draft.spent == NULL:
                return -1
        count = descend(search, worker, buffers)
        if count < 0:
            return -1
        depth += 1
        if count == FIRST_STATE:
            break
    for index in range(4):
        release(scratch, buffers[index].data)
    cdef u32* outcomes = <u32*>allocate(scratch, count * sizeof(u32))
    if outcomes == NULL:
        return -1
    for index in range(count):
        outcomes[index] = index == ACCEPT
    return reduce_drafts(
        scratch, worker, drafts, depth, FIRST_STATE, outcomes, prices, arena, result
    )


cdef int serve_request(void* context, i64 index, int worker) noexcept nogil:
    cdef Request* request = <Request*>context + index
    cdef Search search
    if (<Spec>request.spec).outcome != CONTINUE:
        request.result.root = (<Spec>request.spec).outcome
        return 0
    search.arena = new_arena(request.arena.run)
    search.spec = request.spec
    explore(&search, worker, request.arena, request.result)
    release_all(&search.arena)
    return 0


def build(list specs):
    """The diagram of each spec, built side by side."""
    cdef Owner scratch = Owner()
    cdef i64 index, count = len(specs)
    cdef Request* requests = <Request*>scratch.allocate(count * sizeof(Request))
    cdef Layers result
    cdef Spec spec
    results = []
    for index, spec in enumerate(specs):
        result = Layers()
        results.append(result)
        requests[index] = Request(<void*>spec, &result.arena, &result.diagram)
    with nogil:
        spread(scratch.arena.run, serve_request, requests, count)
    scratch.session.check()
    return results
