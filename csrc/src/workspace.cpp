#include "workspace.hpp"

#include "engine.hpp"
#include "exact.hpp"

namespace cuelift::detail {
namespace {

// Beyond these sizes a solve far outlasts its allocations, so the thread does not hold on to the memory.
constexpr std::size_t kKeptCells = 1 << 20, kKeptLines = 1 << 13;

thread_local std::unique_ptr<Workspace> spare_workspace;

}  // namespace

struct Workspace::Engines {
    Engine<Rounded> rounded;
    ExactSolver exact;
};

Workspace::Workspace() : engines_(std::make_unique<Engines>()) {}
Workspace::~Workspace() = default;

Verdict Workspace::solve(const Task& task, const Outputs& outputs, Watch& watch) {
    auto& [rounded, exact] = *engines_;
    const Verdict verdict = rounded.solve(task, {}, watch);
    if (verdict.status == Status::invalid_cost) return verdict;
    const bool solved = verdict.status == Status::solved;
    if (!solved || rounded.magnitude() > kSafeMagnitude) {
        const Range range(task);
        if (!range.valid()) return {Status::invalid_cost, kNoRow};
        // A path whose length overflowed looks like no path.
        if (solved ? range.defeats_doubles(rounded.magnitude()) : range.may_overflow()) {
            return exact.solve(task, range, outputs, watch);
        }
    }
    if (solved) rounded.write(task, outputs, watch);
    return verdict;
}

Lease::Lease(std::size_t rows, std::size_t slots)
    : workspace_(std::move(spare_workspace)), keep_(rows + slots <= kKeptLines && rows * slots <= kKeptCells) {
    if (!workspace_) workspace_ = std::make_unique<Workspace>();
}

Lease::~Lease() {
    if (keep_) spare_workspace = std::move(workspace_);
}

}  // namespace cuelift::detail
