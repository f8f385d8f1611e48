// One-to-one matching: chooses the path for a matrix, and words what goes wrong.
#include "../flow/workspace.hpp"
#include "../lease.hpp"
#include "../refusals.hpp"
#include "gated.hpp"
#include "padded.hpp"

namespace cuelift {
namespace {

using namespace detail;

// A matching as a solver sees it: the caller's rows may be its slots.
struct Sides {
    std::size_t rows, slots;
    Index *slot_of_row, *row_of_slot;
    bool turned;

    Sides turned_if(bool turn) const { return turn ? Sides{slots, rows, row_of_slot, slot_of_row, !turned} : *this; }

    [[noreturn]] void refuse_as_infeasible(const char* opening, Index row) const {
        refuse(opening + std::string(turned ? ": no row is left for column " : ": no column is left for row ") +
               std::to_string(row));
    }
};

// As a task of the general engine: slots of capacity 1, and the limit as the reject cost.
void match_as_task(const Matching& matching, const DenseMatrix& matrix, const Sides& stored, Watch& watch) {
    // Without rejection every row of the task must be placed, so its rows are the shorter side. With it either
    // way round will do, and only a very tall matrix of doubles repays the copy.
    constexpr std::size_t kVeryTall = 8;
    const bool turn = matching.limit == kForbidden ? stored.rows > stored.slots
                                                   : matrix.doubles && stored.rows > kVeryTall * stored.slots;
    const Sides sides = stored.turned_if(turn);
    const Lease<Workspace> space(Workspace::is_worth_keeping(sides.rows, sides.slots));
    Task task{nullptr,
              Index(sides.rows),
              Index(sides.slots),
              space->reject.of(matching.limit, sides.rows),
              space->capacity.of(1, sides.slots),
              space->miss.of(0, sides.slots),
              std::abs(matching.limit),
              true};
    if (turn) {
        grow(space->turned_cost, sides.rows * sides.slots + 1);
        kernels().turn(matrix, space->turned_cost.data());
        task.cost = space->turned_cost.data();
    } else {
        space->cost_rows.open(matrix, task);
    }
    if (const Verdict verdict = space->solve(task, {sides.slot_of_row}, watch); verdict.status != Status::solved) {
        check_costs(matching, std::nullopt);
        sides.refuse_as_infeasible("cost matrix is infeasible", verdict.row);
    }
    invert(sides.slot_of_row, sides.rows, sides.row_of_slot, sides.slots);
}

bool match_if_gated(const DenseMatrix& matrix, double limit, const Sides& stored, Watch& watch) {
    GatedMatching gated(matrix, limit);
    return gated.find_gate() && gated.solve(stored.slot_of_row, stored.row_of_slot, watch);
}

bool match_if_padded(const DenseMatrix& matrix, double limit, const Sides& stored, Watch& watch) {
    if (limit < kForbidden) return false;
    PaddedMatching padded(matrix);
    if (!padded.find_blocks()) return false;
    const SparseLease solver(stored.rows, stored.slots);
    return padded.solve(*solver, stored.slot_of_row, stored.row_of_slot, watch);
}

template <class Real>
double matched_total(const Real* cost, const Sides& stored) {
    double total = 0;
    for (std::size_t row = 0; stored.slots > 0 && row < stored.rows; ++row, cost += stored.slots) {
        // Unmatched rows add a 0, where a branch would be mispredicted.
        static constexpr Real kNothing = 0;
        total += *(stored.slot_of_row[row] == kRejected ? &kNothing : cost + stored.slot_of_row[row]);
    }
    return total;
}

double match_dense(const Matching& matching, const Sides& stored, Watch& watch) {
    const DenseMatrix matrix{matching.float_cost ? nullptr : matching.cost, matching.float_cost, Index(stored.rows),
                             Index(stored.slots), matching.maximize};
    if (!match_if_padded(matrix, matching.limit, stored, watch) &&
        !match_if_gated(matrix, matching.limit, stored, watch)) {
        match_as_task(matching, matrix, stored, watch);
    }
    return matrix.floats ? matched_total(matrix.floats, stored) : matched_total(matrix.doubles, stored);
}

double match_sparse(const Matching& matching, const Sides& stored, Watch& watch) {
    const Sides sides = stored.turned_if(matching.limit == kForbidden && stored.rows > stored.slots);
    const SparseLease solver(sides.rows, sides.slots);
    const double largest = read_sparse(matching, sides.turned, solver->lists);
    double total = 0;
    const Index unplaced = solver->solve(Index(sides.slots), matching.limit, largest, sides.slot_of_row, &total, watch);
    if (unplaced >= 0) sides.refuse_as_infeasible("cost matrix is infeasible, as no full matching exists", unplaced);
    invert(sides.slot_of_row, sides.rows, sides.row_of_slot, sides.slots);
    return matching.maximize ? 0 - total : total;
}

}  // namespace

double match(const Matching& matching, Index* column_of_row, Index* row_of_column, StopRequest stop) {
    check_size(matching.rows, matching.columns);
    if (!(matching.limit > -kForbidden)) refuse("cost_limit must be finite or positive infinity");
    const Sides stored =
        Sides{matching.rows, matching.columns, column_of_row, row_of_column, false}.turned_if(matching.column_major);
    Watch watch(stop);
    return matching.sparse_cost ? match_sparse(matching, stored, watch) : match_dense(matching, stored, watch);
}

}  // namespace cuelift
