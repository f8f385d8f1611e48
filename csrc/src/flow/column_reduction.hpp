// Starting prices for a square matching, after Jonker and Volgenant: minus each column's least cost.
#pragma once

#include "../watch.hpp"
#include "flow.hpp"

namespace cuelift::detail {

// The difference between the greatest and least of the finite values that it is shown.
class Spread {
public:
    void add(double value) {
        if (!(std::abs(value) < kForbidden)) return;
        low_ = lesser(value, low_);
        high_ = greater(value, high_);
    }
    double width() const { return high_ - low_; }

private:
    double low_ = kForbidden, high_ = -kForbidden;
};

// Changes prices that are all 0, if that is likely to help.
inline void reduce_columns(Flow<Rounded>& flow, Watch& watch) {
    constexpr Index kSampledRows = 8;
    const Task& task = flow.task;
    Aligned<double>& price = flow.price;
    std::fill(price.begin(), price.end(), kForbidden);
    const auto lower_to = kernels().lower_to;
    for (Index row = 0; row < task.rows; ++row) {
        lower_to(flow.costs(row), task.slots, price.data());
        watch.spend(std::size_t(task.slots));
    }
    Spread of_rows, of_columns;
    for (Index row = 0; row < task.rows; row += task.rows / kSampledRows + 1) {
        of_rows.add(kernels().least_of(flow.costs(row), task.slots));
    }
    for (const double least : price) of_columns.add(least);
    // Where rows differ more than columns, the columns' minima are only the noise of the cheapest few rows.
    const bool helps = of_columns.width() > of_rows.width();
    for (double& least : price) least = helps && std::abs(least) < kForbidden ? 0 - least : 0;
}

}  // namespace cuelift::detail
