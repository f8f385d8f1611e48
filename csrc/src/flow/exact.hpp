// Solves in fixed point, without rounding. Rarely needed, so it takes memory only when it is.
#pragma once

#include <memory>

#include "../range.hpp"
#include "../task.hpp"
#include "../watch.hpp"

namespace cuelift::detail {

class ExactSolver {
public:
    ExactSolver();
    ~ExactSolver();

    // Solves again if the verdict in doubles, whose numbers reached this magnitude, cannot be trusted.
    Verdict review(const Task& task, Verdict rounded, double magnitude, const Outputs& outputs, Watch& watch);

private:
    struct Engines;
    std::unique_ptr<Engines> engines_;
};

}  // namespace cuelift::detail
