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

inline void check_size(std::size_t rows, std::size_t columns) {
    if (rows <= kMostLines && columns <= kMostLines) return;
    refuse("cost is " + std::to_string(rows) + " x " + std::to_string(columns) + ", but a side may be at most 2^30");
}

// Refuses the first cell that is NaN or the wrong infinity, if there is one. The opening words are SciPy's.
inline void check_costs(const Matching& matrix, std::optional<std::size_t> problem) {
    const double wrong = matrix.maximize ? kForbidden : -kForbidden;
    for (std::size_t at = 0; at < matrix.rows * matrix.columns; ++at) {
        if (!std::isnan(matrix.cost[at]) && matrix.cost[at] != wrong) continue;
        refuse("matrix contains invalid numeric entries: " +
               cell("cost", {problem, at / matrix.columns, at % matrix.columns}) + is_not_finite(matrix.cost[at]));
    }
}

}  // namespace cuelift::detail
