// The spread of a task's finite, nonzero numbers: whether doubles are enough, and how to lay them out if not.
#pragma once

#include "arithmetic.hpp"
#include "task.hpp"

namespace cuelift::detail {

// An answer in doubles stands if it rests on nothing larger than this, or on nothing this many times the smallest
// cost. 1e6, the least of the usual stand-ins for "forbidden" that trouble anyone, is just over it.
inline constexpr double kSafeMagnitude = 1 << 19;

class Range {
public:
    explicit Range(const Task& task) {
        include(task.cost, std::size_t(task.rows) * std::size_t(task.slots));
        include(task.reject, std::size_t(task.rows));
        include(task.miss, std::size_t(task.slots));
        double terms =
            8.0 * (double(task.rows) + task.slots + 1);  // a path, two prices and a total, with some to spare
        for (Index slot = 0; slot < task.slots; ++slot) terms += task.miss[slot] != 0 ? double(task.capacity[slot]) : 0;
        headroom_ = std::ilogb(terms) + 1;
        lay_out();
    }

    // Whether no number is NaN or -inf. Nothing else here means anything otherwise.
    bool valid() const { return valid_; }
    bool may_overflow() const { return top_ + headroom_ >= std::numeric_limits<double>::max_exponent; }

    // Whether a solve in doubles, whose numbers reached this magnitude, may have lost the small costs.
    bool defeats_doubles(double magnitude) const {
        if (!std::isfinite(magnitude)) return true;
        const int reached = std::ilogb(magnitude) + headroom_;
        if (reached >= std::numeric_limits<double>::max_exponent - 1) return true;
        return magnitude > smallest_ * kSafeMagnitude && reached - layout_.unit >= kMantissaBits;
    }

    const FixedPoint& layout() const { return layout_; }
    int bits() const { return top_ + headroom_ - layout_.unit - layout_.skipped; }

private:
    static constexpr int kMantissaBits = 53;
    static constexpr int kExponents = 2046;

    void include(const double* values, std::size_t count) {
        for (const double* value = values; value < values + count; ++value) {
            if (value > values && *value == value[-1]) continue;
            valid_ &= *value > -kForbidden;
            const double size = std::abs(*value);
            if (!(size > 0 && size < kForbidden)) continue;
            smallest_ = lesser(size, smallest_);
            const Binary binary(size);
            mantissas_[binary.exponent - Binary::kLeastExponent] |= binary.mantissa;
        }
    }

    // Finds the lowest and highest bits in use, and the widest stretch between them that no sum can reach.
    void lay_out() {
        bool first = true;
        for (int exponent = Binary::kLeastExponent; exponent < Binary::kLeastExponent + kExponents; ++exponent) {
            const std::uint64_t mantissa = mantissas_[exponent - Binary::kLeastExponent];
            if (!mantissa) continue;
            const int lowest = exponent + std::ilogb(double(mantissa & (0 - mantissa)));
            layout_.unit = first ? lowest : std::min(layout_.unit, lowest);
            // A whole mantissa stays between the two sides, so that the small one only ever breaks ties in rounding.
            const int unused = exponent - (top_ + headroom_ + kMantissaBits + 3);
            if (!first && unused > layout_.skipped) layout_ = {layout_.unit, exponent, unused};
            top_ = exponent + kMantissaBits;
            first = false;
        }
    }

    std::uint64_t mantissas_[kExponents] = {};  // for each exponent, the bits that any number has set
    double smallest_ = kForbidden;
    FixedPoint layout_;
    int top_ = 0;       // every number is under 2^top
    int headroom_ = 0;  // bits that sums need above that
    bool valid_ = true;
};

}  // namespace cuelift::detail
