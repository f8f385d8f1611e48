// The words of the errors.
#pragma once

#include <cmath>
#include <initializer_list>
#include <optional>
#include <string>

#include "cuelift/solver.hpp"

namespace cuelift::detail {

// Leaves room for padding and for ~row below the largest Index.
inline constexpr std::size_t kMostLines = std::size_t(1) << 30;

[[noreturn]] inline void refuse(const std::string& message) { throw std::invalid_argument(message); }

// "cost[2, 0]", leaving out the indices that are not there.
inline std::string cell(std::string name, std::initializer_list<std::optional<std::size_t>> indices) {
    const char* separator = "[";
    for (const auto& index : indices) {
        if (!index) continue;
        name += separator + std::to_string(*index);
        separator = ", ";
    }
    return *separator == '[' ? name : name + "]";
}

inline std::string is_not_finite(double value) {
    return std::isnan(value) ? " is NaN" : value < 0 ? " is -inf" : " is +inf";
}

[[noreturn]] inline void refuse_index(const std::string& place, std::int64_t index, std::size_t count,
                                      const char* things) {
    refuse(place + " is " + std::to_string(index) + ", but there are " + std::to_string(count) + " " + things);
}

inline void check_size(std::size_t rows, std::size_t columns) {
    if (rows <= kMostLines && columns <= kMostLines) return;
    refuse("cost is " + std::to_string(rows) + " x " + std::to_string(columns) + ", but a side may be at most 2^30");
}

// The opening words are SciPy's.
[[noreturn]] inline void refuse_cost(const std::string& place, double value) {
    refuse("matrix contains invalid numeric entries: " + place + is_not_finite(value));
}

// Refuses a dense matrix's first cell that is NaN or the wrong infinity, if there is one.
inline void check_costs(const Matching& matrix, std::optional<std::size_t> problem) {
    const double wrong = matrix.maximize ? kForbidden : -kForbidden;
    for (std::size_t row = 0; row < matrix.rows; ++row) {
        for (std::size_t column = 0; column < matrix.columns; ++column) {
            const std::size_t at = matrix.column_major ? column * matrix.rows + row : row * matrix.columns + column;
            const double cost = matrix.float_cost ? matrix.float_cost[at] : matrix.cost[at];
            if (std::isnan(cost) || cost == wrong) refuse_cost(cell("cost", {problem, row, column}), cost);
        }
    }
}

}  // namespace cuelift::detail
