#include "sparse_solver.hpp"

#include <tuple>

#include "../range.hpp"

namespace cuelift::detail {
namespace {

template <class Number>
struct ReadyLists {
    const std::size_t* start;
    const Cell<Number>* cells;

    Span<Cell<Number>> of(Index row) const { return {cells + start[row], cells + start[row + 1]}; }
    bool pays() const { return true; }
};

template <class Arithmetic>
struct ExactMemory {
    Matcher<Arithmetic> matcher;
    Uninitialised<Cell<typename Arithmetic::Number>> cells;
};

// More than any path can cost. A higher limit only says "match as many as possible", and this says so in fewer bits.
double ample_limit(double largest, Index pairs) { return largest > 0 ? 4 * largest * (pairs + 1.0) : 1; }

// False if too few slots are on any list, or a row's list is empty, for every row to be matched.
bool may_match_all(const SparseRows<double>& lists, Index slots, Uninitialised<double>& listed) {
    if (lists.rows() > slots || std::adjacent_find(lists.start.begin(), lists.start.end()) != lists.start.end()) {
        return false;
    }
    listed.assign(std::size_t(slots), 0);
    for (const Cell<double>& cell : lists.cells) listed[cell.slot] = 1;
    return std::count(listed.begin(), listed.end(), 1) >= lists.rows();
}

}  // namespace

struct SparseSolver::Exactly : std::tuple<ExactMemory<Narrow>, ExactMemory<Medium>, ExactMemory<Widest>> {};

SparseSolver::SparseSolver() = default;
SparseSolver::~SparseSolver() = default;

Index SparseSolver::solve(Index slots, double limit, double largest, Index* slot_of_row, double* total, Watch& watch) {
    const Index rows = lists.rows();
    const auto solve_in = [&](auto number, auto& chosen, const auto* cells, double limit) {
        using Number = typename decltype(number)::Number;
        ReadyLists<Number> ready{lists.start.data(), cells};
        if (limit < kForbidden) {
            chosen.start(rows, slots, number.from(limit), number.infinity(), slot_of_row);
        } else {
            chosen.start(rows, slots, number.infinity(), number.times(largest, 2), slot_of_row);
        }
        chosen.seat_nobody();
        const Index unplaced = chosen.finish(ready, watch);
        double sum = 0;
        for (Index row = 0; total && row < rows; ++row) sum += number.to_double(chosen.cost_held(slot_of_row[row]));
        if (total) *total = sum;
        return unplaced;
    };
    const double magnitude = limit < kForbidden ? greater(std::abs(limit), largest) : largest;
    if (magnitude <= kSafeMagnitude) return solve_in(Rounded(), matcher, lists.cells.data(), limit);

    if (const double ample = ample_limit(largest, std::min(rows, slots)); ample < limit && limit < kForbidden) {
        // A huge limit that nobody has to pay rounds nothing.
        if (largest <= kSafeMagnitude && may_match_all(lists, slots, spare) &&
            solve_in(Rounded(), matcher, lists.cells.data(), kForbidden) < 0) {
            return -1;
        }
        limit = ample;
    }
    Range range;
    for (const Cell<double>& cell : lists.cells) range.include(cell.cost);
    range.include(limit);
    range.lay_out(4 * (double(rows) + slots));  // bids may raise a price more than paths do
    if (!range.defeats_doubles(magnitude)) return solve_in(Rounded(), matcher, lists.cells.data(), limit);
    if (!exactly_) exactly_ = std::make_unique<Exactly>();
    return with_exact_arithmetic(range, [&](auto number) {
        auto& memory = std::get<ExactMemory<decltype(number)>>(*exactly_);
        memory.cells.resize(lists.cells.size());
        auto* exact = memory.cells.data();
        for (const Cell<double>& cell : lists.cells) *exact++ = {number.from(cell.cost), cell.slot};
        return solve_in(number, memory.matcher, memory.cells.data(), limit);
    });
}

}  // namespace cuelift::detail
