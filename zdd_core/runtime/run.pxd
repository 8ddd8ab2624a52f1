# The limits and the state of one piece of work.
#
# Engine functions never raise. On failure they record why in `Run.status` and return -1 (or NULL);
# the Python-facing caller then frees its arenas and raises through `Session.check`.
from libc.math cimport INFINITY

from zdd_core.runtime.platform cimport atomic_add, atomic_get, atomic_swap_if, i64, now, rough_now


cdef enum:
    OUT_OF_MEMORY = 1
    OUT_OF_TIME = 2
    OUT_OF_WORK = 3
    TOO_MANY_NODES = 4
    PYTHON_ERROR = 5  # Ctrl-C, or an exception in a callback

cdef enum:
    # Twice as many arcs, with padding, must still fit 32-bit references.
    MAX_NODES = 2000000000


cdef struct Run:
    i64 status            # 0, or why the work stopped
    double deadline
    double next_report    # when the calling thread next looks for signals
    int (*report)(void*) noexcept nogil
    void* session         # the argument of `report`
    int threads
    void* pool            # started on first use
    double shared_seconds  # how long the calling thread had tasks on offer
    i64 memory_limit
    i64 process_limit     # on all engine memory, so that concurrent runs share the default
    i64 node_limit
    i64 work_limit
    i64 work              # states visited
    int weighs            # 1: work also counts the algebra; 2: and all of it by about its time
    i64 used              # bytes, spare blocks included
    i64 peak
    i64 failing_allocation  # for tests: counts down, and the allocation that reaches 0 fails
    bint keeps_spares
    i64 spare_lock
    void* spares          # freed blocks kept for reuse, since fresh pages are slow


cdef inline int fail(Run* run, int reason) noexcept nogil:
    atomic_swap_if(&run.status, 0, reason)
    return -1


cdef inline int poll(Run* run, int worker) noexcept nogil:
    """Return -1 if the work must stop. Worker 0 is the thread that Python called on."""
    if atomic_get(&run.status):
        return -1
    cdef double time = now() if run.deadline < INFINITY else rough_now()
    if time > run.deadline:
        return fail(run, OUT_OF_TIME)
    if worker == 0 and time > run.next_report:
        run.next_report = time + 0.05
        return run.report(run.session)
    return 0


cdef inline int poll_at(Run* run, int worker, i64 step) noexcept nogil:
    """`poll` for a tight loop: it looks once in 65,536 steps."""
    return poll(run, worker) if (step & 0xFFFF) == 0xFFFF else 0


cdef inline int count_work(Run* run, int worker, i64 states) noexcept nogil:
    if atomic_add(&run.work, states) > run.work_limit:
        return fail(run, OUT_OF_WORK)
    return poll(run, worker)


cdef inline int weigh(Run* run, int worker, i64 states) noexcept nogil:
    return count_work(run, worker, states) if run.weighs > 1 else 0


cdef inline int add_work(Run* run, int worker, i64 states) noexcept nogil:
    """`count_work` for the states of one level."""
    if count_work(run, worker, states) < 0:
        return -1
    return fail(run, TOO_MANY_NODES) if states > run.node_limit else 0
