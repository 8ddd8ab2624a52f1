# Shared type names, and the declarations of platform.h and pthreads.
from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t

ctypedef uint8_t u8
ctypedef uint32_t u32
ctypedef uint64_t u64
ctypedef int64_t i64


cdef extern from "platform.h" nogil:
    i64 atomic_get(i64* p)
    void atomic_set(i64* p, i64 value)
    void atomic_publish(i64* p, i64 value)
    i64 atomic_add(i64* p, i64 value)
    bint atomic_swap_if(i64* p, i64 old, i64 value)
    void lock(i64* flag)
    void unlock(i64* flag)
    void cpu_relax()
    void prefetch(const void* p)
    u64 reversed_bytes(u64 x)
    int bit_length(u64 x)
    u64 mix(u64 x)
    u64 mix_two(u64 a, u64 b)
    double now()
    double rough_now()
    u32 renewed(u32 stamp, u32 oldest, u32* clock)

    ctypedef struct pthread_t:
        pass
    ctypedef struct pthread_attr_t:
        pass
    ctypedef struct pthread_mutex_t:
        pass
    ctypedef struct pthread_cond_t:
        pass
    int pthread_create(pthread_t*, pthread_attr_t*, void* (*)(void*) noexcept nogil, void*)
    int pthread_join(pthread_t, void**)
    int pthread_attr_init(pthread_attr_t*)
    int pthread_attr_destroy(pthread_attr_t*)
    int pthread_attr_setstacksize(pthread_attr_t*, size_t)
    int pthread_mutex_init(pthread_mutex_t*, void*)
    int pthread_mutex_destroy(pthread_mutex_t*)
    int pthread_mutex_lock(pthread_mutex_t*)
    int pthread_mutex_unlock(pthread_mutex_t*)
    int pthread_cond_init(pthread_cond_t*, void*)
    int pthread_cond_destroy(pthread_cond_t*)
    int pthread_cond_wait(pthread_cond_t*, pthread_mutex_t*)
    int pthread_cond_broadcast(pthread_cond_t*)
    int sched_yield()
