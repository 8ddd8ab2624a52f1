"""A session carries the limits of the calling thread and turns a stopped run into an error."""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport INFINITY
from libc.stdint cimport INT64_MAX

from zdd_core.runtime cimport memory as blocks
from zdd_core.runtime.memory cimport drop_spares, new_arena, process_bytes, release_all
from zdd_core.runtime.platform cimport now
from zdd_core.runtime.pool cimport stop_pool
from zdd_core.runtime.run cimport (
    MAX_NODES,
    OUT_OF_MEMORY,
    OUT_OF_TIME,
    OUT_OF_WORK,
    PYTHON_ERROR,
    fail,
    poll,
)
from zdd_core.runtime.system cimport trim_heap

import threading

from zdd_core.errors import MemoryLimitError, SizeLimitError, TimeLimitError, WorkLimitError

NODE_LIMIT = MAX_NODES
thread_state = threading.local()


@cython.binding(True)  # or Python 3.13 makes up a signature with a `self`
def engine_bytes():
    """The memory that all diagrams and running operations of this process hold.

    Returns
    -------
    int
        In bytes.

    Examples
    --------
    >>> from zdd_core import Zdd, engine_bytes
    >>> family = Zdd.at_most(50, 100)
    >>> engine_bytes() > 0
    True
    """
    return process_bytes()


@cython.binding(True)
def active_session():
    """The session of the `limits` block that this thread is in.

    Returns
    -------
    Session or None
        None outside any block.

    Examples
    --------
    >>> from zdd_core import active_session, limits
    >>> with limits() as session:
    ...     active_session() is session
    True
    """
    return getattr(thread_state, "session", None)


cdef Session current():
    session = active_session()
    if session is None:
        raise RuntimeError("the engine was called outside zdd_core.limits()")
    return session


cdef int report(void* context) noexcept nogil:
    with gil:
        try:
            PyErr_CheckSignals()
            if (<Session>context).progress is not None:
                (<Session>context).progress(<Session>context)
        except BaseException as error:
            return (<Session>context).keep_error(error)
    return 0


@cython.no_gc
cdef class Session:
    """The account of a `limits` block, which `with limits() as session` gives.

    Attributes
    ----------
    progress : function or None
        Set it to be called with the session about 20 times a second.
    stage, note : str
        What is being done and what has been found, for errors and progress bars.
    memory_allowed : int
        The limit on memory, in bytes.

    Examples
    --------
    >>> from zdd_core import limits
    >>> with limits(threads=1) as session:
    ...     session.threads
    1
    """

    def __cinit__(self):
        self.began = now()
        self.stage = self.note = ""
        self.run.report = report
        self.run.session = <void*>self
        self.run.next_report = self.began + 0.05
        self.run.deadline = INFINITY
        self.run.threads = 1
        self.run.memory_limit = self.run.process_limit = self.run.work_limit = INT64_MAX
        self.run.node_limit = MAX_NODES

    def open(self, i64 process_allowance):
        """Internal to `limits`."""
        self.run.process_limit = process_bytes() + process_allowance
        self.memory_allowed = process_allowance
        self.run.keeps_spares = True
        thread_state.session = self

    def close(self):
        """Internal to `limits`."""
        thread_state.session = None
        self.progress = self.error = None
        self.run.keeps_spares = False
        with nogil:
            stop_pool(&self.run)
            drop_spares(&self.run)
            if self.run.peak > 1 << 24:
                trim_heap()

    def tighten(self, memory, timeout, threads, work):
        """Internal to `limits`: add limits, and return what `restore` needs to lift them."""
        cdef Run* run = &self.run
        saved = (run.memory_limit, self.memory_allowed, run.deadline, run.threads, run.work_limit)
        if memory is not None:
            drop_spares(run)
            if run.used + memory < run.memory_limit:
                run.memory_limit = run.used + memory
                self.memory_allowed = min(memory, self.memory_allowed)
        if timeout is not None:
            run.deadline = min(run.deadline, now() + timeout)
        if work is not None:
            run.work_limit = min(run.work_limit, run.work + work)
        if threads is not None:
            self.use_threads(threads)
        return saved

    def restore(self, saved):
        """Internal to `limits`."""
        cdef Run* run = &self.run
        run.work = min(run.work, run.work_limit)  # how far threads overshot differs from run to run
        run.memory_limit, self.memory_allowed, run.deadline, threads, run.work_limit = saved
        run.status = 0
        self.use_threads(threads)

    def use_threads(self, int threads):
        """Internal to `limits`."""
        if threads != self.run.threads:
            with nogil:
                stop_pool(&self.run)
            self.run.threads = threads

    def inject_faults(self, i64 failing_allocation=0, i64 node_limit=MAX_NODES):
        """Internal to the tests: fail the n-th allocation from now, or lower the node limit."""
        self.run.failing_allocation = failing_allocation
        self.run.node_limit = node_limit

    def checkpoint(self):
        """Internal to `zdd_core.checkpoint`: raise if a limit has been reached."""
        poll(&self.run, 0)
        self.check()

    def spend(self, i64 work):
        """Internal to `zdd_core.spend`: count work, and raise if a limit has been reached."""
        self.run.work += work
        if self.run.work > self.run.work_limit:
            fail(&self.run, OUT_OF_WORK)
        self.checkpoint()

    @property
    def weighs(self):
        """What counts as work. 0 is states; 1 the algebra too; 2 each by about its time."""
        return self.run.weighs

    @weighs.setter
    def weighs(self, int value):
        self.run.weighs = value

    @property
    def threads(self):
        """How many threads an operation may use."""
        return self.run.threads

    @property
    def work(self):
        """The work so far, in states."""
        return self.run.work

    @property
    def used_bytes(self):
        """The engine's memory that the session holds now."""
        return self.run.used

    @property
    def peak_bytes(self):
        """The most memory that the session has held."""
        return self.run.peak

    @property
    def seconds(self):
        """The time since the outermost block began."""
        return now() - self.began

    @property
    def seconds_left(self):
        """The time to the deadline; infinite if there is none."""
        return self.run.deadline - now()

    @property
    def shared_seconds(self):
        """For how long there were tasks on offer to other threads."""
        return self.run.shared_seconds

    cdef int keep_error(self, error) noexcept:
        self.error = error
        self.run.status = 0  # Ctrl-C outranks a limit that another thread has just met
        return fail(&self.run, PYTHON_ERROR)

    cdef int check(self) except -1:
        cdef i64 status = self.run.status
        if status == 0:
            return 0
        self.run.status = 0
        if status == PYTHON_ERROR:
            try:
                raise self.error
            finally:
                self.error = None
        reached = (
            f"{' while ' + self.stage if self.stage else ''}, after {self.seconds:.1f} s, "
            f"{self.run.work:,} states and a peak of {self.run.peak / 1e6:,.0f} MB."
        )
        advice = "tighten the constraints, or fix some links in or out to shrink the problem."
        if status == OUT_OF_MEMORY:
            raise MemoryLimitError(
                f"Out of memory (limit {self.memory_allowed / 1e6:,.0f} MB){reached} "
                f"Allow more memory, {advice}"
            )
        if status == OUT_OF_TIME:
            raise TimeLimitError(f"Out of time{reached} Allow a longer timeout, {advice}")
        if status == OUT_OF_WORK:
            raise WorkLimitError(f"The work limit was reached{reached}")
        raise SizeLimitError(
            f"A diagram passed the limit of {self.run.node_limit:,} nodes{reached} "
            f"Split the problem, {advice}"
        )


@cython.no_gc
cdef class Owner:
    def __cinit__(self):
        self.session = current()
        self.arena = new_arena(&self.session.run)

    def __dealloc__(self):
        release_all(&self.arena)

    cdef void* allocate(self, i64 size) except NULL:
        cdef void* data = blocks.allocate(&self.arena, size)
        self.session.check()
        return data

    cdef void* filled(self, i64 size, int byte) except NULL:
        cdef void* data
        with nogil:
            data = blocks.allocate_filled(&self.arena, 0, size, byte)
        self.session.check()
        return data

    cdef int* integers(self, values) except NULL:
        cdef int* array = <int*>self.allocate(len(values) * sizeof(int))
        cdef Py_ssize_t index
        for index, value in enumerate(values):
            array[index] = value
        return array
