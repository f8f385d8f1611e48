#include "workspace.hpp"

#include "engine.hpp"
#include "exact.hpp"
#include "stand_in.hpp"

namespace cuelift::detail {
namespace {

// Beyond these sizes a solve far outlasts its allocations, so the thread does not hold on to the memory.
constexpr std::size_t kKeptCells = 1 << 20, kKeptLines = 1 << 13;

std::unique_ptr<Workspace>& spare_workspace() {
    // A plain pointer is quicker to reach than a variable with a destructor, which is checked at every use.
    thread_local std::unique_ptr<Workspace>* known = nullptr;
    if (known) return *known;
    thread_local std::unique_ptr<Workspace> spare;
    return *(known = &spare);
}

}  // namespace

struct Workspace::Engines {
    Engine<Rounded> rounded;
    StandIn stand_in{rounded};
    ExactSolver exact;
};

Workspace::Workspace() : engines_(std::make_unique<Engines>()) {}
Workspace::~Workspace() = default;

Verdict Workspace::solve(const Task& task, const Outputs& outputs, Watch& watch) {
    auto& [rounded, stand_in, exact] = *engines_;
    const bool evident = task.plain_matching && stand_in.is_evident(task);
    if (evident && stand_in.solve(task, outputs.slot, watch)) return {Status::solved, kNoRow};

    const Verdict verdict = rounded.solve(task, {}, watch);
    if (verdict.status == Status::invalid_cost) return verdict;
    const double magnitude = rounded.magnitude();
    if (verdict.status == Status::solved) {
        rounded.write(task, outputs, watch);
        if (magnitude <= kSafeMagnitude) return verdict;
        if (task.plain_matching && !evident && stand_in.solve(task, outputs.slot, watch)) return verdict;
    }
    return exact.review(task, verdict, magnitude, outputs, watch);
}

Lease::Lease(std::size_t rows, std::size_t slots)
    : home_(spare_workspace()), workspace_(std::move(home_)), keep_(rows + slots <= kKeptLines && rows * slots <= kKeptCells) {
    if (!workspace_) workspace_ = std::make_unique<Workspace>();
}

Lease::~Lease() {
    if (keep_) home_ = std::move(workspace_);
}

}  // namespace cuelift::detail
