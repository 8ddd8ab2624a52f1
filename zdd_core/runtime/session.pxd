# The Python side of a run, and the base of every object that holds engine memory.
from zdd_core.runtime.memory cimport Arena
from zdd_core.runtime.platform cimport i64
from zdd_core.runtime.run cimport Run


cdef class Session:
    cdef Run run
    cdef object error             # what Python raised while the engine was running
    cdef public object progress   # called about 20 times a second, or None
    cdef public str stage         # what is being done, for errors and progress bars
    cdef public str note          # what has been found so far, for progress bars
    cdef double began
    cdef public i64 memory_allowed  # the limit as the user gave it, for messages

    cdef int keep_error(self, error) noexcept
    cdef int check(self) except -1


cdef class Owner:
    cdef Session session  # keeps the arena's account alive
    cdef Arena arena

    cdef void* allocate(self, i64 size) except NULL
    cdef void* filled(self, i64 size, int byte) except NULL
    cdef int* integers(self, values) except NULL


cdef Session current()
