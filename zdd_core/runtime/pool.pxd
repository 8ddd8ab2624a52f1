# Threads. They live as long as one run, so a fork or a second Python thread never meets them.
from zdd_core.runtime.platform cimport i64
from zdd_core.runtime.run cimport Run

# Failure is reported through the run, so the result is ignored.
ctypedef int (*Task)(void* context, i64 index, int worker) noexcept nogil
ctypedef int (*RangeTask)(void* context, i64 first, i64 last, int worker) noexcept nogil

# Independent operations, side by side. Each may `share` its own levels.
cdef int spread(Run* run, Task task, void* context, i64 count) noexcept nogil
# The pieces of one level. A piece must not share again.
cdef int share(Run* run, int worker, Task task, void* context, i64 count) noexcept nogil
cdef int share_range(Run* run, int worker, RangeTask task, void* context,
                     i64 first, i64 last, i64 grain) noexcept nogil
# Before tasks fill fresh memory. Threads that first write to the same huge page each clear one,
# and all but one are thrown away; this gives them a page each. It fails if `start` is NULL.
cdef int touch_pages(Run* run, int worker, void* start, i64 size) noexcept nogil
# One task that recurses `depth` calls deep, on a stack made for it if need be.
cdef int run_deep(Run* run, Task task, void* context, i64 depth) noexcept nogil
cdef void stop_pool(Run* run) noexcept nogil
