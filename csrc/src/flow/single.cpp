// One problem, with results in vectors of their own.
#include "../refusals.hpp"

namespace cuelift {
namespace {

Batch batch_of_one(const Problem& problem) {
    detail::check_size(problem.candidates, problem.slots);
    return {problem, 1, nullptr, false};
}

std::vector<double> compute(const Problem& problem, double* Outputs::* result, std::size_t width,
                            std::size_t slot = 0) {
    const Batch batch = batch_of_one(problem);
    std::vector<double> values(problem.candidates * width + 1);  // one more, since a null output means "not wanted"
    Outputs outputs;
    outputs.*result = values.data();
    outputs.incremental_slot = slot;
    solve_batch(batch, outputs);
    values.pop_back();
    return values;
}

}  // namespace

Solution solve(const Problem& problem) {
    const Batch batch = batch_of_one(problem);
    Solution solution;
    solution.slot.resize(problem.candidates);
    solution.candidate_price.resize(problem.candidates);
    solution.slot_price.resize(problem.slots);
    solve_batch(batch,
                {solution.slot.data(), &solution.total, solution.candidate_price.data(), solution.slot_price.data()});
    return solution;
}

std::vector<double> leave_one_out(const Problem& problem) { return compute(problem, &Outputs::leave_one_out, 1); }

std::vector<double> incremental_costs(const Problem& problem, std::size_t slot) {
    return compute(problem, &Outputs::incremental_costs, 1, slot);
}

std::vector<double> forcing_costs(const Problem& problem) {
    return compute(problem, &Outputs::forcing_costs, problem.slots + 1);
}

}  // namespace cuelift
