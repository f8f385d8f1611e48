// Seeded random problems, each checked by its dual prices. Usage: fuzz FIRST_SEED COUNT
//
// Ordinary costs are multiples of 1/1024, so that the checks are exact and need no tolerance.
#include <algorithm>
#include <cfloat>
#include <cmath>
#include <cstdio>
#include <optional>
#include <random>

#include "check.hpp"
#include "cuelift/solver.hpp"

using namespace cuelift;
using Doubles = std::vector<double>;

namespace {

class Dice {
public:
    explicit Dice(std::uint64_t seed) : random_(seed) {}
    std::size_t below(std::size_t limit) { return random_() % limit; }
    bool percent(std::size_t chance) { return below(100) < chance; }
    double cost(std::size_t levels) { return double(below(levels) * (4096 / levels)) / 1024 - 1; }
    template <class T>
    T pick(std::initializer_list<T> options) {
        return options.begin()[below(options.size())];
    }

private:
    std::mt19937_64 random_;
};

struct Case {
    std::size_t rows, slots;
    Doubles cost, reject, miss;
    std::vector<std::int64_t> capacity;

    Problem problem() const { return {cost.data(), rows, slots, reject, capacity, miss}; }
    double paid(std::size_t row, Index slot) const {
        return slot == kRejected ? reject[row] : cost[row * slots + slot];
    }

    // Calls add(term, how many times) for each term of an assignment's total, after checking that it keeps the rules.
    template <class Add>
    void for_each_term(const std::vector<Index>& slot, Add add) const {
        std::vector<std::int64_t> room = capacity;
        for (std::size_t row = 0; row < rows; ++row) {
            CHECK(slot[row] == kRejected || room.at(slot[row])-- > 0);
            CHECK(paid(row, slot[row]) < kForbidden);
            add(paid(row, slot[row]), 1.0);
        }
        for (std::size_t j = 0; j < slots; ++j) add(miss[j], double(room[j]));
    }

    double total(const std::vector<Index>& slot) const {
        double sum = 0;
        for_each_term(slot, [&](double term, double times) { sum += term * times; });
        return sum;
    }
};

Case draw(Dice& dice, bool one_to_one) {
    Case made;
    made.rows = dice.below(dice.pick({6, 26, 66, 130}));
    made.slots = one_to_one && dice.percent(50) ? made.rows : dice.below(dice.pick({5, 10, 40, 70, 130}));
    const std::size_t levels = dice.pick({1, 4, 64, 4096, 4096}), forbidden = dice.pick({0, 0, 30, 95});
    const std::size_t most_capacity = dice.pick({2, 4, 20, 60}), never_rejected = dice.pick({0, 0, 10, 100});
    const double row_bias = dice.pick({0, 0, 8}), slot_bias = dice.pick({0, 0, 8}), product = dice.pick({0, 0, 0, 1});
    const bool misses = !one_to_one && dice.percent(50);
    Doubles of_slot;
    for (std::size_t j = 0; j < made.slots; ++j) {
        made.capacity.push_back(one_to_one ? 1 : std::int64_t(dice.below(most_capacity)));
        made.miss.push_back(misses ? dice.cost(levels) : 0);
        of_slot.push_back(slot_bias * dice.cost(levels));
    }
    for (std::size_t i = 0; i < made.rows; ++i) {
        const double reject = dice.percent(never_rejected) ? kForbidden : dice.cost(levels) + 1;
        made.reject.push_back(one_to_one && i > 0 ? made.reject[0] : reject);
        const double of_row = row_bias * dice.cost(levels);
        for (std::size_t j = 0; j < made.slots; ++j) {
            const double cost = dice.cost(levels) + of_row + of_slot[j] + product * double(i * j) / 1024;
            made.cost.push_back(dice.percent(forbidden) ? kForbidden : cost);
        }
    }
    // As with tracks and their detections, most rows have a slot of their own that stands out.
    for (std::size_t i = 0, planted = dice.pick({0, 0, 90}); i < std::min(made.rows, made.slots); ++i) {
        if (dice.percent(planted)) made.cost[i * made.slots + made.slots - 1 - i] = -32 + dice.cost(levels);
    }
    return made;
}

Solution certified(const Case& given) {
    const Solution solution = solve(given.problem());
    double bound = 0;
    for (std::size_t i = 0; i < given.rows; ++i) {
        const double u = solution.candidate_price[i];
        CHECK(u <= given.reject[i]);
        for (std::size_t j = 0; j < given.slots; ++j) CHECK(u + solution.slot_price[j] <= given.paid(i, Index(j)));
        bound += u;
    }
    for (std::size_t j = 0; j < given.slots; ++j) {
        CHECK(solution.slot_price[j] <= given.miss[j]);
        bound += double(given.capacity[j]) * solution.slot_price[j];
    }
    CHECK(given.total(solution.slot) == solution.total);
    CHECK(bound == solution.total);
    return solution;
}

// More than all ordinary costs can add up to, and small enough that doubles stay exact.
constexpr double kPenalty = 1 << 18;

Case forbidding_with(Case given, double stand_in) {
    std::replace(given.cost.begin(), given.cost.end(), kForbidden, stand_in);
    std::replace(given.reject.begin(), given.reject.end(), kForbidden, stand_in);
    return given;
}

// The certified optimum, or nothing. A refusal is right only if the penalised problem cannot avoid the penalty.
std::optional<double> optimum(const Case& given) {
    double total = 0;
    const std::string refused = refusal([&] { total = certified(given).total; });
    if (refused.empty()) return total;
    CHECK(mentions(refused, "infeasible"));
    CHECK(certified(forbidding_with(given, kPenalty)).total > kPenalty / 2);
    return std::nullopt;
}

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
    CHECK(penalised.total(solve(huge.problem()).slot) == certified(penalised).total);
}

void check_matching(const Case& given, Dice& dice) {
    const double limit = given.rows ? given.reject[0] : kForbidden;
    const bool maximize = dice.percent(30),
               turned = limit == kForbidden && given.rows <= given.slots && dice.percent(50);
    if (limit == kForbidden && given.rows > given.slots) return;
    Doubles cost(given.cost.size());
    for (std::size_t at = 0; at < cost.size(); ++at) {
        cost[turned ? at % given.slots * given.rows + at / given.slots : at] =
            maximize ? -given.cost[at] : given.cost[at];
    }
    std::vector<Index> slot(given.rows), holder(given.slots);
    const std::string refused = refusal([&] {
        if (turned) {
            match({cost.data(), given.slots, given.rows, limit, maximize}, holder.data(), slot.data());
        } else {
            match({cost.data(), given.rows, given.slots, limit, maximize}, slot.data(), holder.data());
        }
    });
    CHECK(optimum(given) == (refused.empty() ? std::optional(given.total(slot)) : std::nullopt));
    for (std::size_t j = 0; refused.empty() && j < given.slots; ++j) {
        CHECK(holder[j] == kRejected ? !std::count(slot.begin(), slot.end(), Index(j)) : slot[holder[j]] == Index(j));
    }
}

// Some pairs stay forbidden, so that a leftover slot may not be open at the stand-in.
void check_matching_with_stand_in(Case given, Dice& dice) {
    if (given.rows > given.slots) return;
    std::fill(given.reject.begin(), given.reject.end(), kForbidden);
    const std::size_t replaced = dice.pick({100, 100, 70});
    const double stand_in = dice.pick({1e9, 1e18, DBL_MAX});
    Doubles huge = given.cost;
    for (std::size_t at = 0; at < huge.size(); ++at) {
        if (huge[at] != kForbidden || !dice.percent(replaced)) continue;
        huge[at] = stand_in;
        given.cost[at] = kPenalty;
    }
    std::vector<Index> slot(given.rows), holder(given.slots);
    const std::string refused =
        refusal([&] { match({huge.data(), given.rows, given.slots}, slot.data(), holder.data()); });
    CHECK(optimum(given) == (refused.empty() ? std::optional(given.total(slot)) : std::nullopt));
}

// A small problem with one reject cost for all takes a shorter way.
void check_shared_reject_cost(Case given) {
    std::fill(given.reject.begin(), given.reject.end(), 0.5);
    Problem shared = given.problem();
    shared.reject_cost = 0.5;
    CHECK(solve(shared).slot == certified(given).slot);
    CHECK(leave_one_out(shared) == leave_one_out(given.problem()));
}

void check_bad_cell(Case given, Dice& dice) {
    const std::size_t row = dice.below(given.rows), column = dice.below(given.slots);
    given.cost[row * given.slots + column] = dice.pick({std::nan(""), -kForbidden});
    const std::string name = "cost[" + std::to_string(row) + ", " + std::to_string(column) + "]";
    std::vector<Index> slot(given.rows), holder(given.slots);
    const Matching matching{given.cost.data(), given.rows, given.slots, given.reject[0]};
    CHECK(mentions(refusal([&] { solve(given.problem()); }), name.c_str()));
    CHECK(mentions(refusal([&] { match(matching, slot.data(), holder.data()); }), name.c_str()));
}

void check_seed(std::uint64_t seed) {
    Dice dice(seed);
    const bool one_to_one = dice.percent(40);
    const Case given = draw(dice, one_to_one);
    const std::optional<double> total = optimum(given);
    if (total && given.rows) check_margins(given, *total, dice);
    if (one_to_one) check_matching(given, dice);
    if (one_to_one) check_matching_with_stand_in(given, dice);
    if (given.slots < 10) check_shared_reject_cost(given);
    if (dice.percent(30)) check_huge(given, dice);
    if (given.rows && given.slots) check_bad_cell(given, dice);
}

}  // namespace

int main(int argc, char** argv) {
    if (argc != 3) {
        std::fprintf(stderr, "usage: fuzz FIRST_SEED COUNT\n");
        return 2;
    }
    const unsigned long long first = std::stoull(argv[1]), count = std::stoull(argv[2]);
    for (unsigned long long seed = first; seed < first + count; ++seed) {
        try {
            check_seed(seed);
        } catch (const std::exception& error) {
            std::fprintf(stderr, "seed %llu: %s\n", seed, error.what());
            return 1;
        }
    }
    std::printf("%llu seeds passed on %s\n", count, instruction_set());
    return 0;
}
