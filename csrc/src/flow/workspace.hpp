// One thread's scratch memory, and the choice between rounded and exact arithmetic.
#pragma once

#include <memory>

#include "../lease.hpp"
#include "../watch.hpp"
#include "cost_rows.hpp"

namespace cuelift::detail {

class Workspace {
public:
    // For callers to build a Task in.
    CostRows cost_rows;
    SparseRows<double> sparse_cost;
    Aligned<double> turned_cost;
    Repeated<double> reject, miss;
    Repeated<std::int64_t> capacity;
    std::vector<double> miss_without_slot;
    std::vector<std::int64_t> capacity_without_slot;

    Workspace();
    ~Workspace();

    // The outputs mean something only if the verdict is `solved`.
    Verdict solve(const Task& task, const Outputs& outputs, Watch& watch);

    static bool is_worth_keeping(std::size_t rows, std::size_t slots) {
        return rows + slots <= kKeptLines / 2 && rows * slots <= kKeptCells;
    }

private:
    static constexpr std::size_t kKeptCells = 1 << 20;

    struct Engines;
    std::unique_ptr<Engines> engines_;
};

}  // namespace cuelift::detail
