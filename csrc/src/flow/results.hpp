// The results that follow from an optimum without a further search.
#pragma once

#include <algorithm>

#include "cost_rows.hpp"

namespace cuelift::detail {

// `out` points at this problem's part of each array.
template <class Arithmetic, class Number>
void write_results(const Task& task, const Arithmetic& number, const Optimum<Number>& optimum, const Outputs& out) {
    const Number total = optimum.total, *value = optimum.value;
    const auto for_each_row = [&](double* to, auto result) {
        if (!to) return;
        for (Index row = 0; row < task.rows; ++row) to[row] = result(row);
    };
    if (out.slot) std::copy_n(optimum.slot, task.rows, out.slot);
    if (out.total) *out.total = number.to_double(total);
    for (Index slot = 0; out.slot_price && slot < task.slots; ++slot) {
        out.slot_price[slot] = number.to_double(Number() - optimum.price[slot]);
    }
    for_each_row(out.candidate_price, [&](Index row) { return number.to_double(value[row]); });
    for_each_row(out.leave_one_out, [&](Index row) { return number.to_double(total - value[row]); });
    for_each_row(out.incremental_costs, [&](Index row) {
        const double cost = cost_of(task, row, Index(out.incremental_slot));
        return cost == kForbidden ? cost : number.to_double(number.from(cost) - value[row]);
    });
}

}  // namespace cuelift::detail
