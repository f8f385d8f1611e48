// Eight doubles, in as many registers as that takes. The kernels work on eight lanes everywhere, so that ties and
// rounding fall the same way on every processor. They use no library template, whose code the linker would share.
#pragma once

#include <cfloat>

#include "kernels.hpp"
#include "registers.hpp"

#if defined(_MSC_VER)
#include <intrin.h>
#endif

namespace {

using cuelift::Index;
using cuelift::kForbidden;
using cuelift::detail::kLanes;
using Bits = std::uint64_t;

constexpr int kParts = kLanes / reg::kWidth;
constexpr unsigned kAllLanes = 0xff;

// With wide registers, code for each number of blocks keeps the data in them. With narrow ones it would only spill.
constexpr bool kFixedBlocks = reg::kWidth >= 4;

struct Lanes {
    reg::Reg part[kParts];
};

#define CUELIFT_LANEWISE(expression)                                                 \
    Lanes result;                                                                    \
    CUELIFT_UNROLL for (int p = 0; p < kParts; ++p) { result.part[p] = expression; } \
    return result

#define CUELIFT_COMPARE(comparison)                                                                                    \
    unsigned result = 0;                                                                                               \
    CUELIFT_UNROLL for (int p = 0; p < kParts; ++p) { result |= comparison(a.part[p], b.part[p]) << p * reg::kWidth; } \
    return result

CUELIFT_INLINE Lanes splat(double x) { CUELIFT_LANEWISE(reg::splat(x)); }
CUELIFT_INLINE Lanes load(const double* from) { CUELIFT_LANEWISE(reg::load(from + p * reg::kWidth)); }
CUELIFT_INLINE Lanes operator+(Lanes a, Lanes b) { CUELIFT_LANEWISE(reg::add(a.part[p], b.part[p])); }
CUELIFT_INLINE Lanes operator-(Lanes a, Lanes b) { CUELIFT_LANEWISE(reg::subtract(a.part[p], b.part[p])); }
CUELIFT_INLINE Lanes operator*(Lanes a, Lanes b) { CUELIFT_LANEWISE(reg::multiply(a.part[p], b.part[p])); }
CUELIFT_INLINE Lanes lesser(Lanes a, Lanes b) { CUELIFT_LANEWISE(reg::lesser(a.part[p], b.part[p])); }
CUELIFT_INLINE Lanes greater(Lanes a, Lanes b) { CUELIFT_LANEWISE(reg::greater(a.part[p], b.part[p])); }
CUELIFT_INLINE unsigned less(Lanes a, Lanes b) { CUELIFT_COMPARE(reg::less); }
CUELIFT_INLINE unsigned less_or_nan(Lanes a, Lanes b) { CUELIFT_COMPARE(reg::less_or_nan); }
CUELIFT_INLINE unsigned equal(Lanes a, Lanes b) { CUELIFT_COMPARE(reg::equal); }
CUELIFT_INLINE unsigned invalid(Lanes cost) { return less_or_nan(cost, splat(-DBL_MAX)); }

CUELIFT_INLINE Lanes select(unsigned lanes, Lanes yes, Lanes no) {
    CUELIFT_LANEWISE(reg::select(lanes >> p * reg::kWidth, yes.part[p], no.part[p]));
}

CUELIFT_INLINE Lanes if_less(Lanes a, Lanes b, Lanes yes, Lanes no) {
    CUELIFT_LANEWISE(reg::if_less(a.part[p], b.part[p], yes.part[p], no.part[p]));
}

// Reads only the first `count` values, 0 to 8, and fills the other lanes with `rest`.
CUELIFT_INLINE Lanes load_first(const double* from, Index count, double rest = kForbidden) {
    const unsigned lanes = (1u << count) - 1;
    CUELIFT_LANEWISE(reg::load_some(from + p * reg::kWidth, lanes >> p * reg::kWidth, reg::splat(rest)));
}

CUELIFT_INLINE Lanes load_first_or_zero(const double* from, Index count) {
    const unsigned lanes = (1u << count) - 1;
    CUELIFT_LANEWISE(reg::load_or_zero(from + p * reg::kWidth, lanes >> p * reg::kWidth));
}

#undef CUELIFT_LANEWISE
#undef CUELIFT_COMPARE

CUELIFT_INLINE void store(double* to, Lanes a) {
    CUELIFT_UNROLL for (int p = 0; p < kParts; ++p) reg::store(to + p * reg::kWidth, a.part[p]);
}

CUELIFT_INLINE double least(Lanes a) {
    reg::Reg result = a.part[0];
    CUELIFT_UNROLL for (int p = 1; p < kParts; ++p) result = reg::lesser(result, a.part[p]);
    return reg::least(result);
}

CUELIFT_INLINE Lanes absolute(Lanes a) { return greater(a, splat(0) - a); }
CUELIFT_INLINE double greatest(Lanes a) { return -least(splat(0) - a); }

CUELIFT_INLINE double sum(Lanes a) {
    double x[kLanes];
    store(x, a);
    return ((x[0] + x[4]) + (x[2] + x[6])) + ((x[1] + x[5]) + (x[3] + x[7]));
}

// Writes lane j of rows[i] to to[j * stride + i].
CUELIFT_INLINE void store_transposed(double* to, std::size_t stride, const Lanes (&rows)[kLanes]) {
    CUELIFT_UNROLL for (int down = 0; down < kLanes; down += reg::kWidth) {
        CUELIFT_UNROLL for (int p = 0; p < kParts; ++p) {
            reg::Reg tile[reg::kWidth];
            CUELIFT_UNROLL for (int i = 0; i < reg::kWidth; ++i) tile[i] = rows[down + i].part[p];
            reg::transpose(tile);
            CUELIFT_UNROLL for (int j = 0; j < reg::kWidth; ++j) {
                reg::store(to + (p * reg::kWidth + j) * stride + down, tile[j]);
            }
        }
    }
}

CUELIFT_INLINE Bits bit(Index index) { return Bits(1) << index; }
CUELIFT_INLINE unsigned lanes_of(Bits set, int block) { return unsigned(set >> block * kLanes); }

#if defined(_MSC_VER)
CUELIFT_INLINE Index first_bit(Bits bits) {
    unsigned long index;
    _BitScanForward64(&index, bits);
    return Index(index);
}
CUELIFT_INLINE Index count_bits(Bits bits) {
    Index count = 0;
    for (; bits; bits &= bits - 1) ++count;
    return count;
}
CUELIFT_INLINE void prefetch_ahead(const void*) {}
#else
CUELIFT_INLINE Index first_bit(Bits bits) { return __builtin_ctzll(bits); }
CUELIFT_INLINE Index count_bits(Bits bits) { return __builtin_popcountll(bits); }
// Keeps a matrix streaming in while the work between two rows waits on itself. The address need not be readable.
CUELIFT_INLINE void prefetch_ahead(const void* from) {
    constexpr std::uintptr_t kBytesAhead = 2048;
    __builtin_prefetch(reinterpret_cast<const void*>(reinterpret_cast<std::uintptr_t>(from) + kBytesAhead));
}
#endif

}  // namespace
