/* Many small distances at a time: in the compiler's portable vectors, or with AVX2 if it is on. */
#ifndef ZDD_LANES_H
#define ZDD_LANES_H

#include <stdint.h>
#include <string.h>
#ifdef __AVX2__
#include <immintrin.h>
#endif

#define LANES_INLINE static inline __attribute__((always_inline))

/* Sixteen distances. */
typedef uint8_t Lanes __attribute__((vector_size(16)));
typedef int8_t LaneSigns __attribute__((vector_size(16)));
typedef uint64_t LaneHalves __attribute__((vector_size(16)));

LANES_INLINE Lanes lanes_load(const void *p) { Lanes a; memcpy(&a, p, 16); return a; }
LANES_INLINE void lanes_store(void *p, Lanes a) { memcpy(p, &a, 16); }
LANES_INLINE Lanes lanes_all(uint8_t x) { return (Lanes){0} + x; }
LANES_INLINE Lanes lanes_or(Lanes a, Lanes b) { return a | b; }
LANES_INLINE Lanes lanes_at_least(Lanes a, Lanes b) { return (Lanes)(a >= b); }
LANES_INLINE Lanes lanes_halves(uint64_t a, uint64_t b) { return (Lanes)(LaneHalves){a, b}; }
LANES_INLINE uint64_t lanes_half(Lanes a, int which) { return ((LaneHalves)a)[which]; }

#define LANE_NUMBERS ((LaneSigns){0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15})
LANES_INLINE Lanes lanes_only(int lane) { return (Lanes)(LANE_NUMBERS == (int8_t)lane); }
LANES_INLINE Lanes lanes_from(int lane) { return (Lanes)(LANE_NUMBERS >= (int8_t)lane); }

#ifdef __AVX2__
LANES_INLINE Lanes lanes_min(Lanes a, Lanes b) { return (Lanes)_mm_min_epu8((__m128i)a, (__m128i)b); }
LANES_INLINE Lanes lanes_add(Lanes a, Lanes b) { return (Lanes)_mm_adds_epu8((__m128i)a, (__m128i)b); }
#else
LANES_INLINE Lanes lanes_min(Lanes a, Lanes b) {
    Lanes less = (Lanes)(a < b);
    return (a & less) | (b & ~less);
}
LANES_INLINE Lanes lanes_add(Lanes a, Lanes b) { return a + lanes_min(b, ~a); }
#endif

#ifdef __clang__
#define lanes_pick(a, b, ...) __builtin_shufflevector(a, b, __VA_ARGS__)
#else
#define lanes_pick(a, b, ...) __builtin_shuffle(a, b, (Lanes){__VA_ARGS__})
#endif

/* The first halves of a and b, lane by lane in turn; and the second halves. */
LANES_INLINE Lanes lanes_zip_first(Lanes a, Lanes b) {
    return lanes_pick(a, b, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
}
LANES_INLINE Lanes lanes_zip_second(Lanes a, Lanes b) {
    return lanes_pick(a, b, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31);
}

/* Each perfect shuffle turns the bits of a distance's place by one. */
LANES_INLINE void lanes_shuffle(Lanes *parts, int count, int times) {
    Lanes old[16];
    _Pragma("GCC unroll 4") while (times--) {
        _Pragma("GCC unroll 16") for (int i = 0; i < count; i++) old[i] = parts[i];
        _Pragma("GCC unroll 8") for (int i = 0; i < count / 2; i++) {
            parts[2 * i] = lanes_zip_first(old[i], old[i + count / 2]);
            parts[2 * i + 1] = lanes_zip_second(old[i], old[i + count / 2]);
        }
    }
}

/* A twin is two sets of lanes that are worked on in step. */
#ifdef __AVX2__
typedef __m256i Twin;
LANES_INLINE Twin twin_load(const void *a, const void *b) {
    return _mm256_inserti128_si256(_mm256_castsi128_si256((__m128i)lanes_load(a)), (__m128i)lanes_load(b), 1);
}
LANES_INLINE Lanes twin_part(Twin a, int which) {
    return (Lanes)(which ? _mm256_extracti128_si256(a, 1) : _mm256_castsi256_si128(a));
}
LANES_INLINE int twin_differ(Twin a, Twin b) { return !_mm256_testz_si256(a ^ b, a ^ b); }
LANES_INLINE Twin twin_lower(Twin ends, Twin starts, int lane, Twin row) {
    return _mm256_min_epu8(ends, _mm256_adds_epu8(_mm256_shuffle_epi8(starts, _mm256_set1_epi8(lane)), row));
}
#else
typedef struct { Lanes parts[2]; } Twin;
LANES_INLINE Twin twin_load(const void *a, const void *b) { return (Twin){{lanes_load(a), lanes_load(b)}}; }
LANES_INLINE Lanes twin_part(Twin a, int which) { return a.parts[which]; }
LANES_INLINE int twin_differ(Twin a, Twin b) {
    Lanes difference = (a.parts[0] ^ b.parts[0]) | (a.parts[1] ^ b.parts[1]);
    return (lanes_half(difference, 0) | lanes_half(difference, 1)) != 0;
}
LANES_INLINE Twin twin_lower(Twin ends, Twin starts, int lane, Twin row) {
    for (int i = 0; i < 2; i++)
        ends.parts[i] = lanes_min(ends.parts[i], lanes_add(lanes_all(starts.parts[i][lane]), row.parts[i]));
    return ends;
}
#endif

#ifdef __AVX2__
LANES_INLINE void lanes_transpose(const uint8_t *tile, uint8_t *out, int stride) {
    Twin parts[8], old[8];
    _Pragma("GCC unroll 8") for (int i = 0; i < 8; i++)
        parts[i] = twin_load(tile + i * stride, tile + (i + 8) * stride);
    _Pragma("GCC unroll 3") for (int times = 0; times < 3; times++) {
        _Pragma("GCC unroll 8") for (int i = 0; i < 8; i++) old[i] = parts[i];
        _Pragma("GCC unroll 4") for (int i = 0; i < 4; i++) {
            parts[2 * i] = _mm256_unpacklo_epi8(old[i], old[i + 4]);
            parts[2 * i + 1] = _mm256_unpackhi_epi8(old[i], old[i + 4]);
        }
    }
    _Pragma("GCC unroll 8") for (int i = 0; i < 8; i++) {
        Twin columns = _mm256_permute4x64_epi64(parts[i], 0xD8);
        lanes_store(out + 2 * i * stride, twin_part(columns, 0));
        lanes_store(out + (2 * i + 1) * stride, twin_part(columns, 1));
    }
}
#else
LANES_INLINE void lanes_transpose(const uint8_t *tile, uint8_t *out, int stride) {
    Lanes rows[16];
    for (int i = 0; i < 16; i++) rows[i] = lanes_load(tile + i * stride);
    lanes_shuffle(rows, 16, 4);
    for (int i = 0; i < 16; i++) lanes_store(out + i * stride, rows[i]);
}
#endif

/* A square is a matrix of 8 x 8 distances. A band is as many of its rows as a register holds. */
#ifdef __AVX2__
#define BANDS 2
typedef __m256i Band;
#define band_or _mm256_or_si256
#define band_min _mm256_min_epu8
#define band_add _mm256_adds_epu8
#define band_repeating _mm256_set1_epi64x
#define band_first(a) ((uint64_t)(a)[0])
LANES_INLINE Band band_at_least(Band a, Band b) { return _mm256_cmpeq_epi8(band_min(a, b), b); }
#else
#define BANDS 4
typedef Lanes Band;
#define band_or lanes_or
#define band_min lanes_min
#define band_add lanes_add
#define band_at_least lanes_at_least
#define band_first(a) lanes_half(a, 0)
LANES_INLINE Band band_repeating(uint64_t row) { return lanes_halves(row, row); }
#endif

typedef struct { Band bands[BANDS]; } Square;
typedef uint64_t BandRows __attribute__((vector_size(sizeof(Band)), aligned(8), may_alias));

LANES_INLINE Band band_load(const uint64_t *rows, int band) { return (Band)((const BandRows *)rows)[band]; }

/* Stores those of the square's first `count` rows that lie in this band. */
LANES_INLINE void band_store(uint64_t *rows, int count, int band, Band a) {
    const int size = 8 / BANDS;
    if (count >= (band + 1) * size) ((BandRows *)rows)[band] = (BandRows)a;
    else _Pragma("GCC unroll 4") for (int i = 0; i < size - 1; i++)
        if (band * size + i < count) rows[band * size + i] = ((BandRows)a)[i];
}

#ifdef __AVX2__
LANES_INLINE Square square_load(const uint64_t *rows, int count) {
    Band early = band_repeating(count) > (Band){0, 1, 2, 3}, late = band_repeating(count) > (Band){4, 5, 6, 7};
    return (Square){{_mm256_maskload_epi64((const long long *)rows, early) | ~early,
                     _mm256_maskload_epi64((const long long *)rows + 4, late) | ~late}};
}

LANES_INLINE Square square_by_rows(Band vector) {
    const long long step = 0x0101010101010101;
    Band early = {0, step, 2 * step, 3 * step};
    return (Square){{_mm256_shuffle_epi8(vector, early), _mm256_shuffle_epi8(vector, early + 4 * step)}};
}

LANES_INLINE Square square_by_column(Square square, int column) {
    const long long second = 0x0808080808080808;
    Band picks = (Band){0, second, 0, second} | _mm256_set1_epi8(column);
    return (Square){{_mm256_shuffle_epi8(square.bands[0], picks), _mm256_shuffle_epi8(square.bands[1], picks)}};
}

LANES_INLINE Square square_flipped(Square square) {
    const long long low = 0x0B030A0209010800, high = 0x0F070E060D050C04;
    Band zip = {low, high, low, high}, merge = _mm256_setr_epi32(0, 4, 1, 5, 2, 6, 3, 7);
    Band a = _mm256_shuffle_epi8(_mm256_permute2x128_si256(square.bands[0], square.bands[1], 0x20), zip);
    Band b = _mm256_shuffle_epi8(_mm256_permute2x128_si256(square.bands[0], square.bands[1], 0x31), zip);
    return (Square){{_mm256_permutevar8x32_epi32(_mm256_unpacklo_epi16(a, b), merge),
                     _mm256_permutevar8x32_epi32(_mm256_unpackhi_epi16(a, b), merge)}};
}

LANES_INLINE Band band_least(Band a) {
    a = band_min(a, _mm256_permute2x128_si256(a, a, 1));
    return band_min(a, _mm256_shuffle_epi32(a, 0x4E));
}
#else
LANES_INLINE Square square_load(const uint64_t *rows, int count) {
    Square square;
    for (int i = 0; i < 8; i += 2)
        square.bands[i / 2] = lanes_halves(i < count ? rows[i] : ~0ULL, i + 1 < count ? rows[i + 1] : ~0ULL);
    return square;
}

LANES_INLINE Square square_by_rows(Band vector) {
    Lanes doubled = lanes_zip_first(vector, vector);
    Lanes early = lanes_zip_first(doubled, doubled), late = lanes_zip_second(doubled, doubled);
    return (Square){{lanes_zip_first(early, early), lanes_zip_second(early, early),
                     lanes_zip_first(late, late), lanes_zip_second(late, late)}};
}

LANES_INLINE Square square_by_column(Square square, int column) {
    for (int i = 0; i < BANDS; i++)
        square.bands[i] = (Band)((((LaneHalves)square.bands[i] >> 8 * column) & 255) * 0x0101010101010101);
    return square;
}

LANES_INLINE Square square_flipped(Square square) {
    lanes_shuffle(square.bands, 4, 3);
    return square;
}

LANES_INLINE Band band_least(Band a) { return band_min(a, lanes_halves(lanes_half(a, 1), lanes_half(a, 0))); }
#endif

#endif
