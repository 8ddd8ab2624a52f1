"""The exact count of the members that hold some items and lack others, with no new diagram."""

from libc.string cimport memset

from zdd_core.algebra.nodes cimport Nodes, Store
from zdd_core.runtime.limbs cimport add, to_int
from zdd_core.runtime.platform cimport i64, u32, u64
from zdd_core.runtime.pool cimport share_range
from zdd_core.runtime.session cimport Owner


cdef struct Sweep:
    const Store* store
    u64* counts   # node x limb
    int limbs
    u32[2] floor  # by branch: an arc of the level in hand counts only from this node up


cdef inline void add_children(const Sweep* sweep, i64 first, i64 last, int limbs) noexcept nogil:
    cdef Sweep local = sweep[0]
    cdef i64 node, low, high
    for node in range(first, last):
        low, high = local.store.arcs[0][node], local.store.arcs[1][node]
        low = low if low >= local.floor[0] else 0
        high = high if high >= local.floor[1] else 0
        add(local.counts + node * limbs, local.counts + low * limbs, local.counts + high * limbs,
            limbs)


cdef int count_range(void* context, i64 first, i64 last, int _worker) noexcept nogil:
    cdef const Sweep* sweep = <Sweep*>context
    if sweep.limbs == 1:
        add_children(sweep, first, last, 1)
    elif sweep.limbs == 2:
        add_children(sweep, first, last, 2)
    else:
        add_children(sweep, first, last, sweep.limbs)
    return 0


def count_forced(Nodes nodes not None, dict forced, total):
    """`forced` maps items to whether a member must hold them; `total` is the count without it."""
    cdef const Store* store = &nodes.store
    cdef Owner scratch = Owner()
    cdef int level, limbs = total.bit_length() // 64 + 1
    cdef u32 floor = 0  # an arc to a node below this one skips a required item
    cdef Sweep sweep
    used = {store.items[level] for level in range(store.depth)}
    if any([present and item not in used for item, present in forced.items()]):
        return 0
    sweep.store, sweep.limbs = store, limbs
    sweep.counts = <u64*>scratch.allocate(store.size * limbs * sizeof(u64))
    memset(sweep.counts, 0, 2 * limbs * sizeof(u64))
    sweep.counts[limbs] = 1
    for level in range(store.depth):
        present = forced.get(store.items[level])
        sweep.floor[0] = store.starts[level] if present is True else floor
        sweep.floor[1] = store.starts[level] if present is False else floor
        with nogil:
            share_range(scratch.arena.run, 0, count_range, &sweep, store.starts[level],
                        store.starts[level + 1], 1 + 16384 // limbs)
        scratch.session.check()
        if present:
            floor = store.starts[level]
    return to_int(sweep.counts + <i64>store.root * limbs, limbs, False)
