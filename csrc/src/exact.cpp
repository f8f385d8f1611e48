#include "exact.hpp"

#include "engine.hpp"

namespace cuelift::detail {

using Narrow = Exact<2>;   // ordinary costs beside 1e6 or 1e9
using Medium = Exact<4>;   // beside huge ones of any one size
using Widest = Exact<35>;  // any doubles at all

struct ExactSolver::Engines {
    Engine<Narrow> narrow;
    Engine<Medium> medium;
    Engine<Widest> widest;
};

ExactSolver::ExactSolver() = default;
ExactSolver::~ExactSolver() = default;

Verdict ExactSolver::review(const Task& task, Verdict rounded, double magnitude, const Outputs& outputs, Watch& watch) {
    const Range range(task);
    if (!range.valid()) return {Status::invalid_cost, kNoRow};
    // A path whose length overflowed looks like no path.
    if (!(rounded.status == Status::solved ? range.defeats_doubles(magnitude) : range.may_overflow())) return rounded;

    if (!engines_) engines_ = std::make_unique<Engines>();
    const auto solve_with = [&](auto& engine) {
        const Verdict verdict = engine.solve(task, {range.layout()}, watch);
        if (verdict.status == Status::solved) engine.write(task, outputs, watch);
        return verdict;
    };
    if (range.bits() <= Narrow::kBits) return solve_with(engines_->narrow);
    return range.bits() <= Medium::kBits ? solve_with(engines_->medium) : solve_with(engines_->widest);
}

}  // namespace cuelift::detail
