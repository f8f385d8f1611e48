// The commonest call, one problem of a few slots with one reject cost, without a workspace. Borrowing and setting one
// up would take a third as long as the solve.
#pragma once

#include "../range.hpp"
#include "in_registers.hpp"
#include "results.hpp"

namespace cuelift::detail {

// False, with nothing written, if the call is of another kind or anything in it is bad or huge.
inline bool solve_on_stack(const Batch& batch, const Outputs& outputs) {
    const Problem& problem = batch.first;
    if (!problem.cost || problem.float_cost || problem.sparse_cost) return false;
    if (batch.size != 1 || batch.counts || outputs.incremental_costs || outputs.forcing_costs) return false;
    if (problem.candidates > kFewRows || problem.slots > kSmallSlots || !problem.reject_cost.is_shared()) return false;

    double reject[kFewRows], miss[kSmallSlots];
    std::int64_t capacity[kSmallSlots];
    std::fill_n(reject, kFewRows, problem.reject_cost.at(0, 0));
    double largest_penalty = std::abs(reject[0]);
    if (!(largest_penalty <= kModestPenalty)) return false;
    for (std::size_t slot = 0; slot < problem.slots; ++slot) {
        capacity[slot] = problem.capacity.at(0, slot);
        miss[slot] = problem.miss_cost.at(0, slot);
        if (capacity[slot] < 0 || !(std::abs(miss[slot]) <= kModestPenalty)) return false;
        largest_penalty = greater(largest_penalty, std::abs(miss[slot]));
    }
    const Task task{problem.cost,   Index(problem.candidates), Index(problem.slots), reject, capacity, miss,
                    largest_penalty};

    Index slot[kSmallRows];
    double value[kSmallRows], price[kSmallSlots];
    Optimum<double> optimum{slot, value, price, 0, 0};
    if (!solve_in_registers(kernels(), task, optimum) || !(optimum.magnitude <= kSafeMagnitude)) return false;
    write_results(task, Rounded(), optimum, outputs);
    return true;
}

}  // namespace cuelift::detail
