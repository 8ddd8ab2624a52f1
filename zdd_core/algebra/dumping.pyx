"""Write a diagram's nodes as the lines of Graphillion's dump."""

from cpython.unicode cimport PyUnicode_DecodeASCII

from zdd_core.algebra.nodes cimport Nodes, Store
from zdd_core.runtime.platform cimport i64, u32
from zdd_core.runtime.run cimport Run, poll_at
from zdd_core.runtime.session cimport Owner


cdef inline char* put_number(char* out, u32 number, char separator) noexcept nogil:
    cdef u32 rest = number // 10
    cdef int place, length = 1
    while rest:
        rest, length = rest // 10, length + 1
    for place in range(length - 1, -1, -1):
        out[place], number = c"0" + number % 10, number // 10
    out[length] = separator
    return out + length + 1


cdef inline char* put_child(char* out, u32 node, char separator) noexcept nogil:
    if node > 1:
        return put_number(out, node, separator)
    out[0], out[1] = c"T" if node else c"B", separator
    return out + 2


cdef char* put_nodes(char* out, const Store* store, Run* run) noexcept nogil:
    cdef int level
    cdef i64 node
    for level in range(store.depth):
        for node in range(store.starts[level], store.starts[level + 1]):
            out = put_number(put_number(out, node, c" "), store.items[level] + 1, c" ")
            out = put_child(put_child(out, store.arcs[0][node], c" "), store.arcs[1][node], c"\n")
            if poll_at(run, 0, node) < 0:
                return out
    if store.depth == 0:
        out = put_child(out, store.root, c"\n")
    out[0], out[1] = c".", c"\n"
    return out + 2


def dump(Nodes nodes not None):
    cdef Owner scratch = Owner()
    line = 3 * len(str(nodes.store.size)) + len(str(nodes.store.n)) + 4
    # Twice the room, so that the text that Python keeps is within the limit too.
    cdef char* start = <char*>scratch.allocate(2 * nodes.store.size * line)
    cdef char* end
    with nogil:
        end = put_nodes(start, &nodes.store, scratch.arena.run)
    scratch.session.check()
    return PyUnicode_DecodeASCII(start, end - start, NULL)
