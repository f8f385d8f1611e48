// A sparse matrix as the searches read it: for each row, the cells that are worth taking.
#pragma once

#include "scratch.hpp"
#include "task.hpp"

namespace cuelift::detail {

template <class Number>
struct SparseRows {
    Uninitialised<std::size_t> start;  // of each row's cells, and then the end of the last row's
    Uninitialised<Cell<Number>> cells;

    Index rows() const { return Index(start.size() - 1); }
    Span<Cell<Number>> of(Index row) const { return {cells.data() + start[row], cells.data() + start[row + 1]}; }
};

// Checks a caller's matrix and copies its cells that are under the limit, negated if it is to be maximised, with each
// row's in ascending order. With `turned`, its columns become the rows. Returns the greatest magnitude among them.
double read_sparse(const Matching& matrix, bool turned, SparseRows<double>& out);

}  // namespace cuelift::detail
