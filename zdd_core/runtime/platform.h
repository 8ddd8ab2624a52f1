/* What Cython cannot say: atomics, prefetch, wide products and the clock. */
#ifndef ZDD_PLATFORM_H
#define ZDD_PLATFORM_H

#include <pthread.h> /* on Windows, MinGW-w64's own */
#include <sched.h>
#include <stdint.h>
#include <stdlib.h>
#include <time.h>

#define atomic_get(p) __atomic_load_n(p, __ATOMIC_SEQ_CST)
#define atomic_set(p, value) __atomic_store_n(p, value, __ATOMIC_SEQ_CST)
#define atomic_publish(p, value) __atomic_store_n(p, value, __ATOMIC_RELEASE)
#define atomic_add(p, value) __atomic_add_fetch(p, value, __ATOMIC_SEQ_CST)
#define atomic_swap_if(p, old, value) __sync_bool_compare_and_swap(p, old, value)
#define prefetch(p) __builtin_prefetch(p)
#define reversed_bytes(x) __builtin_bswap64(x)

static inline void cpu_relax(void) {
#ifdef __SSE2__
    __builtin_ia32_pause();
#elif defined(__aarch64__)
    __asm__ volatile("isb"); /* `yield` does not wait on most cores */
#endif
}

#ifdef __x86_64__
#define has_avx2() (__builtin_cpu_supports("avx2") != 0)
#else
#define has_avx2() 0
#endif

static inline void lock(int64_t *flag) {
    while (!atomic_swap_if(flag, 0, 1)) sched_yield();
}

static inline void unlock(int64_t *flag) { __atomic_store_n(flag, 0, __ATOMIC_RELEASE); }

static inline int bit_length(uint64_t x) { return x ? 64 - __builtin_clzll(x) : 0; }

/* Folding the 128-bit product lets every input bit reach every output bit. */
static inline uint64_t mix(uint64_t x) {
    __uint128_t product = (__uint128_t)(x ^ 0x2545F4914F6CDD1DULL) * 0x9E3779B97F4A7C15ULL;
    return (uint64_t)product ^ (uint64_t)(product >> 64);
}

static inline uint64_t mix_two(uint64_t a, uint64_t b) {
    a ^= 0x2545F4914F6CDD1DULL, b ^= 0x9E3779B97F4A7C15ULL;
    return a * b ^ (uint64_t)((__uint128_t)a * b >> 64);
}

static inline double now(void) {
    struct timespec t;
    clock_gettime(CLOCK_MONOTONIC, &t);
    return t.tv_sec + 1e-9 * t.tv_nsec;
}

/* A few milliseconds behind, and several times as quick to read. */
static inline double rough_now(void) {
#if defined(__linux__) && defined(CLOCK_MONOTONIC_COARSE)
    struct timespec t;
    clock_gettime(CLOCK_MONOTONIC_COARSE, &t);
    return t.tv_sec + 1e-9 * t.tv_nsec;
#else
    return now();
#endif
}

/* The stamp, or the next one from the clock if it is older than `oldest`. Compilers make a jump
   of this, which fails half of the time. */
static inline uint32_t renewed(uint32_t stamp, uint32_t oldest, uint32_t *clock) {
#ifdef __x86_64__
    __asm__("cmp %2, %0; cmovb %1, %0; adc $0, %1" : "+&r"(stamp), "+&r"(*clock) : "r"(oldest) : "cc");
#else
    uint32_t stale = stamp < oldest;
    stamp += (*clock - stamp) & -stale;
    *clock += stale;
#endif
    return stamp;
}

#endif
