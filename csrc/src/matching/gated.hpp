// A dense matrix of which few cells matter, as a tracker's is: the others are at or over a gate.
//
// The gate is the caller's limit, or else a value that fills most of the matrix, such as the 1 of boxes that do not
// overlap or a stand-in for "forbidden". No matching costs less than the optimum with that value as its limit, so if
// the rows that it rejects can take leftover slots at just that value, the result is optimal.
//
// One reading finds each row's cheapest cell. A row is read again, for its list, only if it is drawn into a clash. Wide
// rows under a limit, and any beside huge costs, are all listed in the one reading instead.
#pragma once

#include <algorithm>

#include "../flow/cost_rows.hpp"
#include "../range.hpp"
#include "sparse_solver.hpp"

namespace cuelift::detail {

class GatedMatching {
public:
    GatedMatching(const DenseMatrix& matrix, double limit) : matrix_(matrix), limit_(limit), gate_(limit) {}

    // Whether a few rows show a gate that leaves short lists.
    bool find_gate() {
        if (matrix_.rows == 0 || matrix_.slots == 0 || matrix_.slots > kMostSlots) return false;
        if (matrix_.floats && matrix_.slots <= kNarrow && !is_huge(limit_)) return true;
        const Index last = matrix_.slots - 1, middle = matrix_.rows / 2, bottom = matrix_.rows - 1;
        const double a = cost(0, last), b = cost(bottom, 0), c = cost(middle, last / 4), d = cost(middle / 2, last / 2);
        const double ceiling = greater(greater(a, b), greater(c, d));
        if (ceiling < limit_ && (a == ceiling) + (b == ceiling) + (c == ceiling) + (d == ceiling) >= 2) gate_ = ceiling;
        if (!(std::abs(gate_) < kForbidden)) return false;
        return kernels_.count_under(matrix_, 0, gate_) + kernels_.count_under(matrix_, bottom, gate_) <=
               most_in_two_rows();
    }

    // False if the general engine must take over: a cost is bad, the lists grew long, or no leftover slot will do.
    bool solve(Index* slot_of_row, Index* row_of_slot, Watch& watch) {
        // With a few objects, each detection's best track is usually its own, and then that is the answer.
        const bool few = matrix_.rows <= kSmallRows && matrix_.slots <= kNarrow && !is_huge(gate_);
        if (!few || !kernels_.take_cheapest_rows(matrix_, gate_, slot_of_row, row_of_slot)) {
            const SparseLease solver(std::size_t(matrix_.rows), std::size_t(matrix_.slots));
            if (!solve_under_gate(*solver, slot_of_row, watch)) return false;
            invert(slot_of_row, std::size_t(matrix_.rows), row_of_slot, std::size_t(matrix_.slots));
        }
        return gate_ == limit_ || seat_the_rejected(slot_of_row, row_of_slot);
    }

private:
    static constexpr Index kMostSlots = 1 << 24;  // the kernel counts them in floats
    static constexpr Index kNarrow = 16;          // rows of floats that take less time to solve than to sample
    static constexpr Index kWide = 128;           // rows that take longer to read again than to list
    static constexpr Index kLongList = 32;

    // With more cells under the gate than this, the general engine is quicker. Under a ceiling most of them are slight
    // overlaps that nobody competes for, but under a limit each is a rival. The engine wins soonest on a small matrix
    // of doubles, which it solves in registers.
    Index most_in_two_rows() const {
        constexpr Index kInRegisters = 40, kFewRivals = 3, kManyRivals = 16;
        if (gate_ < limit_ || is_huge(gate_)) return std::clamp(matrix_.slots, kNarrow, 2 * kLongList);
        return matrix_.doubles && matrix_.slots <= kInRegisters ? kFewRivals : kManyRivals;
    }

    // Lists are appended to one array as they are asked for. `start` holds two ends a row.
    class ListsOnDemand {
    public:
        ListsOnDemand(const GatedMatching& owner, SparseRows<double>& memory) : owner_(owner), memory_(memory) {
            memory.start.assign(2 * std::size_t(owner.matrix_.rows), kUnlisted);
        }

        Span<Cell<double>> of(Index row) {
            std::size_t* ends = &memory_.start[2 * std::size_t(row)];
            if (ends[0] == kUnlisted) {
                ends[0] = used_;
                ends[1] = used_ = owner_.append_list(row, memory_, used_);
            }
            return {memory_.cells.data() + ends[0], memory_.cells.data() + ends[1]};
        }

        bool pays() const { return used_ <= std::size_t(owner_.matrix_.rows) * kLongList; }

    private:
        static constexpr std::size_t kUnlisted = ~std::size_t(0);

        const GatedMatching& owner_;
        SparseRows<double>& memory_;
        std::size_t used_ = 0;
    };

    static bool is_huge(double cost) { return std::abs(cost) > kSafeMagnitude; }

    double cost(Index row, Index slot) const {
        return CostRows::cost_in(matrix_, std::size_t(row) * std::size_t(matrix_.slots) + std::size_t(slot));
    }

    std::size_t append_list(Index row, SparseRows<double>& lists, std::size_t used) const {
        grow(lists.cells, used + std::size_t(matrix_.slots));
        return used + std::size_t(kernels_.cells_under(matrix_, row, gate_, lists.cells.data() + used));
    }

    bool solve_under_gate(SparseSolver& solver, Index* slot_of_row, Watch& watch) const {
        if (is_huge(gate_) || (gate_ == limit_ && matrix_.slots > kWide)) {
            return solve_with_every_list(solver, slot_of_row, watch);
        }
        grow(solver.spare, std::size_t(matrix_.rows));
        const double least = kernels_.cheapest_cells(matrix_, gate_, slot_of_row, solver.spare.data());
        if (!(least >= -kSafeMagnitude)) return solve_with_every_list(solver, slot_of_row, watch);
        solver.matcher.start(matrix_.rows, matrix_.slots, gate_, kForbidden, slot_of_row);
        solver.matcher.seat_first_choices(solver.spare.data());
        if (solver.matcher.is_done()) return true;
        ListsOnDemand lists(*this, solver.lists);
        return solver.matcher.finish(lists, watch) == Matcher<Rounded>::kNone;
    }

    // Beside huge costs, the choice of arithmetic needs them all.
    bool solve_with_every_list(SparseSolver& solver, Index* slot_of_row, Watch& watch) const {
        SparseRows<double>& lists = solver.lists;
        lists.start.resize(std::size_t(matrix_.rows) + 1);
        const std::size_t rows = std::size_t(matrix_.rows), most = 2 * rows * kLongList;
        std::size_t used = lists.start[0] = 0;
        for (Index row = 0; row < matrix_.rows; ++row) {
            lists.start[std::size_t(row) + 1] = used = append_list(row, lists, used);
            if (used > most) return false;
            watch.spend(std::size_t(matrix_.slots));
        }
        lists.cells.resize(used);
        double largest = 0;
        for (const Cell<double>& cell : lists.cells) {
            if (!(cell.cost > -kForbidden)) return false;
            largest = greater(std::abs(cell.cost), largest);
        }
        solver.solve(matrix_.slots, gate_, largest, slot_of_row, nullptr, watch);
        return true;
    }

    // With more rows than slots, a row that finds none is passed over.
    bool seat_the_rejected(Index* slot_of_row, Index* row_of_slot) const {
        Index first_free = 0, unseated = 0;
        for (Index row = 0; row < matrix_.rows; ++row) {
            if (slot_of_row[row] != kRejected) continue;
            while (first_free < matrix_.slots && row_of_slot[first_free] != kRejected) ++first_free;
            if (first_free == matrix_.slots) return true;
            Index slot = first_free;
            while (slot < matrix_.slots && (row_of_slot[slot] != kRejected || cost(row, slot) != gate_)) ++slot;
            if (slot < matrix_.slots) {
                slot_of_row[row] = slot;
                row_of_slot[slot] = row;
            } else if (++unseated > matrix_.rows - matrix_.slots) {
                return false;
            }
        }
        return true;
    }

    const Kernels& kernels_ = kernels();
    const DenseMatrix& matrix_;
    const double limit_;
    double gate_;
};

}  // namespace cuelift::detail
