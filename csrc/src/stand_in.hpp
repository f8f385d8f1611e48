// One-to-one matching where the greatest cost, or the limit, is huge and only stands in for "forbidden".
//
// Such a matching first has as many ordinary pairs as it can, and then the cheapest. Any limit above what one more
// ordinary pair can add gives the same, so a modest one is used, which doubles can hold beside the ordinary costs. The
// rows that it rejects then take the slots that are left, where they can only pay the stand-in.
#pragma once

#include "engine.hpp"
#include "range.hpp"

namespace cuelift::detail {

class StandIn {
public:
    explicit StandIn(Engine<Rounded>& engine) : engine_(engine) {}

    // Whether one huge value fills most of the first row. Other stand-ins show only once they have been paid.
    bool is_evident(const Task& task) const {
        if (task.rows == 0 || task.slots == 0) return false;
        const double top = top_of_first_row(task);
        return is_huge(top) && 2 * std::count(task.cost, task.cost + task.slots, top) > task.slots;
    }

    // False, with nothing written, if the task is not of this kind or has a bad cost.
    bool solve(const Task& task, Index* slot_of_row, Watch& watch) {
        double top = top_of_first_row(task);
        Extremes costs = survey(task, task.rows, top);
        if (const double overall = top_of(costs, task); overall != top) {
            costs = survey(task, task.rows, top = overall);
        }
        const double limit = modest_limit(costs, task.rows);
        if (!is_huge(top) || !(limit <= kSafeMagnitude)) return false;

        limits_.assign(task.rows, limit);
        Task modest = task;
        modest.reject = limits_.data();
        modest.largest_penalty = limit;
        if (engine_.solve(modest, {}, watch).status != Status::solved) return false;
        // Ordinary costs that are themselves far apart make the limit too coarse for the cheap ones.
        if (costs.least < costs.greatest_under && limit > kSafeMagnitude * largest_paid(task)) return false;
        engine_.write(modest, {slot_of_row}, watch);
        if (top < task.reject[0]) seat_the_rejected(task, slot_of_row);
        return true;
    }

private:
    static bool is_huge(double top) { return top > kSafeMagnitude && top < kForbidden; }

    Extremes survey(const Task& task, Index rows, double level) const {
        return kernels_.extremes(task.cost, rows, task.slots, level);
    }

    // The cost, or the limit, that stands in for "forbidden" if any does.
    static double top_of(const Extremes& costs, const Task& task) {
        return costs.greatest > kSafeMagnitude ? lesser(costs.greatest, task.reject[0]) : task.reject[0];
    }

    double top_of_first_row(const Task& task) const { return top_of(survey(task, 1, kForbidden), task); }

    // One more pair adds at most the greatest cost, and moves each other row from the least cost to the greatest.
    // A power of two well above that adds no digits of its own to the sums.
    static double modest_limit(const Extremes& costs, Index rows) {
        if (costs.greatest_under == -kForbidden) return costs.least > -kForbidden ? 1 : kForbidden;
        const double most_added = std::abs(costs.greatest_under) + rows * (costs.greatest_under - costs.least);
        if (most_added == 0) return 1;
        return most_added < kSafeMagnitude ? std::ldexp(2.0, std::ilogb(1.25 * most_added)) : kForbidden;
    }

    double largest_paid(const Task& task) const {
        double largest = 0;
        for (Index row = 0; row < task.rows; ++row) {
            const Index slot = engine_.slots()[row];
            if (slot != kRejected) largest = greater(std::abs(task.cost[std::size_t(row) * task.slots + slot]), largest);
        }
        return largest;
    }

    void seat_the_rejected(const Task& task, Index* slot_of_row) {
        taken_.assign(task.slots, false);
        for (Index row = 0; row < task.rows; ++row) {
            if (slot_of_row[row] != kRejected) taken_[slot_of_row[row]] = true;
        }
        for (Index row = 0, slot = 0; row < task.rows; ++row) {
            if (slot_of_row[row] != kRejected) continue;
            while (slot < task.slots && taken_[slot]) ++slot;
            if (slot < task.slots) slot_of_row[row] = slot++;
        }
    }

    Engine<Rounded>& engine_;
    const Kernels& kernels_ = kernels();
    std::vector<double> limits_;
    std::vector<std::uint8_t> taken_;
};

}  // namespace cuelift::detail
