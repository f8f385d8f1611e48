// Solves a task in one kind of arithmetic, by the search that suits it, and writes the results that were asked for.
#pragma once

#include "bidding.hpp"
#include "dense_search.hpp"
#include "first_choices.hpp"
#include "forcing.hpp"
#include "sparse_search.hpp"

namespace cuelift::detail {

// The small kernel subtracts reject costs from costs. Up to this size, that rounds away about 1e-11.
inline constexpr double kModestPenalty = 1 << 16;

// When more rows than this find their cheapest slot full, it is quicker to search from the few slots.
inline constexpr Index kFewSearches = 4;
inline constexpr Index kFewRows = 24;  // with more, that is too likely to be worth a try

inline constexpr Index kRowsPerDenseStep = 2;

// Up to this many slots, a search gains nothing from shortlists or from starting prices.
inline constexpr Index kFewSlots = 32;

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
        if constexpr (kRounded<Arithmetic>) {
            if (solve_in_registers(task)) return {Status::solved, kNoRow};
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
    // False if the task is too large for that, or has no answer; `place_rows` then finds out why.
    bool solve_in_registers(const Task& task) {
        if (task.rows == 0 || task.rows > kSmallRows || task.slots == 0 || task.slots > kNarrowSlots) return false;
        const bool small = task.slots <= kSmallSlots && task.largest_penalty <= kModestPenalty;
        if (!small) return kernels_.solve_narrow(task, task.rows, optimum_);
        return (task.rows <= kFewRows && kernels_.solve_narrow(task, kFewSearches, optimum_)) ||
               kernels_.solve_small(task, optimum_);
    }

    // Each stage places the rows that it is quick at, and leaves the others to the next.
    Verdict place_rows(const Task& task, Watch& watch) {
        flow_.start(task, number_);
        const auto can_crowd = [&](std::int64_t capacity) { return capacity > kCrowd && capacity < task.rows; };
        const bool shortlisted =
            (task.plain_matching && task.slots > 0) ||
            (task.slots > kFewSlots && std::none_of(task.capacity, task.capacity + task.slots, can_crowd));
        Verdict verdict = open_matching(task, watch);
        const auto unfinished = [&] { return verdict.status == Status::solved && verdict.row < task.rows; };
        if (unfinished() && shortlisted && lists_.start()) {
            if (!bid(task, watch)) return {Status::invalid_cost, kNoRow};
            verdict = place_from(0, sparse_, watch);
        }
        if (unfinished()) verdict = place_from(verdict.row, dense_, watch);
        if (verdict.status == Status::solved) flow_.report(optimum_);
        return verdict;
    }

    Verdict open_matching([[maybe_unused]] const Task& task, [[maybe_unused]] Watch& watch) {
        if constexpr (kRounded<Arithmetic>) {
            // Under a limit, shortlists are as quick to find as first choices.
            if (!task.plain_matching || task.rows == 0 || task.slots <= kFewSlots || task.reject[0] < kForbidden) {
                return {Status::solved, 0};
            }
            if (seat_first_choices(flow_, watch)) {  // a few short searches do not repay shortlists
                return place_from(0, dense_, watch, std::size_t(task.rows / kRowsPerDenseStep));
            }
            if (task.rows == task.slots) {  // every slot will be filled, so any prices may start
                flow_.start(task, number_);
                kernels_.reduce_columns(task, flow_.price.data());
            }
        }
        return {Status::solved, 0};
    }

    // False if a cost is NaN or -inf.
    bool bid([[maybe_unused]] const Task& task, [[maybe_unused]] Watch& watch) {
        if constexpr (kRounded<Arithmetic>) return !task.plain_matching || Bidding(flow_, lists_, bidders_).run(watch);
        return true;
    }

    // Places rows for as long as this search pays, and tells the row at which it stopped.
    template <class Search, class... Budget>
    Verdict place_from(Index row, Search& search, Watch& watch, Budget... budget) {
        const Index rows = flow_.task.rows;
        while (row < rows && flow_.slot[row] != kUnplaced) ++row;
        if (row < rows) search.start(budget...);
        for (; row < rows; ++row) {
            if (flow_.slot[row] != kUnplaced) continue;
            if (!search.pays()) break;
            if (const Status status = search.place(row, watch); status != Status::solved) return {status, row};
        }
        return {Status::solved, row};
    }

    const Kernels& kernels_ = kernels();
    Arithmetic number_;
    Flow<Arithmetic> flow_;
    Shortlists<Arithmetic> lists_{flow_};
    std::vector<Index> bidders_;
    SparseSearch<Arithmetic> sparse_{flow_, lists_};
    DenseSearch<Arithmetic> dense_{flow_};
    Forcing<Arithmetic> forcing_;
    std::vector<Index> slot_;
    std::vector<Number> value_, price_;
    Optimum<Number> optimum_{};
};

}  // namespace cuelift::detail
