"""A job board: a thread posts numbered tasks and works on them, and idle threads join in."""

from libc.stdlib cimport calloc, free
from libc.string cimport memset

from zdd_core.runtime.memory cimport charge, refund
from zdd_core.runtime.platform cimport (
    atomic_add,
    atomic_get,
    atomic_set,
    atomic_swap_if,
    cpu_relax,
    now,
    pthread_attr_destroy,
    pthread_attr_init,
    pthread_attr_setstacksize,
    pthread_attr_t,
    pthread_cond_broadcast,
    pthread_cond_destroy,
    pthread_cond_init,
    pthread_cond_t,
    pthread_cond_wait,
    pthread_create,
    pthread_join,
    pthread_mutex_destroy,
    pthread_mutex_init,
    pthread_mutex_lock,
    pthread_mutex_t,
    pthread_mutex_unlock,
    pthread_t,
    sched_yield,
)
from zdd_core.runtime.run cimport OUT_OF_MEMORY, fail, poll
from zdd_core.runtime.system cimport HUGE_PAGE, nap, process_number


cdef enum:
    MOST_THREADS = 256
    MOST_LANES = 10
    WORKER_STACK = 1 << 20
    FRAME_BYTES = 1024    # well above the largest frame of the recursive algebra
    SHALLOW_DEPTH = 256   # fits the smallest stack that a Python thread has

MAX_THREADS = MOST_THREADS

cdef struct Job:
    Task task
    void* context
    i64 count
    i64 unclaimed
    i64 unfinished
    # Each worker starts on its own run of the tasks, and so finds in its cache what it left there
    # in the last job. These fill the job up to a pair of cache lines.
    i64 lanes
    i64[MOST_LANES] taken

cdef struct Pool:
    Job[MOST_THREADS + 1] board  # slot 0 for `spread`, then one for each worker
    pthread_t[MOST_THREADS] threads
    Run* run
    int process
    i64 started   # the calling thread included
    i64 named     # workers that have taken a number
    i64 sleepers
    i64 stopping
    pthread_mutex_t mutex
    pthread_cond_t wake

cdef struct RangeJob:
    RangeTask task
    void* context
    i64 first
    i64 last
    i64 grain

cdef struct DeepJob:
    Task task
    void* context
    i64 done


cdef inline i64 next_task(Job* job, int worker) noexcept nogil:
    """For a worker that has claimed one."""
    cdef i64 index, lane = worker % job.lanes
    while True:
        index = job.count * lane // job.lanes + atomic_add(&job.taken[lane], 1) - 1
        if index < job.count * (lane + 1) // job.lanes:
            return index
        lane = (lane + 1) % job.lanes


cdef bint work_on(Run* run, Job* job, int worker) noexcept nogil:
    """Claim and run one task, if there is one. A claim keeps the job's fields in place."""
    cdef i64 left
    while True:
        left = atomic_get(&job.unclaimed)
        if left == 0:
            return False
        if atomic_swap_if(&job.unclaimed, left, left - 1):
            break
    cdef i64 index = next_task(job, worker)
    if poll(run, worker) == 0:
        job.task(job.context, index, worker)
    atomic_add(&job.unfinished, -1)
    return True


cdef bint work_on_any(Pool* pool, int worker) noexcept nogil:
    cdef i64 slot
    for slot in range(atomic_get(&pool.started) + 1):
        if work_on(pool.run, &pool.board[slot], worker):
            return True
    return False


cdef void sleep_until_posted(Pool* pool) noexcept nogil:
    cdef i64 slot, waiting = 0
    pthread_mutex_lock(&pool.mutex)
    atomic_add(&pool.sleepers, 1)
    for slot in range(pool.started + 1):
        waiting += atomic_get(&pool.board[slot].unclaimed)
    if not waiting and not atomic_get(&pool.stopping):
        pthread_cond_wait(&pool.wake, &pool.mutex)
    atomic_add(&pool.sleepers, -1)
    pthread_mutex_unlock(&pool.mutex)


cdef void* serve(void* argument) noexcept nogil:
    cdef Pool* pool = <Pool*>argument
    cdef int worker = atomic_add(&pool.named, 1)
    cdef int idle = 0
    while not atomic_get(&pool.stopping):
        idle = 0 if work_on_any(pool, worker) else idle + 1
        # The next level is usually microseconds away, so spin before sleeping.
        if idle > 3000:
            sleep_until_posted(pool)
            idle = 0
        elif idle > 500:
            sched_yield()
        else:
            cpu_relax()
    return NULL


cdef bint start_thread(pthread_t* thread, void* (*body)(void*) noexcept nogil, void* argument,
                       size_t stack) noexcept nogil:
    cdef pthread_attr_t attributes
    pthread_attr_init(&attributes)
    pthread_attr_setstacksize(&attributes, stack)
    cdef int error = pthread_create(thread, &attributes, body, argument)
    pthread_attr_destroy(&attributes)
    return error == 0


cdef Pool* staffed_pool(Run* run, i64 tasks) noexcept nogil:
    """The pool, with threads for `tasks`. Where the system gives none, the caller works alone."""
    cdef Pool* pool = <Pool*>run.pool
    cdef i64 wanted = min(tasks, run.threads)
    if pool and pool.process != process_number():
        return NULL
    if pool == NULL:
        pool = <Pool*>calloc(1, sizeof(Pool))
        if pool == NULL:
            return NULL
        pool.run = run
        pool.process = process_number()
        pool.started = 1
        pthread_mutex_init(&pool.mutex, NULL)
        pthread_cond_init(&pool.wake, NULL)
        run.pool = pool
    if atomic_get(&pool.started) < wanted:
        pthread_mutex_lock(&pool.mutex)
        while pool.started < wanted and start_thread(
            &pool.threads[pool.started], serve, pool, WORKER_STACK
        ):
            atomic_add(&pool.started, 1)
        pthread_mutex_unlock(&pool.mutex)
    return pool


cdef void wake_all(Pool* pool) noexcept nogil:
    pthread_mutex_lock(&pool.mutex)
    pthread_cond_broadcast(&pool.wake)
    pthread_mutex_unlock(&pool.mutex)


cdef int post(Run* run, int worker, int slot, Task task, void* context, i64 count) noexcept nogil:
    cdef Pool* pool = staffed_pool(run, count) if run.threads > 1 and count > 1 else NULL
    cdef i64 index, idle = 0
    if pool == NULL:
        for index in range(count):
            if poll(run, worker) < 0:
                return -1
            task(context, index, worker)
        return -1 if atomic_get(&run.status) else 0
    cdef double began = now(), shared_before = run.shared_seconds
    cdef Job* job = &pool.board[slot]
    job.task = task
    job.context = context
    job.count = count
    job.lanes = min(<i64>MOST_LANES, count, run.threads) if slot else 1
    memset(job.taken, 0, sizeof(job.taken))
    atomic_set(&job.unfinished, count)
    atomic_set(&job.unclaimed, count)
    if atomic_get(&pool.sleepers):
        wake_all(pool)
    while atomic_get(&job.unfinished):
        if work_on_any(pool, worker) if slot == 0 else work_on(run, job, worker):
            idle = 0
            continue
        idle += 1
        if idle < 500:
            cpu_relax()
            continue
        poll(run, worker)
        if idle < 20000:
            sched_yield()
        else:
            nap(50)
    if worker == 0:
        run.shared_seconds = shared_before + now() - began
    return -1 if atomic_get(&run.status) else 0


cdef int spread(Run* run, Task task, void* context, i64 count) noexcept nogil:
    return post(run, 0, 0, task, context, count)


cdef int share(Run* run, int worker, Task task, void* context, i64 count) noexcept nogil:
    return post(run, worker, worker + 1, task, context, count)


cdef int range_piece(void* context, i64 index, int worker) noexcept nogil:
    cdef RangeJob* job = <RangeJob*>context
    cdef i64 first = job.first + index * job.grain
    return job.task(job.context, first, min(job.last, first + job.grain), worker)


cdef int share_range(Run* run, int worker, RangeTask task, void* context,
                     i64 first, i64 last, i64 grain) noexcept nogil:
    cdef RangeJob job = RangeJob(task, context, first, last, grain)
    return share(run, worker, range_piece, &job, (last - first + grain - 1) // grain)


cdef int touch_page(void* first, i64 page, int _worker) noexcept nogil:
    (<char*>first)[page * HUGE_PAGE] = 0
    return 0


cdef int touch_pages(Run* run, int worker, void* start, i64 size) noexcept nogil:
    cdef i64 skipped = -<size_t>start % HUGE_PAGE
    cdef i64 pages = (size - skipped + HUGE_PAGE - 1) // HUGE_PAGE
    if start == NULL:
        return -1
    if pages < 2 or run.threads == 1:
        return 0
    return share(run, worker, touch_page, <char*>start + skipped, pages)


cdef void* serve_deep(void* argument) noexcept nogil:
    cdef DeepJob* job = <DeepJob*>argument
    job.task(job.context, 0, 1)
    atomic_set(&job.done, 1)
    return NULL


cdef int run_deep(Run* run, Task task, void* context, i64 depth) noexcept nogil:
    if depth <= SHALLOW_DEPTH:
        return share(run, 0, task, context, 1)
    cdef DeepJob job = DeepJob(task, context, 0)
    cdef pthread_t thread
    cdef i64 touched = depth * (FRAME_BYTES // 4)
    if charge(run, touched) < 0:
        return -1
    if start_thread(&thread, serve_deep, &job, (depth * FRAME_BYTES // 65536 + 16) * 65536):
        while not atomic_get(&job.done):
            poll(run, 0)
            nap(100)
        pthread_join(thread, NULL)
    else:
        fail(run, OUT_OF_MEMORY)
    refund(run, touched)
    return -1 if atomic_get(&run.status) else 0


cdef void stop_pool(Run* run) noexcept nogil:
    cdef Pool* pool = <Pool*>run.pool
    cdef i64 index
    if pool == NULL:
        return
    if pool.process == process_number():  # a forked child has none of the threads
        atomic_set(&pool.stopping, 1)
        wake_all(pool)
        for index in range(1, pool.started):
            pthread_join(pool.threads[index], NULL)
        pthread_cond_destroy(&pool.wake)  # on Windows these hold handles
        pthread_mutex_destroy(&pool.mutex)
    free(pool)
    run.pool = NULL
