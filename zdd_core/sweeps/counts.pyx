"""Exact counts, in as many limbs as each level needs, and what follows from them."""

cimport cython
from libc.limits cimport INT_MAX
from libc.math cimport ldexp
from libc.string cimport memset

from zdd_core.algebra.nodes cimport Nodes, Store, level_of
from zdd_core.runtime.limbs cimport from_int, less, subtract, to_int
from zdd_core.runtime.memory cimport Arena, allocate, release
from zdd_core.runtime.platform cimport atomic_add, atomic_get, i64, prefetch, u32, u64
from zdd_core.runtime.pool cimport share, share_range, touch_pages
from zdd_core.runtime.run cimport Run, poll_at
from zdd_core.runtime.session cimport Owner


cdef enum:
    FEW_NODES = 1000  # their counts are not worth freeing along the way
    BLOCK_BITS = 7
    BATCH = 128       # nodes whose children's counts are fetched together


cdef struct Table:
    u64* counts    # node x size x limb
    u32 start      # the level's first node
    int limbs
    int smallest   # the member size of column 0
    int sizes      # columns; 1 when sizes are not told apart
    int needed     # limbs that a sum of two of these counts can take
    int[2] filled  # the least and the greatest size that some node has
    int oldest_read  # the lowest level that this one or any above it has an arc to

cdef struct Sweep:
    const Store* store
    Table* tables  # by level; tables[-1] is for the terminals
    int* blocks     # the level of every 2^BLOCK_BITS-th node, where the search for one starts
    bint by_size
    int level
    i64 top_bits   # non-zero if a count of the level has its highest bit set


cdef inline const Table* table_of(const Sweep* sweep, u32 node) noexcept nogil:
    cdef int level = sweep.blocks[node >> BLOCK_BITS]
    while sweep.store.starts[level + 1] <= node:
        level += 1
    return &sweep.tables[level]


cdef inline const u64* row_of(const Table* table, u32 node) noexcept nogil:
    return table.counts + <i64>(node - table.start) * table.sizes * table.limbs


cdef inline void accumulate(u64* total, int limbs, const u64* count, int given) noexcept nogil:
    cdef u64 carry = 0, term, partial
    cdef int i
    for i in range(limbs):
        term = count[i] if i < given else 0
        partial = total[i] + term
        total[i] = partial + carry
        carry = (partial < term) | (total[i] < partial)


cdef inline u64 add_children(const Sweep* sweep, i64 first, i64 last, int limbs) noexcept nogil:
    """`add_columns` for one or two limbs and one column; returns the top limbs, merged."""
    cdef Sweep local = sweep[0]
    cdef const Table* table = &sweep.tables[sweep.level]
    cdef const Table* below
    cdef const u64* sources[2][BATCH]
    cdef u64[2][BATCH] wide  # all ones where the child has a second limb
    cdef u64* row = <u64*>row_of(table, first)
    cdef u64 low, top = 0
    cdef u32 child
    cdef i64 i, size
    cdef int branch
    while first < last:
        size = min(<i64>BATCH, last - first)
        for branch in range(2):
            for i in range(size):
                child = local.store.arcs[branch][first + i]
                below = table_of(&local, child)
                sources[branch][i] = below.counts + <i64>(child - below.start) * below.limbs
                wide[branch][i] = -<u64>(below.limbs - 1)
                prefetch(sources[branch][i])
        for i in range(size):
            row[0] = low = sources[0][i][0] + sources[1][i][0]
            if limbs == 2:
                row[1] = (low < sources[0][i][0]) + (
                    (sources[0][i][wide[0][i] & 1] & wide[0][i])
                    + (sources[1][i][wide[1][i] & 1] & wide[1][i])
                )
            top |= row[limbs - 1]
            row += limbs
        first += size
    return top


cdef inline u64 add_columns(const Sweep* sweep, i64 first, i64 last) noexcept nogil:
    cdef Store store = sweep.store[0]
    cdef int branch, size, columns, level = sweep.level
    cdef u64* target
    cdef Table table = sweep.tables[level]
    cdef const Table* below
    cdef const u64* source
    cdef u64* row = <u64*>row_of(&table, first)
    cdef u64 top = 0
    cdef i64 node
    cdef u32 child
    memset(row, 0, (last - first) * table.sizes * table.limbs * sizeof(u64))
    for node in range(first, last):
        for branch in range(2):
            child = store.arcs[branch][node]
            if child == 0:
                continue
            below = table_of(sweep, child)
            source = row_of(below, child)
            if not sweep.by_size:
                accumulate(row, table.limbs, source, below.limbs)
                continue
            target = row + (below.filled[0] + branch - table.smallest) * table.limbs
            source += (below.filled[0] - below.smallest) * below.limbs
            columns = below.filled[1] - below.filled[0] + 1
            if table.limbs == below.limbs == 1:
                for size in range(columns):
                    target[size] += source[size]
            else:
                for size in range(columns):
                    accumulate(target + size * table.limbs, table.limbs,
                               source + size * below.limbs, below.limbs)
        for _ in range(table.sizes):
            top |= row[table.limbs - 1]
            row += table.limbs
    return top


cdef int count_range(void* context, i64 first, i64 last, int _worker) noexcept nogil:
    cdef Sweep* sweep = <Sweep*>context
    cdef int limbs = sweep.tables[sweep.level].limbs
    cdef u64 top
    if sweep.by_size or limbs > 2:
        top = add_columns(sweep, first, last)
    else:
        top = add_children(sweep, first, last, 1) if limbs == 1 else add_children(
            sweep, first, last, 2
        )
    if top >> 63:
        atomic_add(&sweep.top_bits, 1)
    return 0


cdef int find_oldest_read(void* context, i64 level, int _worker) noexcept nogil:
    cdef const Store* store = (<Sweep*>context).store
    cdef const u32* low = store.arcs[0]
    cdef i64 node, first = store.starts[level], last = store.starts[level + 1]
    cdef int lowest = INT_MAX  # of child - 2, shifted so that the terminals wrap round to the top
    for node in range(first, last):
        lowest = min(lowest, <int>(low[node] + <u32>(INT_MAX - 1)))
    while first < last - 1 and store.arcs[1][first] < 2:  # high children ascend
        first += 1
    lowest = min(lowest, <int>(store.arcs[1][first] + <u32>(INT_MAX - 1)))
    (<Sweep*>context).tables[level].oldest_read = (
        level if lowest >= INT_MAX - 1 else level_of(store, <u32>lowest - <u32>(INT_MAX - 1), level)
    )
    return 0


cdef void measure_sizes(Sweep* sweep, int level) noexcept nogil:
    """Set the level's columns from the tables that it reads."""
    cdef const Store* store = sweep.store
    cdef Table* table = &sweep.tables[level]
    cdef const Table* below
    cdef int branch, least = store.n, most = 0
    cdef i64 node
    for branch in range(2):
        for node in range(store.starts[level], store.starts[level + 1]):
            if store.arcs[branch][node]:
                below = table_of(sweep, store.arcs[branch][node])
                least = min(least, below.filled[0] + branch)
                most = max(most, below.filled[1] + branch)
    table.smallest, table.sizes = least, most - least + 1
    table.filled[0], table.filled[1] = least, most


cdef bint column_is_empty(const Table* table, i64 nodes, int size) noexcept nogil:
    cdef i64 node
    cdef int limb
    for node in range(nodes):
        for limb in range(table.limbs):
            if row_of(table, table.start + node)[(size - table.smallest) * table.limbs + limb]:
                return False
    return True


cdef int fill_tables(Sweep* sweep, Arena* arena, bint keep) noexcept nogil:
    cdef const Store* store = sweep.store
    cdef Table* table
    cdef int level, freed = 0, lowest = store.depth
    cdef i64 block, nodes, cells
    level = -1
    for block in range((store.size >> BLOCK_BITS) + 1):
        while level + 1 < store.depth and store.starts[level + 1] <= block << BLOCK_BITS:
            level += 1
        sweep.blocks[block] = level
    if not keep and store.size > FEW_NODES:
        if share(arena.run, 0, find_oldest_read, sweep, store.depth) < 0:
            return -1
        for level in range(store.depth - 1, -1, -1):
            lowest = sweep.tables[level].oldest_read = min(lowest, sweep.tables[level].oldest_read)
    for level in range(store.depth):
        table = &sweep.tables[level]
        while freed < table.oldest_read:
            release(arena, sweep.tables[freed].counts)
            freed += 1
        table.start, table.limbs, table.sizes = store.starts[level], (table - 1).needed, 1
        if sweep.by_size:
            measure_sizes(sweep, level)
        nodes, cells = store.starts[level + 1] - table.start, <i64>table.sizes * table.limbs
        table.counts = <u64*>allocate(arena, nodes * cells * sizeof(u64))
        touch_pages(arena.run, 0, table.counts, nodes * cells * sizeof(u64))
        sweep.level, sweep.top_bits = level, 0
        if share_range(arena.run, 0, count_range, sweep, table.start, table.start + nodes,
                       1 + 16384 // cells) < 0:
            return -1
        table.needed = table.limbs + (atomic_get(&sweep.top_bits) != 0)
        if sweep.by_size:
            while column_is_empty(table, nodes, table.filled[0]):
                table.filled[0] += 1
            while column_is_empty(table, nodes, table.filled[1]):
                table.filled[1] -= 1
    return 0


@cython.final
cdef class Counts(Owner):
    """The number of members below each node. Only with `keep` can it find members by rank."""

    cdef Nodes nodes
    cdef Sweep sweep
    cdef u64[2] terminal_counts

    def __init__(self, Nodes nodes not None, bint keep=False, bint by_size=False):
        cdef Table* tables = <Table*>self.filled((nodes.store.depth + 1) * sizeof(Table), 0)
        self.nodes = nodes
        self.terminal_counts[1] = 1
        tables.counts = self.terminal_counts
        tables.limbs = tables.sizes = tables.needed = 1
        cdef int* blocks = <int*>self.allocate(((nodes.store.size >> BLOCK_BITS) + 1) * sizeof(int))
        self.sweep = Sweep(&nodes.store, tables + 1, blocks, by_size, 0, 0)
        with nogil:
            fill_tables(&self.sweep, &self.arena, keep)
        self.session.check()

    def totals(self):
        """The root's count for each size; all under size 0 when sizes are not told apart."""
        cdef const Table* table = &self.sweep.tables[self.sweep.store.depth - 1]
        cdef const u64* row = row_of(table, self.sweep.store.root)
        return {
            table.smallest + column: to_int(row + <i64>column * table.limbs, table.limbs, False)
            for column in range(table.sizes)
        }

    cdef int descend(self, u64* rank, u64* count, int limbs, int* items) noexcept nogil:
        cdef const Store* store = self.sweep.store
        cdef const Table* below
        cdef u32 low, node = store.root
        cdef int size = 0, level = store.depth
        while node > 1:
            level = level_of(store, node, level)
            limbs = min(limbs, self.sweep.tables[level].limbs + 1)
            low = store.arcs[0][node]
            below = table_of(&self.sweep, low)
            memset(count, 0, limbs * sizeof(u64))
            accumulate(count, limbs, row_of(below, low), below.limbs)
            if less(rank, count, limbs):
                node = low
            else:
                subtract(rank, rank, count, limbs)
                items[size] = store.items[level]
                size += 1
                node = store.arcs[1][node]
        return size

    def members_at(self, ranks, labels):
        """For each rank in the order of iteration, a tuple of the labels of its member's items."""
        cdef Owner scratch = Owner()
        cdef int i, size, depth = self.sweep.store.depth
        cdef int limbs = self.sweep.tables[depth - 1].limbs + 1  # the last keeps the sign clear
        cdef u64* rank = <u64*>scratch.allocate(2 * limbs * sizeof(u64))
        cdef int* items = <int*>scratch.allocate(depth * sizeof(int))
        members = []
        for value in ranks:
            from_int(rank, value, limbs)
            size = self.descend(rank, rank + limbs, limbs, items)
            members.append(tuple([labels[items[i]] for i in range(size)]))
            scratch.session.checkpoint()
        return members

    cdef inline double scaled(self, u32 node, int unit) noexcept nogil:
        """The node's count divided by 2^(64 unit)."""
        cdef const Table* table = table_of(&self.sweep, node)
        cdef const u64* row = row_of(table, node)
        cdef int top = table.limbs - 1
        while top and row[top] == 0:
            top -= 1
        cdef double value = row[top] + (row[top - 1] * 2.0 ** -64 if top else 0.0)
        return value if top == unit else ldexp(value, 64 * (top - unit))

    cdef int spread_flow(self, double* flow, double* shares, Run* run) noexcept nogil:
        cdef const Store* store = self.sweep.store
        cdef const Table* table
        cdef int level, unit
        cdef i64 node
        cdef u32 low, high
        cdef double without, including, unit_flow, total, lost, term, larger
        flow[store.root] = 1
        for level in range(store.depth - 1, -1, -1):
            table, total, lost = &self.sweep.tables[level], 0, 0
            for node in range(store.starts[level], store.starts[level + 1]):
                unit = table.limbs - 1
                while row_of(table, node)[unit] == 0:
                    unit -= 1
                low, high = store.arcs[0][node], store.arcs[1][node]
                without = self.scaled(low, unit)
                including = self.scaled(high, unit)
                unit_flow = flow[node] / (without + including)
                flow[low] += unit_flow * without
                flow[high] += unit_flow * including
                term = unit_flow * including - lost  # Kahan's summation
                larger = total + term
                lost, total = (larger - total) - term, larger
                if poll_at(run, 0, node) < 0:
                    return -1
            shares[store.items[level]] = total
        return 0

    def frequencies(self):
        """For each item, the share of the members that hold it."""
        cdef Owner scratch = Owner()
        cdef const Store* store = self.sweep.store
        cdef double* shares = <double*>scratch.filled((store.n + store.size) * sizeof(double), 0)
        with nogil:
            self.spread_flow(shares + store.n, shares, scratch.arena.run)
        scratch.session.check()
        return [shares[item] for item in range(store.n)]


def universal_items(Nodes nodes not None):
    """The items of every member: no arc skips their level, and none of its low arcs is alive."""
    cdef const Store* store = &nodes.store
    cdef u32 lowest = 0xFFFFFFFF, low, high
    cdef bint universal
    cdef i64 node
    cdef int level
    cdef Owner scratch = Owner()
    items = []
    for level in range(store.depth - 1, -1, -1):
        universal = lowest >= store.starts[level]
        with nogil:
            for node in range(store.starts[level], store.starts[level + 1]):
                low, high = store.arcs[0][node], store.arcs[1][node]
                universal &= low == 0
                lowest = min(lowest, high, low or high)
        scratch.session.checkpoint()
        if universal:
            items.append(store.items[level])
    return items
