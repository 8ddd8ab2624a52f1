"""Between layered diagrams and ZDDs. Both sort nodes alike, so each way is one renumbering."""

from zdd_core.algebra.nodes cimport Nodes, Store, level_of
from zdd_core.layered.layers cimport Diagram, Layer, Layers, node_total, width_at
from zdd_core.runtime.memory cimport Arena, allocate, drop_spares, release
from zdd_core.runtime.platform cimport i64, u32
from zdd_core.runtime.pool cimport share, share_range, touch_pages
from zdd_core.runtime.run cimport Run, poll, poll_at
from zdd_core.runtime.session cimport Owner


cdef enum:
    GRAIN = 16384

cdef struct Rung:
    const Layer* layer  # NULL for a free item
    u32 suppressed      # nodes below this have no high child, and so no ZDD node
    bint accepts        # some node but the last leads to the last one below
    u32 live            # nodes from this on are unreachable

# How a level's children are renumbered: those below `listed` by a table, the rest by an offset.
cdef struct Renaming:
    const u32* source[2]
    u32* target[2]
    const u32* table
    u32 listed
    u32 offset


cdef inline u32 renamed(const Renaming* renaming, u32 node) noexcept nogil:
    return renaming.table[node] if node < renaming.listed else <u32>(node + renaming.offset)


cdef int rename_range(void* context, i64 first, i64 last, int _worker) noexcept nogil:
    cdef Renaming renaming = (<Renaming*>context)[0]
    cdef i64 i
    cdef int branch
    for branch in range(2):
        for i in range(first, last):
            renaming.target[branch][i] = renamed(
                &renaming, renaming.source[branch][i] if renaming.source[0] else <u32>(i + 1)
            )
    return 0


cdef int find_accepting(void* context, i64 position, int _worker) noexcept nogil:
    cdef Rung* rung = <Rung*>context + position
    cdef const Layer* layer = rung.layer
    cdef i64 node
    cdef bint found = False
    if layer:
        for node in range(layer.width - 1):
            found |= layer.arcs[0][node] == layer.arcs[0][layer.width - 1]
        found |= layer.arcs[1][layer.width - 2] == layer.arcs[1][layer.width - 1]  # they ascend
    rung.accepts = found
    return 0


cdef u32 count_suppressed(const Layer* layer) noexcept nogil:
    cdef u32 middle, low = 0, high = layer.width
    while low < high:
        middle = (low + high) >> 1
        if layer.arcs[1][middle]:
            high = middle
        else:
            low = middle + 1
    return low


cdef i64 survey(const Diagram* diagram, const int* items, int n, Rung* rungs,
                Run* run) noexcept nogil:
    """Fill in a rung for each item, and return the size of the ZDD."""
    cdef bint accepts = diagram.root == width_at(diagram, 0) - 1
    cdef int position, level = 0
    cdef i64 size = 2
    cdef Rung* rung
    for position in range(n):
        rung = &rungs[position]
        rung.layer, rung.suppressed = NULL, 1
        rung.live = width_at(diagram, level)
        if level < diagram.depth and diagram.layers[level].item == items[position]:
            rung.layer = &diagram.layers[level]
            rung.suppressed = count_suppressed(rung.layer)
            level += 1
    if node_total(diagram) <= GRAIN:
        for position in range(n):
            find_accepting(rungs, position, 0)
    elif share(run, 0, find_accepting, rungs, n) < 0:
        return -1
    for position in range(n):
        rung = &rungs[position]
        rung.live -= not accepts
        accepts = accepts or rung.accepts
        size += rung.live - rung.suppressed
    return size if level == diagram.depth else 0


cdef int fill_store(Store* store, Rung* rungs, u32 root, Arena* scratch,
                    Arena* consumed) noexcept nogil:
    cdef Renaming renaming
    cdef u32 nothing = 0, start = 2, count, node
    cdef u32* table = NULL
    cdef u32* next_table
    cdef int position, branch, level = 0
    cdef Rung* rung
    renaming.table, renaming.listed, renaming.offset = &nothing, 1, 0
    for position in range(store.n - 1, -1, -1):
        rung = &rungs[position]
        count = rung.live - rung.suppressed
        for branch in range(2):
            renaming.source[branch] = (
                rung.layer.arcs[branch] + rung.suppressed if rung.layer else NULL
            )
            renaming.target[branch] = store.arcs[branch] + start
            touch_pages(scratch.run, 0, renaming.target[branch], count * sizeof(u32))
        next_table = <u32*>allocate(scratch, rung.suppressed * sizeof(u32))
        if share_range(scratch.run, 0, rename_range, &renaming, 0, count, GRAIN) < 0:
            return -1
        next_table[0] = 0
        for node in range(1, rung.suppressed):
            next_table[node] = renamed(&renaming, rung.layer.arcs[0][node])
        release(scratch, table)
        renaming.table = table = next_table
        renaming.listed, renaming.offset = rung.suppressed, start - rung.suppressed
        if count:
            store.items[level], store.starts[level] = position, start
            level += 1
            start += count
        if consumed and rung.layer:
            release(consumed, rung.layer.arcs[0])
            drop_spares(consumed.run)
    store.root = renamed(&renaming, root)
    return 0


def to_nodes(Layers source not None, items, bint consume):
    """The ZDD whose item i is `items[i]`. With `consume`, the source is freed level by level."""
    cdef Owner scratch = Owner()
    cdef Nodes nodes = Nodes()
    cdef int n = len(items)
    cdef const int* item_array = scratch.integers(items)
    cdef Rung* rungs = <Rung*>scratch.allocate(n * sizeof(Rung))
    cdef Diagram diagram = source.diagram
    cdef Arena* consumed = &source.arena if consume else NULL
    cdef i64 size
    with nogil:
        size = survey(&diagram, item_array, n, rungs, scratch.arena.run)
    scratch.session.check()
    if size == 0:
        return None
    nodes.open(n, size, sum([rungs[i].live > rungs[i].suppressed for i in range(n)]))
    if consume:
        source.diagram.depth = source.diagram.root = 0
    with nogil:
        drop_spares(scratch.arena.run)
        fill_store(&nodes.store, rungs, diagram.root, &scratch.arena, consumed)
    scratch.session.check()
    return nodes


cdef i64 find_reach(const Store* store, u32* reach, Run* run) noexcept nogil:
    """Note for each node that some arc skips to, as n − item, the highest item that it must be
    carried through. Returns about how many nodes the carrying adds."""
    cdef int level, branch, below, item
    cdef i64 node, added = store.n
    cdef u32 child, adjacent
    for level in range(store.depth):
        item = store.items[level]
        adjacent = 1 if level == 0 and item == store.n - 1 else store.starts[level]
        if level and store.items[level - 1] == item + 1:
            adjacent = store.starts[level - 1]
        for branch in range(2):
            for node in range(store.starts[level], store.starts[level + 1]):
                child = store.arcs[branch][node]
                if 0 < child < adjacent:
                    if reach[child]:
                        added += store.n - item - 1 - reach[child]
                    else:
                        below = level_of(store, child, level)
                        added += (store.items[below] if below >= 0 else store.n) - item - 1
                    reach[child] = store.n - item - 1
                if poll_at(run, 0, node) < 0:
                    return -1
    reach[store.root] = store.n
    return added


cdef int fill_layers(const Store* store, const u32* reach, u32* places, Layer* layers,
                     Arena* scratch, Arena* arena) noexcept nogil:
    """Each layer is: nothing, the nodes carried through it, its own nodes, everything."""
    cdef Renaming renaming
    cdef u32* carried = NULL
    cdef u32* next_carried
    cdef u32* arcs
    cdef int item, branch, level = 0
    cdef u32 node, first = 1, last = 2, width = 2, width_below
    cdef i64 i, count = 0, kept
    cdef u32 everything = 1  # the ZDD's own node for the power set below, or 0
    renaming.table, renaming.listed, renaming.offset = places, 1, 0
    places[0] = 0
    for item in range(store.n - 1, -1, -1):
        next_carried = <u32*>allocate(scratch, (count + last - first) * sizeof(u32))
        if next_carried == NULL:
            return -1
        kept = 0
        for i in range(count + last - first):
            node = carried[i] if i < count else first + (i - count)
            next_carried[kept] = node
            kept += reach[node] >= <u32>(store.n - item)
        release(scratch, carried)
        carried, count, first = next_carried, kept, last
        if level < store.depth and store.items[level] == item:
            level += 1
            last = store.starts[level]
        node = last - 1
        if first < last and store.arcs[0][node] == everything == store.arcs[1][node]:
            everything = node
        else:
            everything = 0
        width_below, width = width, 1 + count + last - first + (everything == 0)
        arcs = <u32*>allocate(arena, 2 * <i64>width * sizeof(u32))
        if arcs == NULL:
            return -1
        layers[item].width = width
        for branch in range(2):
            layers[item].arcs[branch] = arcs + branch * <i64>width
            layers[item].arcs[branch][0] = 0
            layers[item].arcs[branch][width - 1] = width_below - 1
            renaming.source[branch] = store.arcs[branch] + first
            renaming.target[branch] = layers[item].arcs[branch] + 1 + count
        if share_range(arena.run, 0, rename_range, &renaming, 0, last - first, GRAIN) < 0:
            return -1
        for i in range(count):
            layers[item].arcs[0][1 + i] = renamed(&renaming, carried[i])
            layers[item].arcs[1][1 + i] = 0
            places[carried[i]] = 1 + i
        renaming.listed, renaming.offset = first, 1 + count - first
        if poll(arena.run, 0) < 0:
            return -1
    places[0] = renamed(&renaming, store.root)
    return 0


cdef bint is_identity(const Layer* layer, u32 width_below) noexcept nogil:
    cdef u32 node
    if layer.width != width_below:
        return False
    for node in range(layer.width):
        if layer.arcs[0][node] != layer.arcs[1][node]:
            return False
    return True


def to_layers(Nodes source not None, items, most_added=None):
    """The layered diagram whose item for ZDD item i is `items[i]`; or None if the ZDD is so
    sparse that more than `most_added` nodes would be added."""
    cdef const Store* store = &source.store
    cdef Owner scratch = Owner()
    cdef Layers result = Layers()
    cdef Diagram* diagram = &result.diagram
    if store.root == 0:
        return result
    cdef u32* reach = <u32*>scratch.filled(store.size * sizeof(u32), 0)
    cdef i64 added
    with nogil:
        added = find_reach(store, reach, scratch.arena.run)
    scratch.session.check()
    if most_added is not None and added > most_added:
        return None
    cdef u32* places = <u32*>scratch.allocate(store.size * sizeof(u32))
    cdef Layer* layers = <Layer*>result.allocate(store.n * sizeof(Layer))
    with nogil:
        fill_layers(store, reach, places, layers, &scratch.arena, &result.arena)
    scratch.session.check()
    diagram.layers, diagram.root = layers, places[0]
    cdef int level
    for level in range(store.n):
        layers[level].item = items[level]
        if is_identity(&layers[level], layers[level + 1].width if level + 1 < store.n else 2):
            release(&result.arena, layers[level].arcs[0])
        else:
            layers[diagram.depth] = layers[level]
            diagram.depth += 1
    return result
