"""Bring ZDDs into a workspace, make nodes there, and take the result out in canonical form."""

from zdd_core.algebra.nodes cimport Store
from zdd_core.layered.sorting cimport Sorter, open_sorter, sort_pairs, write_pairs
from zdd_core.runtime.memory cimport allocate_filled, enlarge, release
from zdd_core.runtime.platform cimport bit_length, prefetch
from zdd_core.runtime.pool cimport run_deep
from zdd_core.runtime.run cimport TOO_MANY_NODES, Run, count_work, fail, poll_at, weigh


cdef enum:
    AHEAD = 16  # how far loops over known nodes prefetch

cdef struct Call:
    Space* space
    Recursion recursion
    void* context
    u32 result


cdef inline u64 tag_of(int item, u32 low, u32 high) noexcept nogil:
    return mix(((<u64>high) << 32 | low) + <u64>item * 0xD6E8FEB86659FD93ULL) >> 32


cdef inline u64 slot_of(u64 tag, i64 capacity) noexcept nogil:
    return (tag * <u64>capacity) >> 31


cdef int grow(Space* space, i64 capacity) noexcept nogil:
    cdef Run* run = space.arena.run
    cdef i64 index
    cdef u64 slot, entry
    if space.size >= run.node_limit:
        return fail(run, TOO_MANY_NODES)
    capacity = min(capacity, run.node_limit)
    cdef Node* nodes = <Node*>enlarge(
        space.arena, space.worker, space.nodes, space.size * sizeof(Node), capacity * sizeof(Node)
    )
    if nodes == NULL:
        return -1
    space.nodes = nodes
    cdef u64* table = <u64*>allocate_filled(space.arena, space.worker, 2 * capacity * 8, 0)
    if table == NULL:
        return -1
    for index in range(2 * space.capacity):  # slots follow the tags, so both tables stream
        entry = space.table[index]
        if entry:
            slot = slot_of(entry >> 32, capacity)
            while table[slot]:
                slot = slot + 1 if <i64>slot + 1 < 2 * capacity else 0
            table[slot] = entry
        if poll_at(run, space.worker, index) < 0:
            return -1
    release(space.arena, space.table)
    space.table, space.capacity = table, capacity
    return 0


cdef u32 make(Space* space, int item, u32 low, u32 high) noexcept nogil:
    if high == 0:
        return low
    if space.size == space.capacity and (space.stopped or grow(space, 2 * space.capacity) < 0):
        space.stopped = True
    if space.stopped:
        return 0
    cdef u64 tag = tag_of(item, low, high), slot = slot_of(tag, space.capacity)
    cdef Node* node
    while space.table[slot]:
        if space.table[slot] >> 32 == tag:
            node = &space.nodes[<u32>space.table[slot]]
            if node.low == low and node.high == high and node.item == item:
                return <u32>space.table[slot]
        slot = slot + 1 if <i64>slot + 1 < 2 * space.capacity else 0
    node = &space.nodes[low]
    cdef u32 flags = node.flags & (HAS_EMPTY | (FULL if low == high and node.item == item + 1
                                                else 0))
    space.nodes[space.size] = Node(low, high, item, flags)
    space.table[slot] = tag << 32 | space.size
    space.size += 1
    return space.size - 1


cdef int resize_memos(Space* space, i64 count) noexcept nogil:
    cdef Memo* old = space.memos
    cdef i64 index, old_count = space.memo_mask + 1 if old else 0
    cdef Memo* memos = <Memo*>allocate_filled(space.arena, space.worker, count * sizeof(Memo), 0)
    if memos == NULL:
        return -1
    space.memos, space.memo_mask = memos, count - 1
    for index in range(old_count):
        if old[index].operation:
            remember(space, old[index].operation, old[index].first, old[index].second,
                     old[index].result)
        if poll_at(space.arena.run, space.worker, index) < 0:
            return -1
    release(space.arena, old)
    return 0


cdef void upkeep(Space* space) noexcept nogil:
    """Look at the limits, and let the cache grow with the work while memory is plentiful."""
    cdef Run* run = space.arena.run
    cdef i64 count = space.memo_mask + 1
    cdef i64 room = min(run.memory_limit, run.process_limit) - run.used
    cdef i64 wanted = count * (4 if count < 1 << 20 else 2)
    if count_work(run, space.worker, 0x3000 if run.weighs > 1 else 0x600 * run.weighs) < 0:
        space.stopped = True
    elif space.misses > count and count < 16 * space.size and wanted * 4 * 16 < room:
        space.stopped = resize_memos(space, wanted) < 0


cdef int serve_call(void* context, i64 _index, int worker) noexcept nogil:
    cdef Call* call = <Call*>context
    call.space.worker = worker
    call.result = call.recursion(call.space, call.context)
    call.space.worker = 0
    return 0


cdef int copy_in(Space* space, const Store* store, u32* names) noexcept nogil:
    cdef const u32* low = store.arcs[0]
    cdef const u32* high = store.arcs[1]
    cdef i64 node, end
    cdef int level, item
    names[0], names[1] = 0, 1
    for level in range(store.depth):
        item, end = store.items[level], store.starts[level + 1]
        for node in range(store.starts[level], end):
            if node + AHEAD < end:
                prefetch(space.table + slot_of(
                    tag_of(item, names[low[node + AHEAD]], names[high[node + AHEAD]]),
                    space.capacity,
                ))
                prefetch(space.nodes + names[low[node + AHEAD]])
            names[node] = make(space, item, names[low[node]], names[high[node]])
            if poll_at(space.arena.run, 0, node) < 0:
                return -1
    return weigh(space.arena.run, 0, 2 * store.starts[store.depth] if store.depth else 0)


cdef int mark(const Space* space, u32 root, u32* names, u32* widths) noexcept nogil:
    """Set the name of each node below the root to 1, and count them by item."""
    cdef i64 index
    cdef const Node* node
    names[root] = 1
    for index in range(root, 1, -1):  # children are older than their parents
        if names[index]:
            node = &space.nodes[index]
            names[node.low] = names[node.high] = 1
            widths[node.item] += 1
        if poll_at(space.arena.run, 0, index) < 0:
            return -1
    return 0


cdef int copy_out(const Space* space, u32 root, u32* names, u32* cursors, u32* olds,
                  u32* ranks, Store* store) noexcept nogil:
    cdef Sorter sorter
    cdef i64 index, start, count
    cdef int level
    cdef const Node* node
    cdef u32 place
    for index in range(2, root + 1):
        if names[index]:
            node = &space.nodes[index]
            place = cursors[node.item]
            cursors[node.item] += 1
            olds[place] = index
            store.arcs[0][place], store.arcs[1][place] = node.low, node.high
        if poll_at(space.arena.run, 0, index) < 0:
            return -1
    if open_sorter(&sorter, space.arena) < 0:
        return -1
    names[0], names[1] = 0, 1
    sorter.names, sorter.ranks = names, ranks
    for level in range(store.depth):
        start = store.starts[level]
        count = store.starts[level + 1] - start
        sorter.arcs[0], sorter.arcs[1] = store.arcs[0] + start, store.arcs[1] + start
        sorter.distinct[0], sorter.distinct[1] = ranks + count, ranks + 2 * count
        sorter.count, sorter.greatest = count, start - 1
        if sort_pairs(&sorter, 0) < 0 or write_pairs(&sorter, 0) < 0:
            return -1
        for index in range(count):
            names[olds[start + index]] = start + ranks[index]
            store.arcs[0][start + index] = sorter.distinct[0][index]
            store.arcs[1][start + index] = sorter.distinct[1][index]
    return 0


cdef class Workspace(Owner):
    def __init__(self, int n, i64 expected=0):
        cdef Space* space = &self.space
        space.arena, space.n = &self.arena, n
        with nogil:
            if grow(space, 256 + expected + expected // 2) == 0:
                resize_memos(space, (<i64>1) << max(10, bit_length(expected) - 1))
        self.session.check()
        space.nodes[0] = Node(0, 0, n, 0)
        space.nodes[1] = Node(1, 0, n, HAS_EMPTY | FULL)
        space.size = 2

    cdef i64 load(self, Nodes nodes) except -1:
        cdef u32* names = <u32*>self.allocate(nodes.store.size * sizeof(u32))
        with nogil:
            copy_in(&self.space, &nodes.store, names)
        self.session.check()
        cdef u32 root = names[nodes.store.root]
        release(&self.arena, names)
        return root

    cdef i64 run(self, Recursion recursion, void* context) except -1:
        cdef Call call = Call(&self.space, recursion, context, 0)
        with nogil:
            # Every call goes down a level or hands over, and none starts from the top twice.
            run_deep(self.arena.run, serve_call, &call, 2 * self.space.n + 8)
        self.session.check()
        return call.result

    cdef Nodes export(self, u32 root):
        """The family as a ZDD of its own. The workspace is spent."""
        cdef Space* space = &self.space
        release(&self.arena, space.table)
        release(&self.arena, space.memos)
        space.table, space.memos = NULL, NULL
        cdef u32* names = <u32*>self.filled((<i64>root + 2) * sizeof(u32), 0)
        cdef u32* widths = <u32*>self.filled(space.n * sizeof(u32), 0)
        with nogil:
            mark(space, root, names, widths)
        self.session.check()
        cdef i64 size = 2, widest = 0
        cdef int item, depth = 0
        for item in range(space.n):
            size += widths[item]
            depth += widths[item] != 0
            widest = max(widest, widths[item])
        cdef Nodes nodes = Nodes()
        cdef Store* store = &nodes.store
        nodes.open(space.n, size, depth)
        store.starts[0], depth = 2, 0
        for item in range(space.n - 1, -1, -1):
            if widths[item]:
                store.items[depth] = item
                store.starts[depth + 1] = store.starts[depth] + widths[item]
                widths[item] = store.starts[depth]
                depth += 1
        cdef u32* olds = <u32*>self.allocate((size + 3 * widest) * sizeof(u32))
        with nogil:
            copy_out(space, root, names, widths, olds, olds + size, store)
        self.session.check()
        store.root = names[root]
        return nodes
