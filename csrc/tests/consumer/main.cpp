#include <cuelift/solver.hpp>

#include <cstdio>

int main() {
    const std::vector<double> cost{1, 9, 2, 3, 4, 60};
    const std::vector<std::int64_t> capacity{2, 1};
    const cuelift::Solution solution = cuelift::solve({cost.data(), 3, 2, /*reject_cost=*/40.0, capacity});
    std::printf("total %g, on %s\n", solution.total, cuelift::instruction_set());
    return solution.slot == std::vector<cuelift::Index>{0, 1, 0} ? 0 : 1;
}
