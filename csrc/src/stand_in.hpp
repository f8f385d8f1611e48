// One-to-one matching where most costs are one huge value, which only stands in for "forbidden".
//
// With that value as the limit, the searches see the few ordinary costs alone. No matching costs less than the optimum
// under the limit, so if the rows that it rejects can take leftover slots at exactly the stand-in, that is optimal.
#pragma once

#include <optional>

#include "range.hpp"
#include "scratch.hpp"

namespace cuelift::detail {

class StandIn {
public:
    // The task with the stand-in as its limit, if the first row shows one.
    std::optional<Task> as_limit(const Task& task) {
        if (!task.plain_matching || task.rows == 0 || task.slots == 0) return std::nullopt;
        const double* first_row = task.cost;
        value_ = greater(first_row[0], first_row[task.slots - 1]);
        if (!(value_ > kSafeMagnitude && value_ < task.reject[0])) return std::nullopt;
        if (2 * std::count(first_row, first_row + task.slots, value_) <= task.slots) return std::nullopt;
        Task limited = task;
        limited.reject = limits_.of(value_, task.rows);
        limited.largest_penalty = value_;
        return limited;
    }

    // False if some row finds only other costs among the leftover slots.
    bool seat_the_rejected(const Task& task, Index* slot_of_row) {
        taken_.assign(task.slots, false);
        for (Index row = 0; row < task.rows; ++row) {
            if (slot_of_row[row] != kRejected) taken_[slot_of_row[row]] = true;
        }
        for (Index row = 0, first_free = 0; row < task.rows; ++row) {
            if (slot_of_row[row] != kRejected) continue;
            while (first_free < task.slots && taken_[first_free]) ++first_free;
            if (first_free == task.slots) break;  // more rows than slots, which the task's own limit allows
            const double* cost = task.cost + std::size_t(row) * std::size_t(task.slots);
            Index slot = first_free;
            while (slot < task.slots && (taken_[slot] || cost[slot] != value_)) ++slot;
            if (slot == task.slots) return false;
            taken_[slot] = true;
            slot_of_row[row] = slot;
        }
        return true;
    }

private:
    double value_ = 0;
    Repeated<double> limits_;
    std::vector<std::uint8_t> taken_;
};

}  // namespace cuelift::detail
