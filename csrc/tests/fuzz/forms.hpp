// The same matrix in the other forms that a caller may give it.
#pragma once

#include "cases.hpp"

inline Doubles transposed(const Doubles& cost, std::size_t rows, std::size_t columns) {
    Doubles turned(cost.size());
    for (std::size_t at = 0; at < cost.size(); ++at) turned[at % columns * rows + at / columns] = cost[at];
    return turned;
}

inline bool fits_floats(const Doubles& cost) {
    const auto fits = [](double value) {
        return !std::isfinite(value) || (std::abs(value) < 1e30 && float(value) == value);
    };
    return std::all_of(cost.begin(), cost.end(), fits);
}

// Makes one cell NaN or the given infinity, and returns its name.
inline std::string spoil(Doubles& cost, std::size_t columns, double infinity, Dice& dice) {
    const std::size_t at = dice.below(cost.size());
    cost[at] = dice.pick({std::nan(""), infinity});
    return "cost[" + std::to_string(at / columns) + ", " + std::to_string(at % columns) + "]";
}

// By rows or by columns, in any of the types, and perhaps out of order, with duplicates and stored infinities.
class Sparse {
public:
    std::vector<std::int64_t> starts{0}, indices;
    Doubles values;

    Sparse(const Doubles& cost, std::size_t rows, std::size_t columns, double missing, Dice& dice)
        : column_major_(dice.percent(30)), narrow_(dice.percent(50)), floats_(dice.percent(50) && fits_floats(cost)) {
        const bool untidy = dice.percent(30);
        const std::size_t stored_anyway = dice.pick({0, 0, 5});
        for (std::size_t line = 0; line < (column_major_ ? columns : rows); ++line) {
            const std::size_t width = column_major_ ? rows : columns, first = untidy && width ? dice.below(width) : 0;
            for (std::size_t step = 0; step < width; ++step) {
                const std::size_t index = (first + step) % width;
                double value = cost[column_major_ ? index * columns + line : line * columns + index];
                if (value == missing && !dice.percent(stored_anyway)) continue;
                if (untidy && std::abs(value) >= 1 && dice.percent(10)) add(index, value /= 2);
                add(index, value);
            }
            starts.push_back(std::int64_t(indices.size()));
        }
    }

    // The problem or matching, with this matrix as its costs.
    template <class Call>
    Call in(Call call) const {
        narrow_starts_.assign(starts.begin(), starts.end());
        narrow_indices_.assign(indices.begin(), indices.end());
        if (floats_) float_values_.assign(values.begin(), values.end());
        matrix_ = {narrow_ ? Integers(narrow_starts_.data()) : Integers(starts.data()),
                   narrow_ ? Integers(narrow_indices_.data()) : Integers(indices.data()),
                   floats_ ? Reals(float_values_.data()) : Reals(values.data()), values.size()};
        call.cost = nullptr;
        call.sparse_cost = &matrix_;
        call.column_major = column_major_;
        return call;
    }

private:
    void add(std::size_t index, double value) {
        indices.push_back(std::int64_t(index));
        values.push_back(value);
    }

    const bool column_major_, narrow_, floats_;
    mutable std::vector<std::int32_t> narrow_starts_, narrow_indices_;
    mutable std::vector<float> float_values_;
    mutable SparseMatrix matrix_;
};
