// The two kinds of number that the flow runs on: doubles, and exact fixed point for when doubles would lose a small
// cost beside a huge one.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <type_traits>

#include "cuelift/solver.hpp"

namespace cuelift::detail {

struct Rounded {
    using Number = double;
    static double infinity() { return kForbidden; }
    static bool is_infinity(double x) { return x == kForbidden; }
    double from(double x) const { return x; }
    double times(double x, std::int64_t count) const { return x * double(count); }
    double to_double(double x) const { return x; }
};

template <class Arithmetic>
inline constexpr bool kRounded = std::is_same_v<Arithmetic, Rounded>;

// By value, which compiles to one instruction where std::min may branch.
template <class Number>
Number lesser(Number a, Number b) {
    return a < b ? a : b;
}

template <class Number>
Number greater(Number a, std::common_type_t<Number> b) {
    return b < a ? a : b;
}

// |x| = mantissa * 2^exponent, for finite x.
struct Binary {
    static constexpr int kLeastExponent = -1074;

    std::uint64_t mantissa;
    int exponent;

    explicit Binary(double x) {
        constexpr std::uint64_t kHiddenBit = std::uint64_t(1) << 52;
        std::uint64_t bits;
        std::memcpy(&bits, &x, sizeof bits);
        const int field = int(bits >> 52 & 0x7ff);
        mantissa = (bits & (kHiddenBit - 1)) | (field ? kHiddenBit : 0);
        exponent = std::max(field - 1, 0) + kLeastExponent;
    }
};

// A two's-complement integer, least significant word first.
template <std::size_t Words>
struct Wide {
    std::array<std::uint64_t, Words> word{};

    static Wide of(const std::array<std::uint64_t, Words>& words) { return {words}; }
    const std::array<std::uint64_t, Words>& words() const { return word; }

    friend Wide operator+(const Wide& a, const Wide& b) { return add(a, b, 0); }
    friend Wide operator-(const Wide& a, const Wide& b) { return add(a, b, 1); }
    Wide operator-() const { return Wide() - *this; }
    bool negative() const { return word.back() >> 63; }

    friend bool operator<(const Wide& a, const Wide& b) {
        if (a.negative() != b.negative()) return a.negative();
        std::size_t i = Words - 1;
        while (i > 0 && a.word[i] == b.word[i]) --i;
        return a.word[i] < b.word[i];
    }

private:
    static Wide add(const Wide& a, const Wide& b, std::uint64_t subtract) {
        Wide sum;
        std::uint64_t carry = subtract;
        for (std::size_t i = 0; i < Words; ++i) {
            const std::uint64_t partial = a.word[i] + (b.word[i] ^ (0 - subtract));
            sum.word[i] = partial + carry;
            carry = std::uint64_t(partial < a.word[i]) | std::uint64_t(sum.word[i] < partial);
        }
        return sum;
    }
};

#if defined(__SIZEOF_INT128__)
// The commonest width as the compiler's own type, which stays in registers.
template <>
struct Wide<2> {
    __int128_t value = 0;

    static Wide of(const std::array<std::uint64_t, 2>& words) {
        return {__int128_t(__uint128_t(words[1]) << 64 | words[0])};
    }
    std::array<std::uint64_t, 2> words() const { return {std::uint64_t(value), std::uint64_t(value >> 64)}; }

    friend Wide operator+(Wide a, Wide b) { return {a.value + b.value}; }
    friend Wide operator-(Wide a, Wide b) { return {a.value - b.value}; }
    Wide operator-() const { return {-value}; }
    bool negative() const { return value < 0; }
    friend bool operator<(Wide a, Wide b) { return a.value < b.value; }
};
#endif

// Counts in units of 2^unit, of which every input must be a whole number. Inputs with a binary exponent of
// `huge_exponent` or more are held `skipped` bits lower, which keeps 1e300 beside 1 to a few words.
struct FixedPoint {
    int unit = 0;
    int huge_exponent = 0;
    int skipped = 0;
};

template <std::size_t Words>
struct Exact : FixedPoint {
    using Number = Wide<Words>;
    static constexpr int kBits = 64 * Words - 3;  // leaves the sign, and room for infinity above every sum
    static constexpr std::uint64_t kInfinityWord = std::uint64_t(1) << 61;

    static Number infinity() {
        std::array<std::uint64_t, Words> word{};
        word.back() = kInfinityWord;
        return Number::of(word);
    }

    static bool is_infinity(const Number& x) { return x.words().back() == kInfinityWord; }

    Number from(double x) const {
        if (x == 0) return Number();
        const Binary binary(x);
        const int position = binary.exponent - unit - (binary.exponent >= huge_exponent ? skipped : 0);
        const int shift = std::max(position, 0);
        const std::uint64_t mantissa = binary.mantissa >> std::max(-position, 0);
        const std::size_t low = std::size_t(shift / 64);
        const std::uint64_t lower = mantissa << shift % 64, upper = mantissa >> 1 >> (63 - shift % 64);
        // Writing at a computed index would force the words through memory.
        std::array<std::uint64_t, Words> word;
        for (std::size_t i = 0; i < Words; ++i) word[i] = i == low ? lower : i == low + 1 ? upper : 0;
        return x < 0 ? -Number::of(word) : Number::of(word);
    }

    Number times(double x, std::int64_t count) const {
        Number product;
        for (Number doubled = from(x); count; count >>= 1, doubled = doubled + doubled) {
            if (count & 1) product = product + doubled;
        }
        return product;
    }

    // Rounds once: the leading 64 bits, with the last of them set if any lower bit is.
    double to_double(const Number& x) const {
        if (x.negative()) return -to_double(-x);
        const std::array<std::uint64_t, Words> word = x.words();
        std::size_t top = Words - 1;
        while (top > 0 && !word[top]) --top;
        std::uint64_t high = word[top], low = top ? word[top - 1] : 0;
        int exponent = unit + 64 * int(top);
        for (; top && !(high >> 63); low <<= 1, --exponent) high = high << 1 | low >> 63;
        for (std::size_t i = 0; i + 1 < top; ++i) low |= word[i];
        const double leading = double(high | (low != 0));
        const bool huge = high && std::ilogb(leading) + exponent >= huge_exponent - skipped - 1;
        return std::ldexp(leading, exponent + (huge ? skipped : 0));
    }
};

}  // namespace cuelift::detail
