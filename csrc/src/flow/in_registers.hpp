// Chooses between the two kernels that solve a whole task.
#pragma once

#include "../simd/kernels.hpp"

namespace cuelift::detail {

// The small kernel subtracts reject costs from costs. Up to this size, that rounds away about 1e-11.
inline constexpr double kModestPenalty = 1 << 16;

// When more rows than this find their cheapest slot full, it is quicker to search from the few slots.
inline constexpr Index kFewSearches = 4;
inline constexpr Index kFewRows = 24;  // with more, that is too likely to be worth a try

// False if the task does not suit them, has no answer, or has a bad cost.
inline bool solve_in_registers(const Kernels& kernels, const Task& task, Optimum<double>& optimum) {
    if (!task.cost) return false;
    if (task.rows == 0 || task.rows > kSmallRows || task.slots == 0 || task.slots > kNarrowSlots) return false;
    const bool small = task.slots <= kSmallSlots && task.largest_penalty <= kModestPenalty;
    if (!small) return kernels.solve_narrow(task, task.rows, optimum);
    return (task.rows <= kFewRows && kernels.solve_narrow(task, kFewSearches, optimum)) ||
           kernels.solve_small(task, optimum);
}

}  // namespace cuelift::detail
