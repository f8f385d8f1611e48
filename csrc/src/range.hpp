// The spread of a problem's finite, nonzero numbers: whether doubles are enough, and how to lay them out if not.
#pragma once

#include "arithmetic.hpp"

namespace cuelift::detail {

// An answer in doubles stands if it rests on nothing larger than this, or on nothing this many times the smallest
// cost. 1e6, the least of the usual stand-ins for "forbidden" that trouble anyone, is just over it.
inline constexpr double kSafeMagnitude = 1 << 19;

class Range {
public:
    void include(double value) {
        valid_ &= value > -kForbidden;
        const double size = std::abs(value);
        if (!(size > 0 && size < kForbidden)) return;
        smallest_ = lesser(size, smallest_);
        const Binary binary(size);
        const std::size_t field = std::size_t(binary.exponent - Binary::kLeastExponent), word = field / 64;
        if (!exponents_[word]) std::fill_n(mantissas_ + 64 * word, 64, 0);
        exponents_[word] |= std::uint64_t(1) << field % 64;
        mantissas_[field] |= binary.mantissa;
    }

    void include(const double* values, std::size_t count) {
        for (const double* value = values; value < values + count; ++value) {
            if (value == values || *value != value[-1]) include(*value);
        }
    }

    // Finds the lowest and highest bits in use, and the widest stretch between them that no sum can reach. To be
    // called once, after all numbers are included, with how many of them one answer can add up.
    void lay_out(double terms) {
        headroom_ = top_bit(8 * (terms + 1)) + 1;  // a path, two prices and a total, with some to spare
        bool first = true;
        for (int word = 0; word < kExponents / 64; ++word) {
            for (std::uint64_t seen = exponents_[word]; seen; seen &= seen - 1) {
                const int field = 64 * word + lowest_bit(seen), exponent = field + Binary::kLeastExponent;
                const int lowest = exponent + lowest_bit(mantissas_[field]);
                layout_.unit = first ? lowest : std::min(layout_.unit, lowest);
                // A whole mantissa stays between the two sides, so that the small one only breaks ties in rounding.
                const int unused = exponent - (top_ + headroom_ + kMantissaBits + 3);
                if (!first && unused > layout_.skipped) layout_ = {layout_.unit, exponent, unused};
                top_ = exponent + kMantissaBits;
                first = false;
            }
        }
    }

    // Whether no number is NaN or -inf. Nothing else here means anything otherwise.
    bool valid() const { return valid_; }
    bool may_overflow() const { return top_ + headroom_ >= std::numeric_limits<double>::max_exponent; }

    // Whether a solve in doubles, whose numbers reached this magnitude, may have lost the small costs.
    bool defeats_doubles(double magnitude) const {
        if (!std::isfinite(magnitude)) return true;
        const int reached = top_bit(magnitude) + headroom_;
        if (reached >= std::numeric_limits<double>::max_exponent - 1) return true;
        return magnitude > smallest_ * kSafeMagnitude && reached - layout_.unit >= kMantissaBits;
    }

    const FixedPoint& layout() const { return layout_; }
    int bits() const { return top_ + headroom_ - layout_.unit - layout_.skipped; }

private:
    static constexpr int kMantissaBits = 53;
    static constexpr int kExponents = 2048;

    static int top_bit(double value) { return Binary(value).exponent + kMantissaBits - 1; }
    static int lowest_bit(std::uint64_t bits) { return top_bit(double(bits & (0 - bits))); }

    std::uint64_t exponents_[kExponents / 64] = {};  // a bit for each that is in use
    // For each exponent, the bits that any number has set. Clearing them all would outlast a small solve, so each 64
    // are cleared when first used.
    std::uint64_t mantissas_[kExponents];
    double smallest_ = kForbidden;
    FixedPoint layout_;
    int top_ = 0;       // every number is under 2^top
    int headroom_ = 0;  // bits that sums need above that
    bool valid_ = true;
};

using Narrow = Exact<2>;   // ordinary costs beside 1e6 or 1e9
using Medium = Exact<4>;   // beside huge ones of any one size
using Widest = Exact<35>;  // any doubles at all

// Calls `work` with the narrowest exact arithmetic that holds the range.
template <class Work>
auto with_exact_arithmetic(const Range& range, Work work) {
    if (range.bits() <= Narrow::kBits) return work(Narrow{range.layout()});
    return range.bits() <= Medium::kBits ? work(Medium{range.layout()}) : work(Widest{range.layout()});
}

}  // namespace cuelift::detail
