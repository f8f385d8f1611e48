// A register of floats under the names of registers.hpp, for the few kernels that read floats without widening them.
#pragma once

#include "registers.hpp"

namespace {
namespace reg {

#if defined(CUELIFT_AVX512)

using Floats = __m512;
CUELIFT_INLINE Floats splat(float x) { return _mm512_set1_ps(x); }
CUELIFT_INLINE Floats load(const float* from) { return _mm512_loadu_ps(from); }
CUELIFT_INLINE Floats load_some(const float* from, unsigned lanes, Floats rest) {
    return _mm512_mask_loadu_ps(rest, __mmask16(lanes), from);
}
CUELIFT_INLINE void store(float* to, Floats a) { _mm512_storeu_ps(to, a); }
CUELIFT_INLINE Floats add(Floats a, Floats b) { return _mm512_add_ps(a, b); }
CUELIFT_INLINE Floats subtract(Floats a, Floats b) { return _mm512_sub_ps(a, b); }
CUELIFT_INLINE Floats lesser(Floats a, Floats b) { return _mm512_min_ps(a, b); }
CUELIFT_INLINE unsigned less_or_nan(Floats a, Floats b) { return _mm512_cmp_ps_mask(a, b, _CMP_NGE_UQ); }
CUELIFT_INLINE unsigned equal(Floats a, Floats b) { return _mm512_cmp_ps_mask(a, b, _CMP_EQ_OQ); }
CUELIFT_INLINE Floats if_less(Floats a, Floats b, Floats yes, Floats no) {
    return _mm512_mask_blend_ps(_mm512_cmp_ps_mask(a, b, _CMP_LT_OQ), no, yes);
}
CUELIFT_INLINE float least(Floats a) { return _mm512_reduce_min_ps(a); }

#elif defined(CUELIFT_AVX2)

using Floats = __m256;
CUELIFT_INLINE Floats splat(float x) { return _mm256_set1_ps(x); }
CUELIFT_INLINE Floats load(const float* from) { return _mm256_loadu_ps(from); }
CUELIFT_INLINE Floats load_some(const float* from, unsigned lanes, Floats rest) {
    const __m256i wanted =
        _mm256_sllv_epi32(_mm256_set1_epi32(int(lanes)), _mm256_setr_epi32(31, 30, 29, 28, 27, 26, 25, 24));
    return _mm256_blendv_ps(rest, _mm256_maskload_ps(from, wanted), _mm256_castsi256_ps(wanted));
}
CUELIFT_INLINE void store(float* to, Floats a) { _mm256_storeu_ps(to, a); }
CUELIFT_INLINE Floats add(Floats a, Floats b) { return _mm256_add_ps(a, b); }
CUELIFT_INLINE Floats subtract(Floats a, Floats b) { return _mm256_sub_ps(a, b); }
CUELIFT_INLINE Floats lesser(Floats a, Floats b) { return _mm256_min_ps(a, b); }
CUELIFT_INLINE unsigned bits(Floats mask) { return unsigned(_mm256_movemask_ps(mask)); }
CUELIFT_INLINE unsigned less_or_nan(Floats a, Floats b) { return bits(_mm256_cmp_ps(a, b, _CMP_NGE_UQ)); }
CUELIFT_INLINE unsigned equal(Floats a, Floats b) { return bits(_mm256_cmp_ps(a, b, _CMP_EQ_OQ)); }
CUELIFT_INLINE Floats if_less(Floats a, Floats b, Floats yes, Floats no) {
    return _mm256_blendv_ps(no, yes, _mm256_cmp_ps(a, b, _CMP_LT_OQ));
}
CUELIFT_INLINE float least(Floats a) {
    const __m128 half = _mm_min_ps(_mm256_castps256_ps128(a), _mm256_extractf128_ps(a, 1));
    const __m128 quarter = _mm_min_ps(half, _mm_movehl_ps(half, half));
    return _mm_cvtss_f32(_mm_min_ss(quarter, _mm_movehdup_ps(quarter)));
}

#elif defined(CUELIFT_NEON)

using Floats = float32x4_t;
CUELIFT_INLINE unsigned bits(uint32x4_t mask) {
    const std::uint32_t of_lane[] = {1, 2, 4, 8};
    return vaddvq_u32(vandq_u32(mask, vld1q_u32(of_lane)));
}
CUELIFT_INLINE Floats splat(float x) { return vdupq_n_f32(x); }
CUELIFT_INLINE Floats load(const float* from) { return vld1q_f32(from); }
CUELIFT_INLINE Floats load_some(const float* from, unsigned lanes, Floats rest) {
    if (lanes & 8) return load(from);
    if (lanes & 1) rest = vld1q_lane_f32(from, rest, 0);
    if (lanes & 2) rest = vld1q_lane_f32(from + 1, rest, 1);
    return lanes & 4 ? vld1q_lane_f32(from + 2, rest, 2) : rest;
}
CUELIFT_INLINE void store(float* to, Floats a) { vst1q_f32(to, a); }
CUELIFT_INLINE Floats add(Floats a, Floats b) { return vaddq_f32(a, b); }
CUELIFT_INLINE Floats subtract(Floats a, Floats b) { return vsubq_f32(a, b); }
CUELIFT_INLINE Floats if_less(Floats a, Floats b, Floats yes, Floats no) { return vbslq_f32(vcltq_f32(a, b), yes, no); }
CUELIFT_INLINE Floats lesser(Floats a, Floats b) { return if_less(a, b, a, b); }
CUELIFT_INLINE unsigned less_or_nan(Floats a, Floats b) { return bits(vcgeq_f32(a, b)) ^ 15; }
CUELIFT_INLINE unsigned equal(Floats a, Floats b) { return bits(vceqq_f32(a, b)); }
CUELIFT_INLINE float least(Floats a) { return vminvq_f32(a); }

#else

using Floats = float;
CUELIFT_INLINE Floats splat(float x) { return x; }
CUELIFT_INLINE Floats load(const float* from) { return *from; }
CUELIFT_INLINE Floats load_some(const float* from, unsigned lanes, Floats rest) { return lanes & 1 ? *from : rest; }
CUELIFT_INLINE void store(float* to, Floats a) { *to = a; }
CUELIFT_INLINE Floats add(Floats a, Floats b) { return a + b; }
CUELIFT_INLINE Floats subtract(Floats a, Floats b) { return a - b; }
CUELIFT_INLINE Floats lesser(Floats a, Floats b) { return a < b ? a : b; }
CUELIFT_INLINE unsigned less_or_nan(Floats a, Floats b) { return !(a >= b); }
CUELIFT_INLINE unsigned equal(Floats a, Floats b) { return a == b; }
CUELIFT_INLINE Floats if_less(Floats a, Floats b, Floats yes, Floats no) { return a < b ? yes : no; }
CUELIFT_INLINE float least(Floats a) { return a; }

#endif

}  // namespace reg
}  // namespace
