"""The chance that a random set is a member, and that it is not, each summed on its own."""

from libc.string cimport memset

from zdd_core.layered.layers cimport Diagram, Layer, Layers, width_at
from zdd_core.runtime.memory cimport Arena, Buffer, allocate, release, reserve
from zdd_core.runtime.platform cimport i64, u32
from zdd_core.runtime.pool cimport share_range
from zdd_core.runtime.run cimport poll_at
from zdd_core.runtime.session cimport Owner


cdef struct Chance:
    double yes
    double no

cdef struct Effect:
    double slope
    Chance split  # the chance of the members with the item, and of those without it

cdef struct Sweep:
    const Layer* layer
    Chance item
    const Chance* below
    Chance* here


cdef int weigh_range(void* context, i64 first, i64 last, int _worker) noexcept nogil:
    cdef Sweep sweep = (<Sweep*>context)[0]
    cdef Chance low, high
    cdef i64 node
    for node in range(first, last):
        low, high = sweep.below[sweep.layer.arcs[0][node]], sweep.below[sweep.layer.arcs[1][node]]
        sweep.here[node].yes = sweep.item.no * low.yes + sweep.item.yes * high.yes
        sweep.here[node].no = sweep.item.no * low.no + sweep.item.yes * high.no
    return 0


cdef int sweep_up(const Diagram* diagram, const Chance* items, Chance** tables, bint keep,
                  Arena* arena) noexcept nogil:
    cdef int level
    cdef Sweep sweep
    cdef i64 width
    for level in range(diagram.depth - 1, -1, -1):
        width = diagram.layers[level].width
        tables[level] = <Chance*>allocate(arena, width * sizeof(Chance))
        sweep = Sweep(&diagram.layers[level], items[level], tables[level + 1], tables[level])
        if share_range(arena.run, 0, weigh_range, &sweep, 0, width, 16384) < 0:
            return -1
        tables[level][0], tables[level][width - 1] = Chance(0, 1), Chance(1, 0)
        if not keep:
            release(arena, tables[level + 1])
    return 0


cdef int sweep_down(const Diagram* diagram, const Chance* items, Chance** tables,
                    Effect* effects, Arena* arena) noexcept nogil:
    cdef Buffer[2] buffers
    cdef double* here = NULL
    cdef double* below
    cdef const Layer* layer
    cdef Chance low, high, split
    cdef int level
    cdef i64 node, size
    cdef u32 left, right
    cdef double slope, reach
    buffers[0] = buffers[1] = Buffer(NULL, 0)
    for level in range(diagram.depth):
        layer, slope, split = &diagram.layers[level], 0, Chance(0, 0)
        size = width_at(diagram, level + 1) * sizeof(double)
        below = <double*>reserve(arena, &buffers[level & 1], size)
        if below == NULL:
            return -1
        memset(below, 0, size)
        # Node 0 adds nothing, and where odds sum to more than 1 its reach would overflow.
        for node in range(1, layer.width):
            reach = here[node] if here else node == diagram.root
            left, right = layer.arcs[0][node], layer.arcs[1][node]
            below[left] += reach * items[level].no
            below[right] += reach * items[level].yes
            low, high = tables[level + 1][left], tables[level + 1][right]
            # The same difference either way; the smaller pair has the more accurate digits.
            slope += reach * (high.yes - low.yes if low.yes + high.yes < 1 else low.no - high.no)
            split.yes += reach * items[level].yes * high.yes
            split.no += reach * items[level].no * low.yes
            if poll_at(arena.run, 0, node) < 0:
                return -1
        effects[level], here = Effect(slope, split), below
    return 0


def chances(Layers layers not None, odds, bint with_effects):
    """`odds[item]` is the chance that the item is present and that it is absent. Returns the
    same for being a member, and on request for each item that matters: its derivative by that
    item, and its parts that come from members with and without the item."""
    cdef Owner scratch = Owner()
    cdef const Diagram* diagram = &layers.diagram
    cdef int level, depth = diagram.depth
    cdef Chance* items = <Chance*>scratch.allocate(depth * sizeof(Chance))
    cdef Chance** tables = <Chance**>scratch.allocate((depth + 1) * sizeof(Chance*))
    cdef Effect* effects = <Effect*>scratch.allocate(depth * sizeof(Effect))
    for level in range(depth):
        items[level].yes, items[level].no = odds[diagram.layers[level].item]
    tables[depth] = <Chance*>scratch.allocate(2 * sizeof(Chance))
    tables[depth][0], tables[depth][1] = Chance(0, 1), Chance(1, 0)
    with nogil:
        if sweep_up(diagram, items, tables, with_effects, &scratch.arena) == 0 and with_effects:
            sweep_down(diagram, items, tables, effects, &scratch.arena)
    scratch.session.check()
    cdef Chance result = tables[0][diagram.root]
    slopes, splits = {}, {}
    for level in range(depth if with_effects else 0):
        item = diagram.layers[level].item
        slopes[item] = effects[level].slope
        splits[item] = min(effects[level].split.yes, 1.0), min(effects[level].split.no, 1.0)
    return min(result.yes, 1.0), min(result.no, 1.0), slopes, splits
