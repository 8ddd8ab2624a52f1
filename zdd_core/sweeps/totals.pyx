"""The distribution of a random member's total: for each node, a sorted list of (total, chance)."""

from zdd_core.layered.layers cimport Diagram, Layer, Layers
from zdd_core.runtime.memory cimport Arena, Buffer, reserve
from zdd_core.runtime.platform cimport i64, u32
from zdd_core.runtime.run cimport add_work, poll
from zdd_core.runtime.session cimport Owner
from zdd_core.sweeps.wide cimport from_wide, i128, to_wide


cdef struct Item:
    double[2] chance  # of being absent, and present
    i128 load         # what its absence adds

cdef struct Lists:
    Buffer[3] buffers
    i64* starts       # of each node's list, then the end of the last
    i128* totals
    double* chances


cdef int open_lists(Arena* arena, Lists* lists, i64 nodes, i64 entries) noexcept nogil:
    lists.starts = <i64*>reserve(arena, &lists.buffers[0], (nodes + 1) * sizeof(i64))
    lists.totals = <i128*>reserve(arena, &lists.buffers[1], entries * sizeof(i128))
    lists.chances = <double*>reserve(arena, &lists.buffers[2], entries * sizeof(double))
    return 0 if lists.starts and lists.totals and lists.chances else -1


cdef inline i64 merge(const Lists* below, u32 low, u32 high, const Item* item, Lists* here,
                      i64 end) noexcept nogil:
    """Write one node's list at `end`, and return its new end."""
    cdef i64 i = below.starts[low], i_end = below.starts[low + 1]
    cdef i64 j = below.starts[high], j_end = below.starts[high + 1]
    cdef i128 total
    cdef double chance
    while i < i_end or j < j_end:
        if j == j_end or (i < i_end and below.totals[i] + item.load <= below.totals[j]):
            total, chance = below.totals[i] + item.load, item.chance[0] * below.chances[i]
            i += 1
        else:
            total, chance = below.totals[j], 0
        if j < j_end and below.totals[j] == total:
            chance += item.chance[1] * below.chances[j]
            j += 1
        here.totals[end], here.chances[end] = total, chance
        end += chance > 0
    return end


cdef int sweep(const Diagram* diagram, const Item* items, Lists* lists,
               Arena* arena) noexcept nogil:
    """A level's lists are in `lists[level & 1]`."""
    cdef Lists* here = &lists[diagram.depth & 1]
    cdef Lists* below
    cdef const Layer* layer
    cdef int level, side
    cdef i64 node, entries
    cdef u32 child
    if open_lists(arena, here, 2, 1) < 0:
        return -1
    here.starts[0], here.starts[1], here.starts[2] = 0, 0, 1
    here.totals[0], here.chances[0] = 0, 1
    for level in range(diagram.depth - 1, -1, -1):
        layer, below, here, entries = &diagram.layers[level], here, &lists[level & 1], 0
        for side in range(2):
            for node in range(layer.width):
                child = layer.arcs[side][node]
                entries += below.starts[child + 1] - below.starts[child]
        if add_work(arena.run, 0, layer.width) < 0:
            return -1
        if open_lists(arena, here, layer.width, entries) < 0:
            return -1
        here.starts[0] = 0
        for node in range(layer.width):
            # "Everything is allowed" is seldom reached, and its list doubles with each load.
            here.starts[node + 1] = here.starts[node]
            if node < layer.width - 1 or not items[level].load:
                here.starts[node + 1] = merge(below, layer.arcs[0][node], layer.arcs[1][node],
                                              &items[level], here, here.starts[node])
            if (here.starts[node] ^ here.starts[node + 1]) >> 16 and poll(arena.run, 0) < 0:
                return -1
    return 0


def totals(Layers layers not None, odds, dict loads):
    """For each total load of the absent items, the chance of the members with that total. No
    member may be free to have or to lack an item with a load."""
    cdef Owner scratch = Owner()
    cdef const Diagram* diagram = &layers.diagram
    cdef Item* items = <Item*>scratch.allocate(diagram.depth * sizeof(Item))
    cdef Lists* lists = <Lists*>scratch.filled(2 * sizeof(Lists), 0)
    cdef i64 i
    for i in range(diagram.depth):
        items[i].chance[1], items[i].chance[0] = odds[diagram.layers[i].item]
        items[i].load = to_wide(loads.get(diagram.layers[i].item, 0))
    with nogil:
        sweep(diagram, items, lists, &scratch.arena)
    scratch.session.check()
    cdef i64 first = lists.starts[diagram.root], last = lists.starts[diagram.root + 1]
    scratch.allocate(200 * (last - first))  # the answer counts towards the memory limit too
    return {from_wide(lists.totals[i]): min(lists.chances[i], 1.0) for i in range(first, last)}
