// A square matrix that is a smaller one, padded so that its rows and columns may stay unmatched:
//
//     [ C  A ]   A and B hold each row's and each column's cost of staying unmatched on their diagonals, and one
//     [ B  Z ]   dearer value elsewhere. Z is constant.
//
// TrackEval and motmetrics build this for IDF1. Its ties make searches long, but it is only a matching of any size on
// C + Z - A - B, of which few cells are negative.
#pragma once

#include "../flow/cost_rows.hpp"
#include "../range.hpp"
#include "sparse_solver.hpp"

namespace cuelift::detail {

class PaddedMatching {
public:
    explicit PaddedMatching(const DenseMatrix& matrix) : matrix_(matrix), side_(matrix.rows) {}

    // Whether the corners and the first row have the form, which then gives the size of C.
    bool find_blocks() {
        if (side_ != matrix_.slots || side_ < kLeastSide) return false;
        const Index last = side_ - 1;
        dear_ = cost(0, last);
        corner_ = cost(last, last);
        if (dear_ != cost(last, 0) || corner_ != cost(last - 1, last - 1) || corner_ == dear_) return false;
        for (rows_ = 1; rows_ < last && cost(0, side_ - rows_) == dear_;) ++rows_;
        columns_ = side_ - rows_;
        return std::abs(corner_) <= kSafeMagnitude;
    }

    // False if the rest of the matrix does not have the form, or the subtraction would lose precision.
    bool solve(SparseSolver& solver, Index* slot_of_row, Index* row_of_slot, Watch& watch) {
        grow(solver.spare, 2 * std::size_t(side_) + kLanes);
        row_buffer_ = solver.spare.data();
        discount_ = row_buffer_ + side_;
        if (!read_lower_rows(watch) || !read_upper_rows(solver.lists, watch)) return false;
        solver.solve(columns_, 0, largest_, slot_of_row, nullptr, watch);
        for (Index column = 0; column < columns_; ++column) slot_of_row[rows_ + column] = column;
        for (Index row = 0; row < rows_; ++row) {
            // A pair leaves its row's place in A and its column's in B to each other, in Z.
            slot_of_row[slot_of_row[row] == kRejected ? row : rows_ + slot_of_row[row]] = columns_ + row;
        }
        invert(slot_of_row, std::size_t(side_), row_of_slot, std::size_t(side_));
        return true;
    }

private:
    static constexpr Index kLeastSide = 8;
    static constexpr double kHarmlessRounding = 0x1p-40;  // as a share of the cost

    std::size_t start_of(Index row) const { return std::size_t(row) * std::size_t(side_); }
    double cost(Index row, Index slot) const { return CostRows::cost_in(matrix_, start_of(row) + std::size_t(slot)); }

    const double* read(Index row, Watch& watch) const {
        watch.spend(std::size_t(side_));
        if (matrix_.doubles && !matrix_.negated) return matrix_.doubles + start_of(row);
        kernels_.widen(matrix_, start_of(row), std::size_t(side_), row_buffer_);
        return row_buffer_;
    }

    bool is_row_of_diagonal(const double* costs, Index length, Index at) const {
        return std::abs(costs[at]) <= kSafeMagnitude && costs[at] < dear_ &&
               kernels_.count_equal(costs, length, dear_) == length - 1;
    }

    bool read_lower_rows(Watch& watch) {
        for (Index column = 0; column < columns_; ++column) {
            const double* costs = read(rows_ + column, watch);
            if (!is_row_of_diagonal(costs, columns_, column)) return false;
            if (kernels_.count_equal(costs + columns_, rows_, corner_) != rows_) return false;
            discount_[column] = costs[column] - corner_;
        }
        std::fill_n(discount_ + columns_, kLanes, 0.0);
        return true;
    }

    bool read_upper_rows(SparseRows<double>& lists, Watch& watch) {
        lists.start.resize(std::size_t(rows_) + 1);
        std::size_t used = lists.start[0] = 0;
        bool precise = true;
        for (Index row = 0; row < rows_ && precise; lists.start[std::size_t(++row)] = used) {
            const double* costs = read(row, watch);
            const double alone = costs[columns_ + row];
            grow(lists.cells, used + std::size_t(columns_));
            Cell<double>* cell = lists.cells.data() + used;
            used += std::size_t(kernels_.cells_under_levels(costs, discount_, columns_, alone, cell));
            for (; cell < lists.cells.data() + used; ++cell) {
                const double whole = cell->cost, saved = discount_[cell->slot] + alone;
                cell->cost = whole - saved;
                precise &= std::abs(cell->cost + saved - whole) <= kHarmlessRounding * std::abs(whole);
                largest_ = greater(-cell->cost, largest_);
            }
            precise &= is_row_of_diagonal(costs + columns_, rows_, row);
        }
        lists.cells.resize(used);
        return precise && largest_ <= kSafeMagnitude;
    }

    const Kernels& kernels_ = kernels();
    const DenseMatrix& matrix_;
    const Index side_;
    Index rows_ = 0, columns_ = 0;  // of C
    double dear_ = 0, corner_ = 0, largest_ = 0;
    double *row_buffer_ = nullptr, *discount_ = nullptr;  // the latter is B - Z, for each column of C
};

}  // namespace cuelift::detail
