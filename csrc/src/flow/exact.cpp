#include "exact.hpp"

#include <tuple>

#include "engine.hpp"

namespace cuelift::detail {

namespace {

void measure(const Task& task, Range& range) {
    if (const SparseRows<double>* sparse = sparse_rows_of(task)) {
        for (const Cell<double>& cell : sparse->cells) range.include(cell.cost);
    } else {
        for (Index row = 0; row < task.rows; ++row) range.include(row_of(task, row), std::size_t(task.slots));
    }
    range.include(task.reject, std::size_t(task.rows));
    range.include(task.miss, std::size_t(task.slots));
    double terms = double(task.rows) + task.slots;
    for (Index slot = 0; slot < task.slots; ++slot) terms += task.miss[slot] != 0 ? double(task.capacity[slot]) : 0;
    range.lay_out(terms);
}

}  // namespace

struct ExactSolver::Engines : std::tuple<Engine<Narrow>, Engine<Medium>, Engine<Widest>> {};

ExactSolver::ExactSolver() = default;
ExactSolver::~ExactSolver() = default;

Verdict ExactSolver::review(const Task& task, Verdict rounded, double magnitude, const Outputs& outputs, Watch& watch) {
    Range range;
    measure(task, range);
    if (!range.valid()) return {Status::invalid_cost, kNoRow};
    // A path whose length overflowed looks like no path.
    if (!(rounded.status == Status::solved ? range.defeats_doubles(magnitude) : range.may_overflow())) return rounded;

    if (!engines_) engines_ = std::make_unique<Engines>();
    return with_exact_arithmetic(range, [&](auto number) {
        auto& engine = std::get<Engine<decltype(number)>>(*engines_);
        const Verdict verdict = engine.solve(task, number, watch);
        if (verdict.status == Status::solved) engine.write(task, outputs, watch);
        return verdict;
    });
}

}  // namespace cuelift::detail
