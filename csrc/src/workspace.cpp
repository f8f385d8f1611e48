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
    ExactSolver exact;
    StandIn stand_in;

    Verdict solve(const Task& task, const Outputs& outputs, Watch& watch) {
        const Verdict verdict = rounded.solve(task, {}, watch);
        if (verdict.status == Status::invalid_cost) return verdict;
        if (verdict.status == Status::solved) {
            rounded.write(task, outputs, watch);
            if (rounded.magnitude() <= kSafeMagnitude) return verdict;
        }
        return exact.review(task, verdict, rounded.magnitude(), outputs, watch);
    }
};

Workspace::Workspace() : engines_(std::make_unique<Engines>()) {}
Workspace::~Workspace() = default;

Verdict Workspace::solve(const Task& task, const Outputs& outputs, Watch& watch) {
    StandIn& stand_in = engines_->stand_in;
    if (const std::optional<Task> limited = stand_in.as_limit(task)) {
        const Verdict verdict = engines_->solve(*limited, outputs, watch);
        if (verdict.status != Status::solved || stand_in.seat_the_rejected(task, outputs.slot)) return verdict;
    }
    return engines_->solve(task, outputs, watch);
}

Lease::Lease(std::size_t rows, std::size_t slots)
    : home_(spare_workspace()),
      workspace_(std::move(home_)),
      keep_(rows + slots <= kKeptLines && rows * slots <= kKeptCells) {
    if (!workspace_) workspace_ = std::make_unique<Workspace>();
}

Lease::~Lease() {
    if (keep_) home_ = std::move(workspace_);
}

}  // namespace cuelift::detail
