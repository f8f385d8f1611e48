// One thread's scratch memory, and the choice between rounded and exact arithmetic.
#pragma once

#include <memory>

#include "scratch.hpp"
#include "task.hpp"
#include "watch.hpp"

namespace cuelift::detail {

class Workspace {
public:
    // For callers to build a Task in.
    Aligned<double> cost;
    Repeated<double> reject, miss;
    Repeated<std::int64_t> capacity;
    std::vector<double> miss_without_slot;
    std::vector<std::int64_t> capacity_without_slot;

    Workspace();
    ~Workspace();

    // The outputs mean something only if the verdict is `solved`.
    Verdict solve(const Task& task, const Outputs& outputs, Watch& watch);

private:
    struct Engines;
    std::unique_ptr<Engines> engines_;
};

// Borrows this thread's workspace. It is taken, not shared, because a stop request may run code that solves again.
class Lease {
public:
    Lease(std::size_t rows, std::size_t slots);
    ~Lease();
    Workspace& operator*() const { return *workspace_; }

private:
    std::unique_ptr<Workspace>& home_;
    std::unique_ptr<Workspace> workspace_;
    bool keep_;
};

}  // namespace cuelift::detail
