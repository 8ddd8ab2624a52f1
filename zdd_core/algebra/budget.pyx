"""The members whose total weight is within a bound.

A node gives the same answer for a whole interval of bounds. Those intervals are memoised, in a
search tree for each node, so the time does not depend on the size of the weights.
"""

from zdd_core.algebra.nodes cimport Nodes, Store, level_of
from zdd_core.algebra.workspace cimport Space, Workspace, make
from zdd_core.runtime.limbs cimport add, copy, from_ints, less, lower_to, subtract
from zdd_core.runtime.memory cimport enlarge
from zdd_core.runtime.platform cimport i64, mix, u32, u64
from zdd_core.runtime.run cimport TOO_MANY_NODES, fail, poll, weigh


cdef enum:
    # The intervals that exist from the start. Interval 0 doubles as the empty tree.
    ANY_BOUND = 0     # of the empty family
    NEGATIVE = 1      # of the family of the empty set
    NOT_NEGATIVE = 2
    HEADER = 2        # words before an interval's two ends

cdef struct Interval:
    u32[2] sides  # of the treap
    u32 answer
    u32 padding

cdef struct Filter:
    const Store* store
    const u64* weights
    u64* bounds     # one for each depth of the recursion
    int limbs
    u32* trees      # by node
    u64* intervals  # each an Interval, its least bound, and the bound just past it
    i64 count
    i64 capacity


cdef inline Interval* interval_at(const Filter* f, i64 index) noexcept nogil:
    return <Interval*>(f.intervals + index * (HEADER + 2 * f.limbs))


cdef inline u64* begin_of(const Filter* f, i64 index) noexcept nogil:
    return <u64*>interval_at(f, index) + HEADER


cdef inline u64* end_of(const Filter* f, i64 index) noexcept nogil:
    return begin_of(f, index) + f.limbs


cdef u32 insert(Filter* f, u32 tree, u32 fresh) noexcept nogil:
    if tree == 0:
        return fresh
    cdef int side = less(begin_of(f, tree), begin_of(f, fresh), f.limbs)
    cdef u32 child = insert(f, interval_at(f, tree).sides[side], fresh)
    if mix(child) <= mix(tree):
        interval_at(f, tree).sides[side] = child
        return tree
    interval_at(f, tree).sides[side] = interval_at(f, child).sides[1 - side]
    interval_at(f, child).sides[1 - side] = tree
    return child


cdef int make_room(Space* space, Filter* f) noexcept nogil:
    cdef i64 size = (HEADER + 2 * f.limbs) * sizeof(u64)
    if f.count >= space.arena.run.node_limit:
        return fail(space.arena.run, TOO_MANY_NODES)
    if f.count < f.capacity:
        if f.count & 0xFF:
            return 0
        return weigh(space.arena.run, space.worker, 0x400) or poll(space.arena.run, space.worker)
    cdef void* larger = enlarge(
        space.arena, space.worker, f.intervals, f.count * size, 2 * f.capacity * size
    )
    if larger == NULL:
        return -1
    f.intervals, f.capacity = <u64*>larger, 2 * f.capacity
    return 0


cdef u32 within(Space* space, Filter* f, u32 node, int above, u64* bound) noexcept nogil:
    """The interval of the node that holds `bound`; the limbs after `bound` are scratch."""
    cdef int limbs = f.limbs
    if node == 0 or space.stopped:
        return ANY_BOUND
    if node == 1:
        return NEGATIVE if <i64>bound[limbs - 1] < 0 else NOT_NEGATIVE
    cdef u32 index = f.trees[node]
    while index:
        if less(bound, begin_of(f, index), limbs):
            index = interval_at(f, index).sides[0]
        elif less(bound, end_of(f, index), limbs):
            return index
        else:
            index = interval_at(f, index).sides[1]
    cdef int level = level_of(f.store, node, above), item = f.store.items[level]
    cdef const u64* weight = f.weights + <i64>item * limbs
    cdef u64* rest = bound + limbs
    copy(rest, bound, limbs)
    cdef u32 low = within(space, f, f.store.arcs[0][node], level, rest)
    subtract(rest, bound, weight, limbs)
    cdef u32 high = within(space, f, f.store.arcs[1][node], level, rest)
    if space.stopped or make_room(space, f) < 0:
        space.stopped = True
        return ANY_BOUND
    index = f.count
    f.count += 1
    cdef Interval* interval = interval_at(f, index)
    interval.sides[0] = interval.sides[1] = 0
    interval.answer = make(space, item, interval_at(f, low).answer, interval_at(f, high).answer)
    add(begin_of(f, index), begin_of(f, high), weight, limbs)
    if less(begin_of(f, index), begin_of(f, low), limbs):
        copy(begin_of(f, index), begin_of(f, low), limbs)
    add(end_of(f, index), end_of(f, high), weight, limbs)
    lower_to(end_of(f, index), end_of(f, low), limbs)
    f.trees[node] = insert(f, f.trees[node], index)
    return index


cdef u32 filter_root(Space* space, void* context) noexcept nogil:
    cdef Filter* f = <Filter*>context
    cdef u32 index = within(space, f, f.store.root, f.store.depth, f.bounds)
    return interval_at(f, index).answer


def within_budget(Nodes nodes not None, list weights, bound):
    """The weights and the bound are integers of any size."""
    cdef Workspace workspace = Workspace(nodes.store.n)
    cdef Filter f
    total = sum([abs(weight) for weight in weights]) + 1
    # Farther out than any bound can get, even after weights are added to it.
    endless = 4 * total
    f.store = &nodes.store
    f.limbs = (2 * endless).bit_length() // 64 + 1
    f.weights = from_ints(workspace, weights, f.limbs)
    f.bounds = from_ints(
        workspace, [max(-total, min(bound, total))] * (nodes.store.depth + 2), f.limbs
    )
    f.trees = <u32*>workspace.filled(nodes.store.size * sizeof(u32), 0)
    f.count, f.capacity = 3, 1024
    f.intervals = <u64*>workspace.allocate(f.capacity * (HEADER + 2 * f.limbs) * sizeof(u64))
    for index, ends in enumerate([[-endless, endless], [-endless, 0], [0, endless]]):
        interval_at(&f, index).answer = index == NOT_NEGATIVE
        copy(begin_of(&f, index), from_ints(workspace, ends, f.limbs), 2 * f.limbs)
    return workspace.export(workspace.run(filter_root, &f))
