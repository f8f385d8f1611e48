#include "workspace.hpp"

#include "engine.hpp"
#include "exact.hpp"

namespace cuelift::detail {

struct Workspace::Engines {
    Engine<Rounded> rounded;
    ExactSolver exact;
};

Workspace::Workspace() : engines_(std::make_unique<Engines>()) {}
Workspace::~Workspace() = default;

Verdict Workspace::solve(const Task& task, const Outputs& outputs, Watch& watch) {
    Engine<Rounded>& rounded = engines_->rounded;
    const Verdict verdict = rounded.solve(task, {}, watch);
    if (verdict.status == Status::invalid_cost) return verdict;
    if (verdict.status == Status::solved) {
        rounded.write(task, outputs, watch);
        if (rounded.magnitude() <= kSafeMagnitude) return verdict;
    }
    return engines_->exact.review(task, verdict, rounded.magnitude(), outputs, watch);
}

}  // namespace cuelift::detail
