// Solves a task in one kind of arithmetic, by the search that suits it, and writes the results that were asked for.
#pragma once

#include "bidding.hpp"
#include "column_reduction.hpp"
#include "dense_search.hpp"
#include "first_choices.hpp"
#include "forcing.hpp"
#include "in_registers.hpp"
#include "results.hpp"
#include "shortlist_search.hpp"
#include "sparse_search.hpp"

namespace cuelift::detail {

// After the first choices, dense searches may settle one slot for this many rows before shortlists take over.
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
            if (solve_in_registers(kernels_, task, optimum_)) return {Status::solved, kNoRow};
        }
        flow_.start(task, number_);
        const Verdict verdict = sparse_rows_of(task) ? place_from(0, sparse_, watch) : place_dense_rows(task, watch);
        if (verdict.status == Status::solved) flow_.report(optimum_);
        return verdict;
    }

    double magnitude() const { return optimum_.magnitude; }

    // `out` points at this problem's part of each array.
    void write(const Task& task, const Outputs& out, Watch& watch) {
        write_results(task, number_, optimum_, out);
        if (out.forcing_costs) forcing_.write(task, number_, optimum_, out.forcing_costs, watch);
    }

private:
    // Each stage places the rows that it is quick at, and leaves the others to the next.
    Verdict place_dense_rows(const Task& task, Watch& watch) {
        const auto can_crowd = [&](std::int64_t capacity) { return capacity > kCrowd && capacity < task.rows; };
        const bool shortlisted =
            (task.plain_matching && task.slots > 0) ||
            (task.slots > kFewSlots && std::none_of(task.capacity, task.capacity + task.slots, can_crowd));
        Verdict verdict = open_matching(task, watch);
        const auto unfinished = [&] { return verdict.status == Status::solved && verdict.row < task.rows; };
        if (unfinished() && shortlisted && lists_.start()) {
            if (!bid(task, watch)) return {Status::invalid_cost, kNoRow};
            verdict = place_from(0, shortlisted_, watch);
        }
        if (unfinished()) verdict = place_from(verdict.row, dense_, watch);
        return verdict;
    }

    // The stage for one-to-one matching without a limit: first choices, or failing that, starting prices.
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
                reduce_columns(flow_, watch);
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
    ShortlistSearch<Arithmetic> shortlisted_{flow_, lists_};
    SparseSearch<Arithmetic> sparse_{flow_};
    DenseSearch<Arithmetic> dense_{flow_};
    Forcing<Arithmetic> forcing_;
    std::vector<Index> slot_;
    std::vector<Number> value_, price_;
    Optimum<Number> optimum_{};
};

}  // namespace cuelift::detail
