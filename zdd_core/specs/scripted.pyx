"""A spec written in Python, run by the same driver: its states are numbered as they appear."""

from zdd_core.layered.drafts cimport ACCEPT, REJECT
from zdd_core.layered.frontier cimport CONTINUE, Spec
from zdd_core.runtime.memory cimport charge, refund
from zdd_core.runtime.platform cimport i64, u64

from sys import getsizeof

cdef i64 DICT_ENTRY_BYTES = 120


cdef i64 size_of(state) except -1:
    cdef i64 size = getsizeof(state)
    if isinstance(state, (tuple, frozenset)):
        for part in state:
            if not isinstance(part, (int, str)):
                size += size_of(part)
    return size


cdef class ScriptedSpec(Spec):
    # Not objects, since the class takes no part in garbage collection: `script` is a list of the
    # user's spec, this level's states and the next level's numbers, which the caller keeps alive.
    cdef void* script
    cdef int level
    cdef i64[2] charged  # for this level's states and the next's

    def __init__(self, list script, int n):
        self.script = <void*>script
        self.prepare(n, 1)
        self.grain = 0
        for item in range(n):
            self.items[item] = item

    def __dealloc__(self):
        if self.arena.run:
            refund(self.arena.run, self.charged[0] + self.charged[1])

    cdef int advance(self, int level, u64 number, bint take, u64* out) except -1:
        cdef list script = <list>self.script
        if level != self.level:
            self.level = level
            script[1], script[2] = list(script[2]), {}
            refund(self.arena.run, self.charged[0])
            self.charged[0], self.charged[1] = self.charged[1], 0
        state = script[0].step(script[1][number], level, take)
        if state is None:
            return REJECT
        if level == self.depth - 1:
            return ACCEPT if script[0].accepts(state) else REJECT
        cdef dict numbers = script[2]
        cdef Py_ssize_t known = len(numbers)
        cdef i64 size
        out[0] = numbers.setdefault(state, known)
        if len(numbers) > known:
            size = DICT_ENTRY_BYTES + size_of(state)
            if charge(self.arena.run, size) == 0:
                self.charged[1] += size
        return CONTINUE

    cdef int step(self, int level, const u64* state, bint take, u64* out) noexcept nogil:
        if self.arena.run.status:
            return REJECT
        with gil:
            try:
                return self.advance(level, state[0], take, out)
            except BaseException as error:
                self.session.keep_error(error)
                return REJECT
