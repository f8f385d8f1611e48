// One-to-one matching of a sparse matrix in the arithmetic that its costs need, and the memory that a thread keeps for
// it.
#pragma once

#include "../lease.hpp"
#include "matcher.hpp"

namespace cuelift::detail {

class SparseSolver {
public:
    SparseRows<double> lists;     // for callers to fill with costs under the limit
    Matcher<Rounded> matcher;     // for callers who make lists on demand
    Uninitialised<double> spare;  // for callers' own use, until they call solve()

    SparseSolver();
    ~SparseSolver();

    // Matches `lists`, among whose costs `largest` is the greatest magnitude. Returns a row that has no place, or -1.
    // The sum of the matched costs goes to `total`, unless that is null.
    Index solve(Index slots, double limit, double largest, Index* slot_of_row, double* total, Watch& watch);

private:
    struct Exactly;
    std::unique_ptr<Exactly> exactly_;
};

// How many cells a solve needed is known only afterwards.
class SparseLease : public Lease<SparseSolver> {
public:
    SparseLease(std::size_t rows, std::size_t slots) : Lease(rows + slots <= kKeptLines) {}
    ~SparseLease() { keep_ &= (*this)->lists.cells.capacity() <= kKeptCells; }

private:
    static constexpr std::size_t kKeptCells = 1 << 18;
};

inline void invert(const Index* slot_of_row, std::size_t rows, Index* row_of_slot, std::size_t slots) {
    std::fill_n(row_of_slot, slots, kRejected);
    Index unused;
    for (std::size_t row = 0; row < rows; ++row) {
        *(slot_of_row[row] == kRejected ? &unused : row_of_slot + slot_of_row[row]) = Index(row);
    }
}

}  // namespace cuelift::detail
