// One vector register of doubles under the same few names on each instruction set. Comparisons give one bit a lane.
// `lesser(a, b)` and `greater(a, b)` give b if either is NaN, as x86 does.
#pragma once

#include <cstdint>

#if defined(CUELIFT_AVX512) || defined(CUELIFT_AVX2)
#include <immintrin.h>
#elif defined(CUELIFT_NEON)
#include <arm_neon.h>
#endif

#if defined(_MSC_VER)
#define CUELIFT_INLINE __forceinline
#define CUELIFT_KERNEL
#define CUELIFT_UNROLL
#else
#define CUELIFT_INLINE inline __attribute__((always_inline))
#define CUELIFT_KERNEL __attribute__((flatten))  // a lambda that is left out of line passes its lanes through memory
#define CUELIFT_UNROLL _Pragma("GCC unroll 8")
#endif

// Unnamed, so that the linker can never give one instruction set's code to another's callers.
namespace {
namespace reg {

#if defined(CUELIFT_AVX512)

using Reg = __m512d;
constexpr int kWidth = 8;
CUELIFT_INLINE Reg splat(double x) { return _mm512_set1_pd(x); }
CUELIFT_INLINE Reg load(const double* from) { return _mm512_loadu_pd(from); }
CUELIFT_INLINE Reg load_some(const double* from, unsigned lanes, Reg rest) {
    return _mm512_mask_loadu_pd(rest, __mmask8(lanes), from);
}
CUELIFT_INLINE void store(double* to, Reg a) { _mm512_storeu_pd(to, a); }
CUELIFT_INLINE Reg add(Reg a, Reg b) { return _mm512_add_pd(a, b); }
CUELIFT_INLINE Reg subtract(Reg a, Reg b) { return _mm512_sub_pd(a, b); }
CUELIFT_INLINE Reg multiply(Reg a, Reg b) { return _mm512_mul_pd(a, b); }
CUELIFT_INLINE Reg lesser(Reg a, Reg b) { return _mm512_min_pd(a, b); }
CUELIFT_INLINE Reg greater(Reg a, Reg b) { return _mm512_max_pd(a, b); }
CUELIFT_INLINE unsigned less(Reg a, Reg b) { return _mm512_cmp_pd_mask(a, b, _CMP_LT_OQ); }
CUELIFT_INLINE unsigned less_or_nan(Reg a, Reg b) { return _mm512_cmp_pd_mask(a, b, _CMP_NGE_UQ); }
CUELIFT_INLINE unsigned equal(Reg a, Reg b) { return _mm512_cmp_pd_mask(a, b, _CMP_EQ_OQ); }
CUELIFT_INLINE Reg select(unsigned lanes, Reg yes, Reg no) { return _mm512_mask_blend_pd(__mmask8(lanes), no, yes); }
CUELIFT_INLINE Reg if_less(Reg a, Reg b, Reg yes, Reg no) { return select(less(a, b), yes, no); }
CUELIFT_INLINE double least(Reg a) { return _mm512_reduce_min_pd(a); }
CUELIFT_INLINE void transpose(Reg (&a)[kWidth]) {
    Reg pairs[kWidth], quads[kWidth];
    CUELIFT_UNROLL for (int i = 0; i < kWidth; i += 2) {
        pairs[i] = _mm512_unpacklo_pd(a[i], a[i + 1]);
        pairs[i + 1] = _mm512_unpackhi_pd(a[i], a[i + 1]);
    }
    CUELIFT_UNROLL for (int half = 0; half < 4; ++half) {
        const int i = half / 2 * 4 + half % 2;
        quads[i] = _mm512_shuffle_f64x2(pairs[i], pairs[i + 2], 0x88);
        quads[i + 2] = _mm512_shuffle_f64x2(pairs[i], pairs[i + 2], 0xdd);
    }
    CUELIFT_UNROLL for (int i = 0; i < 4; ++i) {
        a[i] = _mm512_shuffle_f64x2(quads[i], quads[i + 4], 0x88);
        a[i + 4] = _mm512_shuffle_f64x2(quads[i], quads[i + 4], 0xdd);
    }
}

#elif defined(CUELIFT_AVX2)

using Reg = __m256d;
constexpr int kWidth = 4;
// Moves each lane's bit to its sign, which is all that blends and masked loads look at.
CUELIFT_INLINE __m256i signs(unsigned lanes) {
    return _mm256_sllv_epi64(_mm256_set1_epi32(int(lanes)), _mm256_setr_epi64x(63, 62, 61, 60));
}
CUELIFT_INLINE Reg splat(double x) { return _mm256_set1_pd(x); }
CUELIFT_INLINE Reg load(const double* from) { return _mm256_loadu_pd(from); }
CUELIFT_INLINE Reg select(unsigned lanes, Reg yes, Reg no) {
    return _mm256_blendv_pd(no, yes, _mm256_castsi256_pd(signs(lanes)));
}
CUELIFT_INLINE Reg load_or_zero(const double* from, unsigned lanes) { return _mm256_maskload_pd(from, signs(lanes)); }
CUELIFT_INLINE Reg load_some(const double* from, unsigned lanes, Reg rest) {
    return select(lanes, load_or_zero(from, lanes), rest);
}
CUELIFT_INLINE void store(double* to, Reg a) { _mm256_storeu_pd(to, a); }
CUELIFT_INLINE Reg add(Reg a, Reg b) { return _mm256_add_pd(a, b); }
CUELIFT_INLINE Reg subtract(Reg a, Reg b) { return _mm256_sub_pd(a, b); }
CUELIFT_INLINE Reg multiply(Reg a, Reg b) { return _mm256_mul_pd(a, b); }
CUELIFT_INLINE Reg lesser(Reg a, Reg b) { return _mm256_min_pd(a, b); }
CUELIFT_INLINE Reg greater(Reg a, Reg b) { return _mm256_max_pd(a, b); }
CUELIFT_INLINE unsigned bits(Reg mask) { return unsigned(_mm256_movemask_pd(mask)); }
CUELIFT_INLINE unsigned less(Reg a, Reg b) { return bits(_mm256_cmp_pd(a, b, _CMP_LT_OQ)); }
CUELIFT_INLINE unsigned less_or_nan(Reg a, Reg b) { return bits(_mm256_cmp_pd(a, b, _CMP_NGE_UQ)); }
CUELIFT_INLINE unsigned equal(Reg a, Reg b) { return bits(_mm256_cmp_pd(a, b, _CMP_EQ_OQ)); }
CUELIFT_INLINE Reg if_less(Reg a, Reg b, Reg yes, Reg no) {
    return _mm256_blendv_pd(no, yes, _mm256_cmp_pd(a, b, _CMP_LT_OQ));
}
CUELIFT_INLINE double least(Reg a) {
    const __m128d half = _mm_min_pd(_mm256_castpd256_pd128(a), _mm256_extractf128_pd(a, 1));
    return _mm_cvtsd_f64(_mm_min_sd(half, _mm_unpackhi_pd(half, half)));
}
CUELIFT_INLINE void transpose(Reg (&a)[kWidth]) {
    const Reg even[] = {_mm256_unpacklo_pd(a[0], a[1]), _mm256_unpacklo_pd(a[2], a[3])};
    const Reg odd[] = {_mm256_unpackhi_pd(a[0], a[1]), _mm256_unpackhi_pd(a[2], a[3])};
    a[0] = _mm256_permute2f128_pd(even[0], even[1], 0x20);
    a[1] = _mm256_permute2f128_pd(odd[0], odd[1], 0x20);
    a[2] = _mm256_permute2f128_pd(even[0], even[1], 0x31);
    a[3] = _mm256_permute2f128_pd(odd[0], odd[1], 0x31);
}

#elif defined(CUELIFT_NEON)

using Reg = float64x2_t;
constexpr int kWidth = 2;
CUELIFT_INLINE uint64x2_t lane_bits() { return vcombine_u64(vcreate_u64(1), vcreate_u64(2)); }
CUELIFT_INLINE unsigned bits(uint64x2_t mask) { return unsigned(vaddvq_u64(vandq_u64(mask, lane_bits()))); }
CUELIFT_INLINE Reg splat(double x) { return vdupq_n_f64(x); }
CUELIFT_INLINE Reg load(const double* from) { return vld1q_f64(from); }
CUELIFT_INLINE Reg load_some(const double* from, unsigned lanes, Reg rest) {
    return lanes & 2 ? load(from) : lanes & 1 ? vld1q_lane_f64(from, rest, 0) : rest;
}
CUELIFT_INLINE void store(double* to, Reg a) { vst1q_f64(to, a); }
CUELIFT_INLINE Reg add(Reg a, Reg b) { return vaddq_f64(a, b); }
CUELIFT_INLINE Reg subtract(Reg a, Reg b) { return vsubq_f64(a, b); }
CUELIFT_INLINE Reg multiply(Reg a, Reg b) { return vmulq_f64(a, b); }
CUELIFT_INLINE Reg if_less(Reg a, Reg b, Reg yes, Reg no) { return vbslq_f64(vcltq_f64(a, b), yes, no); }
CUELIFT_INLINE Reg lesser(Reg a, Reg b) { return if_less(a, b, a, b); }
CUELIFT_INLINE Reg greater(Reg a, Reg b) { return if_less(b, a, a, b); }
CUELIFT_INLINE unsigned less(Reg a, Reg b) { return bits(vcltq_f64(a, b)); }
CUELIFT_INLINE unsigned less_or_nan(Reg a, Reg b) { return bits(vcgeq_f64(a, b)) ^ 3; }
CUELIFT_INLINE unsigned equal(Reg a, Reg b) { return bits(vceqq_f64(a, b)); }
CUELIFT_INLINE Reg select(unsigned lanes, Reg yes, Reg no) {
    return vbslq_f64(vtstq_u64(vdupq_n_u64(lanes), lane_bits()), yes, no);
}
CUELIFT_INLINE double least(Reg a) { return vminvq_f64(a); }
CUELIFT_INLINE void transpose(Reg (&a)[kWidth]) {
    const Reg first = vzip1q_f64(a[0], a[1]);
    a[1] = vzip2q_f64(a[0], a[1]);
    a[0] = first;
}

#else

using Reg = double;
constexpr int kWidth = 1;
CUELIFT_INLINE Reg splat(double x) { return x; }
CUELIFT_INLINE Reg load(const double* from) { return *from; }
CUELIFT_INLINE Reg load_some(const double* from, unsigned lanes, Reg rest) { return lanes & 1 ? *from : rest; }
CUELIFT_INLINE void store(double* to, Reg a) { *to = a; }
CUELIFT_INLINE Reg add(Reg a, Reg b) { return a + b; }
CUELIFT_INLINE Reg subtract(Reg a, Reg b) { return a - b; }
CUELIFT_INLINE Reg multiply(Reg a, Reg b) { return a * b; }
CUELIFT_INLINE Reg lesser(Reg a, Reg b) { return a < b ? a : b; }
CUELIFT_INLINE Reg greater(Reg a, Reg b) { return a > b ? a : b; }
CUELIFT_INLINE unsigned less(Reg a, Reg b) { return a < b; }
CUELIFT_INLINE unsigned less_or_nan(Reg a, Reg b) { return !(a >= b); }
CUELIFT_INLINE unsigned equal(Reg a, Reg b) { return a == b; }
CUELIFT_INLINE Reg select(unsigned lanes, Reg yes, Reg no) { return lanes & 1 ? yes : no; }
CUELIFT_INLINE Reg if_less(Reg a, Reg b, Reg yes, Reg no) { return a < b ? yes : no; }
CUELIFT_INLINE double least(Reg a) { return a; }
CUELIFT_INLINE void transpose(Reg (&)[kWidth]) {}

#endif

#if !defined(CUELIFT_AVX2)
CUELIFT_INLINE Reg load_or_zero(const double* from, unsigned lanes) { return load_some(from, lanes, splat(0)); }
#endif

}  // namespace reg
}  // namespace
