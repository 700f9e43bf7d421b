/* A vector of doubles, the few operations that C has no operator for, and the
 * CPU probe. The compiler's flags decide the width. */
#ifndef BERNSTEIN_LANE_H
#define BERNSTEIN_LANE_H

#include <math.h>
#include <stdint.h>
#include <string.h>

#if defined(__GNUC__) && !defined(BERNSTEIN_SCALAR_LANES)
#  if defined(__AVX512DQ__)
#    include <immintrin.h>
#    define LANE_AVX512
#    define LANE_WIDTH 8
#    define LANE_OF(f) {f(0), f(1), f(2), f(3), f(4), f(5), f(6), f(7)}
#    define LANE_FMA(a, b, c) _mm512_fmadd_pd(a, b, c)
#    define LANE_SIGNS(x) _mm512_movepi64_mask((__m512i)(x))
#  elif defined(__AVX2__) && defined(BERNSTEIN_EIGHT_LANES)
/* The width of AVX-512 in generic vectors, to test it on a processor without it. */
#    define LANE_WIDTH 8
#    define LANE_OF(f) {f(0), f(1), f(2), f(3), f(4), f(5), f(6), f(7)}
#    define LANE_FMA_ENTRY(i) fma(a[i], b[i], c[i])
#    define LANE_FMA(a, b, c) ((lane)LANE_OF(LANE_FMA_ENTRY))
#  elif defined(__AVX2__) && defined(__FMA__)
#    if !defined(__clang__) && __GNUC__ <= 14 && !defined(_IMMINTRIN_H_INCLUDED)
/* gcc takes half a second a module to read all of immintrin.h, most of it AVX-512. */
#      define _IMMINTRIN_H_INCLUDED
#      include <smmintrin.h>
#      include <avxintrin.h>
#      include <fmaintrin.h>
#    else
#      include <immintrin.h>
#    endif
#    define LANE_WIDTH 4
#    define LANE_OF(f) {f(0), f(1), f(2), f(3)}
#    define LANE_FMA(a, b, c) _mm256_fmadd_pd(a, b, c)
#    define LANE_SIGNS(x) _mm256_movemask_pd(x)
#  else
#    define LANE_WIDTH 2
#    define LANE_OF(f) {f(0), f(1)}
#    if defined(__aarch64__)
#      include <arm_neon.h>
#      define LANE_FMA(a, b, c) vfmaq_f64(c, a, b)
#    endif
#  endif
typedef double lane __attribute__((vector_size(8 * LANE_WIDTH), aligned(8 * LANE_WIDTH)));
typedef uint64_t lane_bits __attribute__((vector_size(8 * LANE_WIDTH)));
#  define LANE_ENTRY(x, i) (x)[i]
#  define LANE_MASK(comparison) ((lane)(comparison))
#else
#  define LANE_WIDTH 1
#  define LANE_OF(f) f(0)
#  define LANE_ENTRY(x, i) (x)
#  define LANE_MASK(comparison) from_bits(-(uint64_t)(comparison))
typedef double lane;
typedef uint64_t lane_bits;
#endif

#ifdef LANE_FMA
#  define LANE_FUSED 1
#else
#  define LANE_FUSED 0
#  define LANE_FMA(a, b, c) ((a) * (b) + (c))
#endif

/* Loops over a few lanes stay in registers only if their functions are inlined. */
#if defined(__GNUC__) && defined(__OPTIMIZE__) && !defined(__SANITIZE_ADDRESS__)
#  undef CYTHON_INLINE
#  define CYTHON_INLINE inline __attribute__((always_inline, unused))
#endif

static inline lane_bits to_bits(lane x) { lane_bits b; memcpy(&b, &x, sizeof x); return b; }
static inline lane from_bits(lane_bits b) { lane x; memcpy(&x, &b, sizeof x); return x; }
static inline lane lane_load(const double *p) { lane x; memcpy(&x, p, sizeof x); return x; }
static inline void lane_save(double *p, lane x) { memcpy(p, &x, sizeof x); }
static inline void lane_save_first(double *p, lane x, size_t count) {
#ifdef LANE_AVX512
    _mm512_mask_storeu_pd(p, (1u << count) - 1, x);
#else
    memcpy(p, &x, count * sizeof(double));
#endif
}

#define LANE_SAME(i) x
#define LANE_POINTED(i) *p[i]
static inline lane lane_splat(double x) { lane r = LANE_OF(LANE_SAME); return r; }
#define LANE_LATER(i) LANE_ENTRY(x, (i + by) % LANE_WIDTH)
static inline lane lane_rotate(lane x, int by) { lane r = LANE_OF(LANE_LATER); return r; }
static inline lane lane_gather(const double **p) { lane r = LANE_OF(LANE_POINTED); return r; }

#if LANE_WIDTH == 4
/* gcc 9 has no _mm256_storeu2_m128d. */
static inline void lane_save_halves(double *low, double *high, lane x) {
    _mm_storeu_pd(low, _mm256_castpd256_pd128(x));
    _mm_storeu_pd(high, _mm256_extractf128_pd(x, 1));
}
#elif defined(LANE_AVX512)
/* Entries of a by the indices 0 to 7, and of b by 8 to 15. */
#  define LANE_PICK(a, b, ...) _mm512_permutex2var_pd(a, (__m512i){__VA_ARGS__}, b)
#endif

/* Entry i of a, and behind it that of b, go to p[i]. These narrow stores beat shuffles
 * into whole vectors, which an array's alignment would split. */
static inline void lane_scatter_pairs(double **p, lane a, lane b) {
#ifdef LANE_AVX512
    lane even = _mm512_unpacklo_pd(a, b), odd = _mm512_unpackhi_pd(a, b);
#  define LANE_SAVE_QUARTER(i) \
    _mm_storeu_pd(p[2 * i], _mm512_extractf64x2_pd(even, i)); \
    _mm_storeu_pd(p[2 * i + 1], _mm512_extractf64x2_pd(odd, i))
    LANE_SAVE_QUARTER(0); LANE_SAVE_QUARTER(1); LANE_SAVE_QUARTER(2); LANE_SAVE_QUARTER(3);
#elif LANE_WIDTH == 4
    lane_save_halves(p[0], p[2], _mm256_unpacklo_pd(a, b));
    lane_save_halves(p[1], p[3], _mm256_unpackhi_pd(a, b));
#elif LANE_WIDTH == 2
    lane_save(p[0], (lane){a[0], b[0]});
    lane_save(p[1], (lane){a[1], b[1]});
#else
    for (int i = 0; i < LANE_WIDTH; i++) p[i][0] = LANE_ENTRY(a, i), p[i][1] = LANE_ENTRY(b, i);
#endif
}

/* The entries of a and b in turn, to 2 * LANE_WIDTH consecutive doubles. */
static inline void lane_save_pairs(double *p, lane a, lane b) {
#ifdef LANE_AVX512
    lane_save(p, LANE_PICK(a, b, 0, 8, 1, 9, 2, 10, 3, 11));
    lane_save(p + 8, LANE_PICK(a, b, 4, 12, 5, 13, 6, 14, 7, 15));
#else
    double *targets[LANE_WIDTH];
    for (int i = 0; i < LANE_WIDTH; i++) targets[i] = p + 2 * i;
    lane_scatter_pairs(targets, a, b);
#endif
}

/* The entries of a, b and c in turn, to 3 * LANE_WIDTH consecutive doubles. */
static inline void lane_save_triples(double *p, lane a, lane b, lane c) {
#ifdef LANE_AVX512
    lane first = LANE_PICK(a, b, 0, 8, 0, 1, 9, 0, 2, 10);
    lane second = LANE_PICK(a, b, 0, 3, 11, 0, 4, 12, 0, 5);
    lane third = LANE_PICK(a, b, 13, 0, 6, 14, 0, 7, 15, 0);
    lane_save(p, LANE_PICK(first, c, 0, 1, 8, 3, 4, 9, 6, 7));
    lane_save(p + 8, LANE_PICK(second, c, 10, 1, 2, 11, 4, 5, 12, 7));
    lane_save(p + 16, LANE_PICK(third, c, 0, 13, 2, 3, 14, 5, 6, 15));
#elif LANE_WIDTH == 4
    lane ab = _mm256_unpacklo_pd(a, b), ca = _mm256_blend_pd(c, a, 10);
    lane bc = _mm256_unpackhi_pd(b, c);
    lane_save_halves(p, p + 6, ab);
    lane_save_halves(p + 2, p + 8, ca);
    lane_save_halves(p + 4, p + 10, bc);
#elif LANE_WIDTH == 2
    lane_save(p, (lane){a[0], b[0]});
    lane_save(p + 2, (lane){c[0], a[1]});
    lane_save(p + 4, (lane){b[1], c[1]});
#else
    for (int i = 0; i < LANE_WIDTH; i++, p += 3)
        p[0] = LANE_ENTRY(a, i), p[1] = LANE_ENTRY(b, i), p[2] = LANE_ENTRY(c, i);
#endif
}

static inline lane lane_fma(lane a, lane b, lane c) { return LANE_FMA(a, b, c); }
static inline lane lane_sqrt(lane x) {
#ifdef LANE_AVX512
    return _mm512_sqrt_pd(x);
#elif LANE_WIDTH == 4
    return _mm256_sqrt_pd(x);
#else
#  define LANE_ROOT(i) sqrt(LANE_ENTRY(x, i))
    return (lane)LANE_OF(LANE_ROOT);
#endif
}
static inline lane lane_abs(lane x) { return from_bits(to_bits(x) & (UINT64_MAX >> 1)); }

/* A mask is a lane whose entries have all bits set, or none. */
static inline lane lane_less(lane a, lane b) { return LANE_MASK(a < b); }
static inline lane lane_equal(lane a, lane b) { return LANE_MASK(a == b); }
static inline lane lane_outside(lane x, lane low, lane high) {
    return from_bits(~(to_bits(LANE_MASK(low <= x)) & to_bits(LANE_MASK(x <= high))));
}
static inline lane lane_either(lane a, lane b) { return from_bits(to_bits(a) | to_bits(b)); }
/* Whether any entry has its sign bit set. */
static inline int lane_any_sign(lane x) {
#ifdef LANE_SIGNS
    return LANE_SIGNS(x);
#else
    uint64_t all = 0;
    for (int i = 0; i < LANE_WIDTH; i++) all |= LANE_ENTRY(to_bits(x), i);
    return all >> 63;
#endif
}
static inline int lane_any(lane mask) { return lane_any_sign(mask); }
static inline lane lane_select(lane mask, lane a, lane b) {
#if LANE_WIDTH == 4
    return _mm256_blendv_pd(b, a, mask);
#else
    return from_bits((to_bits(mask) & to_bits(a)) | (~to_bits(mask) & to_bits(b)));
#endif
}

/* The low bits of 2^52 + k hold the integer k, which converts without a cast. */
#define LANE_BIAS (0x1p52 + 1023)
static inline lane lane_power_of_two(lane e) { return from_bits(to_bits(e + LANE_BIAS) << 52); }
static inline lane lane_exponent(lane x) {
    return from_bits(to_bits(lane_abs(x)) >> 52 | to_bits(lane_splat(0x1p52))) - LANE_BIAS;
}

/* Asks for the cache line some doubles after p, which need not exist. It is a macro
 * because gcc may drop the call of a function that does nothing else. */
#if defined(__GNUC__)
#  define fetch_ahead(p, doubles) \
    __builtin_prefetch((const void *)((uintptr_t)(p) + (doubles) * sizeof(double)))
#else
#  define fetch_ahead(p, doubles)
#endif

static inline int cpu_has_avx2(void) {
#if defined(__GNUC__) && defined(__x86_64__)
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
#else
    return 0;
#endif
}

static inline int cpu_has_avx512(void) {
#if defined(__GNUC__) && defined(__x86_64__)
    return cpu_has_avx2() && __builtin_cpu_supports("avx512dq");
#else
    return 0;
#endif
}

#endif
