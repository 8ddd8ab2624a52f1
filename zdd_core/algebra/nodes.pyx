"""The storage of a ZDD: comparing, viewing, checking and walking it."""

from cpython.buffer cimport (
    PyBUF_SIMPLE,
    PyBuffer_FillInfo,
    PyBuffer_Release,
    PyObject_GetBuffer,
)
from libc.string cimport memcmp, memcpy

from zdd_core.runtime.platform cimport mix, u8, u64
from zdd_core.runtime.run cimport TOO_MANY_NODES, Run, fail, poll_at

from zdd_core.errors import InputError


cdef class Nodes(Owner):
    cdef int open(self, int n, i64 size, int depth) except -1:
        cdef Store* store = &self.store
        if size > self.arena.run.node_limit:
            fail(self.arena.run, TOO_MANY_NODES)
            self.session.check()
        store.arcs[0] = <u32*>self.allocate(2 * size * sizeof(u32))
        store.arcs[1] = store.arcs[0] + size
        store.starts = <u32*>self.allocate((2 * depth + 1) * sizeof(u32))
        store.items = <int*>(store.starts + depth + 1)
        store.n, store.size, store.depth, store.root = n, size, depth, size - 1
        store.starts[depth] = size
        store.arcs[0][0] = store.arcs[1][0] = store.arcs[1][1] = 0
        store.arcs[0][1] = 1
        return 0

    def __getbuffer__(self, Py_buffer* view, int flags):
        PyBuffer_FillInfo(view, self, self.store.arcs[0], 8 * self.store.size, True, flags)

    @property
    def n(self):
        return self.store.n

    @property
    def size(self):
        return self.store.size

    @property
    def root(self):
        return self.store.root

    @property
    def levels(self):
        """(item, nodes) for each level, from the bottom."""
        return [
            (self.store.items[level], self.store.starts[level + 1] - self.store.starts[level])
            for level in range(self.store.depth)
        ]

    def equals(self, Nodes other not None):
        cdef const Store* a = &self.store
        cdef const Store* b = &other.store
        return (
            a.n == b.n and a.size == b.size and a.root == b.root and a.depth == b.depth
            and memcmp(a.starts, b.starts, (2 * a.depth + 1) * sizeof(u32)) == 0
            and memcmp(a.arcs[0], b.arcs[0], 2 * a.size * sizeof(u32)) == 0
        )

    def digest(self):
        """A hash of the levels and of up to about 4,000 evenly spread nodes."""
        cdef const Store* store = &self.store
        cdef u64 code = mix(store.root) ^ store.n
        cdef i64 index = 0
        while index < store.size:
            code = mix(code ^ ((<u64>store.arcs[1][index]) << 32 | store.arcs[0][index]))
            index += 1 + store.size // 4096
        for index in range(store.depth):
            code = mix(code ^ store.items[index])
        return code

    def contains(self, list items):
        """Whether the set of these ascending items is a member."""
        cdef const Store* store = &self.store
        cdef u32 node = store.root
        cdef int level = store.depth
        cdef Py_ssize_t matched = 0
        cdef bint take
        while node > 1:
            level = level_of(store, node, level)
            take = matched < len(items) and items[matched] == store.items[level]
            matched += take
            node = store.arcs[take][node]
        return node == 1 and matched == len(items)

    def members(self):
        """Each member as a list of items. Of two members, the one without the first item in
        which they differ comes first."""
        cdef const Store* store = &self.store
        cdef u32 node
        cdef int level
        cdef list chosen = []
        cdef list pending = [(store.root, store.depth, 0, False)] if store.root else []
        while pending:
            node, level, size, take = pending.pop()
            del chosen[size:]
            if take:
                chosen.append(store.items[level])
            while node > 1:
                level = level_of(store, node, level)
                if store.arcs[0][node]:
                    pending.append((store.arcs[1][node], level, len(chosen), True))
                    node = store.arcs[0][node]
                else:
                    chosen.append(store.items[level])
                    node = store.arcs[1][node]
            yield chosen[:]


cdef i64 first_fault(const Store* store, u8* reached, Run* run) noexcept nogil:
    """The first node that breaks a rule of the format, or 0."""
    cdef u64 key, previous
    cdef i64 node
    cdef u32 low, high, start
    cdef int level
    for level in range(store.depth):
        previous, start = 0, store.starts[level]
        for node in range(start, store.starts[level + 1]):
            low, high = store.arcs[0][node], store.arcs[1][node]
            key = (<u64>high) << 32 | low
            if high == 0 or high >= start or low >= start or key <= previous:
                return node
            previous = key
            reached[low] = reached[high] = True
            if poll_at(run, 0, node) < 0:
                return 0
    for node in range(2, store.size - 1):
        if not reached[node]:
            return node
    return 0


def checked_nodes(int n, root, list levels, data):
    """Nodes from the parts that `Nodes` gives out, every rule of the format checked."""
    cdef Nodes nodes = Nodes()
    cdef Store* store = &nodes.store
    cdef Py_buffer view
    size, below = 2, n
    for item, width in levels:
        if not (0 <= item < below and width > 0):
            raise InputError(f"the diagram's level for item {item} is empty or out of place")
        size, below = size + width, item
    if root != size - 1 and (levels or root != 0):
        raise InputError(f"the diagram's root, {root}, is not its last node")
    PyObject_GetBuffer(data, &view, PyBUF_SIMPLE)
    try:
        if view.len != 8 * size:
            raise InputError(f"the diagram has {view.len:,} bytes, not {8 * size:,}")
        nodes.open(n, size, len(levels))
        memcpy(store.arcs[0] + 2, <u32*>view.buf + 2, (store.size - 2) * sizeof(u32))
        memcpy(store.arcs[1] + 2, <u32*>view.buf + store.size + 2, (store.size - 2) * sizeof(u32))
    finally:
        PyBuffer_Release(&view)
    store.root = root
    store.starts[0] = 2
    for level, (item, width) in enumerate(levels):
        store.items[level] = item
        store.starts[level + 1] = store.starts[level] + width
    cdef Owner scratch = Owner()
    cdef u8* reached = <u8*>scratch.filled(size, 0)
    cdef i64 fault
    with nogil:
        fault = first_fault(store, reached, scratch.arena.run)
    scratch.session.check()
    if fault:
        raise InputError(f"the diagram's node {fault} is malformed, out of order or unreachable")
    return nodes
