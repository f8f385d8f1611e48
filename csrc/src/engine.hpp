// Solves a task in one kind of arithmetic, by the search that suits it, and writes the results that were asked for.
#pragma once

#include "dense_search.hpp"
#include "forcing.hpp"
#include "sparse_search.hpp"

namespace cuelift::detail {

// The small kernel subtracts reject costs from costs. Up to this size, that rounds away less than 1e-11.
inline constexpr double kModestPenalty = 1 << 16;

// Up to this many slots, a whole row takes no longer to relax than a shortlist takes to make.
inline constexpr Index kFewSlots = 64;

template <class Arithmetic>
class Engine {
public:
    using Number = typename Arithmetic::Number;

    Verdict solve(const Task& task, Arithmetic arithmetic, Watch& watch) {
        number_ = arithmetic;
        grow(slot_, padded(task.rows));
        grow(value_, padded(task.rows));
        grow(price_, padded(task.slots));
        optimum_ = {slot_.data(), value_.data(), price_.data(), Number(), 0};
        if constexpr (std::is_same_v<Number, double>) {
            const bool small = task.rows > 0 && task.rows <= kSmallRows && task.slots > 0 && task.slots <= kSmallSlots;
            if (small && task.largest_penalty <= kModestPenalty) {
                return {kernels_.solve_small(task, optimum_) ? Status::solved : Status::invalid_cost, kNoRow};
            }
        }
        return place_rows(task, watch);
    }

    double magnitude() const { return optimum_.magnitude; }

    // `out` points at this problem's part of each array.
    void write(const Task& task, const Outputs& out, Watch& watch) {
        const Number total = optimum_.total, *value = optimum_.value;
        const auto for_each_row = [&](double* to, auto result) {
            if (!to) return;
            for (Index row = 0; row < task.rows; ++row) to[row] = result(row);
        };
        if (out.slot) std::copy_n(optimum_.slot, task.rows, out.slot);
        if (out.total) *out.total = number_.to_double(total);
        for (Index slot = 0; out.slot_price && slot < task.slots; ++slot) {
            out.slot_price[slot] = number_.to_double(Number() - optimum_.price[slot]);
        }
        for_each_row(out.candidate_price, [&](Index row) { return number_.to_double(value[row]); });
        for_each_row(out.leave_one_out, [&](Index row) { return number_.to_double(total - value[row]); });
        for_each_row(out.incremental_costs, [&](Index row) {
            const double cost = task.cost[std::size_t(row) * task.slots + out.incremental_slot];
            return cost == kForbidden ? cost : number_.to_double(number_.from(cost) - value[row]);
        });
        if (out.forcing_costs) forcing_.write(task, number_, optimum_, out.forcing_costs, watch);
    }

private:
    Verdict place_rows(const Task& task, Watch& watch) {
        flow_.start(task, number_);
        const auto can_crowd = [&](std::int64_t capacity) { return capacity > kCrowd && capacity < task.rows; };
        Index row = 0;
        const auto place_while = [&](auto& search, auto worthwhile) {
            search.start();
            for (; row < task.rows && worthwhile(); ++row) {
                if (const Status status = search.place(row, watch); status != Status::solved) return status;
            }
            return Status::solved;
        };
        Status status = Status::solved;
        if (task.slots > kFewSlots && sparse_.applies() && std::none_of(task.capacity, task.capacity + task.slots, can_crowd)) {
            status = place_while(sparse_, [&] { return sparse_.pays(); });
        }
        if (status == Status::solved && row < task.rows) status = place_while(dense_, [] { return true; });
        if (status == Status::solved) flow_.report(optimum_);
        return {status, row};
    }

    const Kernels& kernels_ = kernels();
    Arithmetic number_;
    Flow<Arithmetic> flow_;
    SparseSearch<Arithmetic> sparse_{flow_};
    DenseSearch<Arithmetic> dense_{flow_};
    Forcing<Arithmetic> forcing_;
    std::vector<Index> slot_;
    std::vector<Number> value_, price_;
    Optimum<Number> optimum_{};
};

}  // namespace cuelift::detail
