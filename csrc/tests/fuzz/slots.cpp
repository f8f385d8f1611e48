// solve() and its kin.
#include "forms.hpp"

namespace {

void check_margins(const Case& given, double total, Dice& dice) {
    const std::size_t row = dice.below(given.rows), column = dice.below(given.slots + 1);
    Case changed = given;
    for (std::size_t j = 0; j < given.slots; ++j) {
        if (j != column) changed.cost[row * given.slots + j] = kForbidden;
    }
    if (column < given.slots) changed.reject[row] = kForbidden;
    CHECK(forcing_costs(given.problem())[row * (given.slots + 1) + column] ==
          optimum(changed).value_or(kForbidden) - total);
    if (column < given.slots) changed.cost[row * given.slots + column] = kForbidden;
    changed.reject[row] = 0;
    CHECK(leave_one_out(given.problem())[row] == optimum(changed));
}

// A huge stand-in must choose as well as the penalty does, and so must a tiny cost beside it.
void check_huge(const Case& given, Dice& dice) {
    const Case penalised = forbidding_with(given, kPenalty);
    Case huge = forbidding_with(given, dice.pick({1e9, 1e18, 1e300, DBL_MAX}));
    if (given.rows * given.slots < 500 && dice.percent(30)) {
        std::replace(huge.cost.begin(), huge.cost.end(), 0.0, 5e-324);
        std::replace(huge.reject.begin(), huge.reject.end(), 0.0, 1e-100);
    }
    const double best = certified(penalised).total;
    CHECK(penalised.total(solve(huge.problem()).slot) == best);
    const Sparse sparse(huge.cost, given.rows, given.slots, kForbidden, dice);
    CHECK(penalised.total(solve(sparse.in(huge.problem())).slot) == best);
}

// A small problem with one reject cost for all takes a shorter way.
void check_shared_reject_cost(Case given) {
    std::fill(given.reject.begin(), given.reject.end(), 0.5);
    Problem shared = given.problem();
    shared.reject_cost = 0.5;
    CHECK(solve(shared).slot == certified(given).slot);
    CHECK(leave_one_out(shared) == leave_one_out(given.problem()));
}

// The least prices are unique, so all but the choice among equal optima must be the same.
void check_same_results(const Case& given, const Problem& other, bool feasible, Dice& dice) {
    if (!feasible) return CHECK(mentions(refusal([&] { solve(other); }), "infeasible"));
    const Solution expected = solve(given.problem()), found = solve(other);
    CHECK(given.total(found.slot) == expected.total && found.total == expected.total);
    CHECK(found.candidate_price == expected.candidate_price);
    if (dice.percent(20)) CHECK(forcing_costs(other) == forcing_costs(given.problem()));
    if (given.slots == 0) return;
    const std::size_t slot = dice.below(given.slots);
    Doubles increments;
    if (!refusal([&] { increments = incremental_costs(given.problem(), slot); }).empty()) return;
    CHECK(incremental_costs(other, slot) == increments);
}

void check_other_forms(const Case& given, bool feasible, Dice& dice) {
    const Sparse sparse(given.cost, given.rows, given.slots, kForbidden, dice);
    check_same_results(given, sparse.in(given.problem()), feasible, dice);
    const std::vector<float> floats(given.cost.begin(), given.cost.end());
    Problem in_floats = given.problem();
    in_floats.cost = nullptr;
    in_floats.float_cost = floats.data();
    check_same_results(given, in_floats, feasible, dice);
}

void check_bad_cell(Case given, Dice& dice) {
    const std::string name = spoil(given.cost, given.slots, -kForbidden, dice);
    const Sparse sparse(given.cost, given.rows, given.slots, kForbidden, dice);
    CHECK(mentions(refusal([&] { solve(given.problem()); }), name.c_str()));
    CHECK(mentions(refusal([&] { solve(sparse.in(given.problem())); }), name.c_str()));
}

}  // namespace

void fuzz_slots(Dice& dice) {
    const Case given = draw(dice, dice.percent(20));
    const std::optional<double> total = optimum(given);
    if (total && given.rows) check_margins(given, *total, dice);
    check_other_forms(given, total.has_value(), dice);
    if (given.slots < 10) check_shared_reject_cost(given);
    if (dice.percent(30)) check_huge(given, dice);
    if (given.rows && given.slots) check_bad_cell(given, dice);
}
