// Solves in fixed point, without rounding. Rarely needed, so it takes memory only when it is.
#pragma once

#include <memory>

#include "range.hpp"
#include "watch.hpp"

namespace cuelift::detail {

class ExactSolver {
public:
    ExactSolver();
    ~ExactSolver();

    // Writes the outputs only if the verdict is `solved`.
    Verdict solve(const Task& task, const Range& range, const Outputs& outputs, Watch& watch);

private:
    struct Engines;
    std::unique_ptr<Engines> engines_;
};

}  // namespace cuelift::detail
