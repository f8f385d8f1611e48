// One-to-one matching as a task: slots of capacity 1, and the limit as the reject cost.
#include <algorithm>

#include "refusals.hpp"
#include "simd/kernels.hpp"
#include "workspace.hpp"

namespace cuelift {
namespace {

using namespace detail;

// The matrix as the flow needs it, copied only if it must be negated or turned.
const double* oriented_costs(const Matching& matching, bool turned, Aligned<double>& copy) {
    if (!turned && !matching.maximize) return matching.cost;
    copy.resize(matching.rows * matching.columns);
    if (turned) {
        kernels().turn(matching.cost, Index(matching.rows), Index(matching.columns), matching.maximize, copy.data());
    } else {
        std::transform(matching.cost, matching.cost + copy.size(), copy.begin(), [](double cost) { return -cost; });
    }
    return copy.data();
}

}  // namespace

double match(const Matching& matching, Index* column_of_row, Index* row_of_column, StopRequest stop) {
    check_size(matching.rows, matching.columns);
    if (!(matching.limit > -kForbidden)) refuse("cost_limit must be finite or positive infinity");
    // Without rejection every row of the task must be placed, so its rows are the shorter side. With it either
    // way round will do, and only a very tall matrix repays the copy.
    constexpr std::size_t kVeryTall = 8;
    const bool turned = matching.rows > matching.columns * (matching.limit == kForbidden ? 1 : kVeryTall);
    const std::size_t rows = turned ? matching.columns : matching.rows,
                      slots = turned ? matching.rows : matching.columns;
    Index* const slot_of_row = turned ? row_of_column : column_of_row;
    Index* const row_of_slot = turned ? column_of_row : row_of_column;

    const Lease lease(rows, slots);
    Workspace& space = *lease;
    const Task task{oriented_costs(matching, turned, space.cost),
                    Index(rows),
                    Index(slots),
                    space.reject.of(matching.limit, rows),
                    space.capacity.of(1, slots),
                    space.miss.of(0, slots),
                    std::abs(matching.limit),
                    true};
    Watch watch(stop);
    if (const Verdict verdict = space.solve(task, {slot_of_row}, watch); verdict.status != Status::solved) {
        check_costs(matching, std::nullopt);
        refuse(std::string("cost matrix is infeasible: no ") +
               (turned ? "row is left for column " : "column is left for row ") + std::to_string(verdict.row));
    }

    std::fill_n(row_of_slot, slots, kRejected);
    for (std::size_t row = 0; row < rows; ++row) {
        if (slot_of_row[row] != kRejected) row_of_slot[slot_of_row[row]] = Index(row);
    }
    double total = 0;
    for (std::size_t row = 0; row < matching.rows; ++row) {
        if (column_of_row[row] != kRejected)
            total += matching.cost[row * matching.columns + std::size_t(column_of_row[row])];
    }
    return total;
}

}  // namespace cuelift
