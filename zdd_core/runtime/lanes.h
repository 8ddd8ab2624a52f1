/* Sixteen small distances at a time. SSE2 is part of every x86-64 processor. */
#ifndef ZDD_LANES_H
#define ZDD_LANES_H

#include <stdint.h>
#include <string.h>

typedef uint8_t Lanes __attribute__((vector_size(16)));
typedef uint64_t LaneHalves __attribute__((vector_size(16)));

static inline Lanes lanes_load(const void *p) { Lanes a; memcpy(&a, p, 16); return a; }
static inline void lanes_store(void *p, Lanes a) { memcpy(p, &a, 16); }
static inline Lanes lanes_all(uint8_t x) { return (Lanes){0} + x; }
static inline Lanes lanes_or(Lanes a, Lanes b) { return a | b; }
/* 255 in the lanes where a >= b, else 0. */
static inline Lanes lanes_at_least(Lanes a, Lanes b) { return (Lanes)(a >= b); }

static inline int lanes_differ(Lanes a, Lanes b) {
    LaneHalves difference = (LaneHalves)(a ^ b);
    return (difference[0] | difference[1]) != 0;
}

#ifdef __clang__
#define lanes_pick(a, b, ...) __builtin_shufflevector(a, b, __VA_ARGS__)
#else
#define lanes_pick(a, b, ...) __builtin_shuffle(a, b, (Lanes){__VA_ARGS__})
#endif

/* The first halves of a and b, lane by lane in turn; and the second halves. */
static inline Lanes lanes_zip_first(Lanes a, Lanes b) {
    return lanes_pick(a, b, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
}
static inline Lanes lanes_zip_second(Lanes a, Lanes b) {
    return lanes_pick(a, b, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31);
}
static inline Lanes lanes_halves(uint64_t first, uint64_t second) { return (Lanes)(LaneHalves){first, second}; }
static inline uint64_t lanes_half(Lanes a, int which) { return ((LaneHalves)a)[which]; }

#ifdef __SSE2__
#include <emmintrin.h>
static inline Lanes lanes_add(Lanes a, Lanes b) { return (Lanes)_mm_adds_epu8((__m128i)a, (__m128i)b); }
static inline Lanes lanes_min(Lanes a, Lanes b) { return (Lanes)_mm_min_epu8((__m128i)a, (__m128i)b); }
#else
static inline Lanes lanes_add(Lanes a, Lanes b) { return (a + b) | (Lanes)(a + b < a); }
static inline Lanes lanes_min(Lanes a, Lanes b) { return b ^ ((a ^ b) & (Lanes)(a < b)); }
#endif

#endif
