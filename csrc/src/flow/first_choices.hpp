// The quickest start for one-to-one matching without a limit: each row takes its cheapest slot if that is free.
//
// It costs one reading of the row. Where few rows want the same slot, as with tracks and their detections, many more
// slots than rows, or many ties, that leaves little to search for.
#pragma once

#include "../watch.hpp"
#include "flow.hpp"

namespace cuelift::detail {

// False if it gave up because too many rows clash. It places no row that has NaN or -inf.
inline bool seat_first_choices(Flow<Rounded>& flow, Watch& watch) {
    constexpr Index kClashesOnTrust = 2;
    const Task& task = flow.task;
    const auto first_choice = kernels().first_choice;
    Index clashes = 0;
    for (Index row = 0; row < task.rows; ++row) {
        watch.spend(std::size_t(task.slots));
        const Index slot = first_choice(flow.costs(row), task.slots, flow.vacant.data());
        if (slot != kUnplaced) {
            flow.seat(row, slot);
        } else if (4.0 * (++clashes - kClashesOnTrust) * task.rows > double(row) * row) {
            return false;  // clashes grow as the square of the rows seen, so a quarter of all rows would be left
        }
    }
    return true;
}

}  // namespace cuelift::detail
